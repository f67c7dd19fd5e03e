// manifest.json says which run made each file in a notebook's folder of results.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { formatJson } from "../io/json/format.js";
import { writeFile } from "../io/write-file.js";

export const manifestFile: string = "manifest.json";

/** Files that are left from one run. Nothing is known of the run if no manifest named them. */
export interface EarlierRun {
  readonly created?: string;
  readonly parameters?: object;
  /** Why the files are credited to no run, although they may be new. */
  readonly note?: string;
  readonly files: string[];
}

export interface Manifest extends EarlierRun {
  readonly version: 1;
  /** The notebook's path within the project. */
  readonly notebook?: string;
  readonly earlier?: EarlierRun[];
}

export function readManifest(folder: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, manifestFile), "utf8")) ?? undefined;
  } catch {
    return undefined;
  }
}

export function saveManifest(folder: string, manifest: Manifest): void {
  writeFile(join(folder, manifestFile), `${formatJson(manifest)}\n`);
}

/** Each file of results in a folder, with something that changes whenever it is written. */
export function snapshotOf(folder: string): Map<string, string> {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return new Map(
    names.flatMap((name): [string, string][] => {
      const file = statSync(join(folder, name), { throwIfNoEntry: false });
      const isResult = file?.isFile() && name !== manifestFile && !name.startsWith(".");
      return file && isResult ? [[name, `${file.ino} ${file.mtimeMs} ${file.size}`]] : [];
    }),
  );
}

/** Sorts the files that this run did not write by the run that did, as the manifest before it has them. */
export function earlierRuns(leftovers: readonly string[], before: Manifest | undefined): EarlierRun[] {
  const unclaimed = new Set(leftovers);
  // A manifest with no list of files speaks for all of them.
  return [...(before?.earlier ?? []), before, undefined]
    .map((run) => ({
      created: run?.created,
      parameters: run?.parameters,
      note: run?.note,
      files: (run?.files ?? leftovers).filter((file) => unclaimed.delete(file)),
    }))
    .filter(({ files }) => files.length > 0);
}

/** A notice of the files of earlier runs, or nothing if there are none. */
export function describeEarlier(folder: string, runs: readonly EarlierRun[]): string {
  const files = runs.flatMap((run) => run.files);
  if (files.length === 0) return "";
  const named = `${files.slice(0, 3).join(", ")}${files.length > 3 ? ` and ${files.length - 3} more` : ""}`;
  const notes = [...new Set(runs.map(({ note }) => (note ? `${note} ` : "")))].join("");
  return `Not from this run, in ${folder}: ${named}. ${notes}The manifest lists them under "earlier" until they are saved again or deleted.`;
}
