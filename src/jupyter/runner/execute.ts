import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { writeFile, writing } from "../../io/write-file.js";
import {
  describeEarlier,
  earlierRuns,
  manifestFile,
  readManifest,
  saveManifest,
  snapshotOf,
} from "../../notebook/manifest.js";
import { untrueClaimKey } from "../../notebook/session.js";
import { formatNotebook, joined, type Notebook, type NotebookCell, type Output, readNotebook } from "./document.js";
import { KernelClient } from "./kernel-client.js";

export interface RunOptions {
  /** The folder of results. */
  readonly results: string;
  readonly onCell?: (done: number, total: number) => void;
  readonly onWarning?: (message: string) => void;
  readonly signal?: AbortSignal;
}

/** A cell did not run to its end. The message has the notebook, the cell and the error. */
export class CellFailure extends Error {}

function digestOfCode(cells: readonly NotebookCell[]): string {
  const code = JSON.stringify(cells.map(({ source }) => joined(source)));
  return createHash("sha256").update(code).digest("hex").slice(0, 16);
}

function untrueClaims(outputs: readonly Output[]): string[] {
  return outputs.flatMap(({ metadata }) => Reflect.get(metadata ?? {}, untrueClaimKey) ?? []);
}

/**
 * A notebook remembers the code with which all its claims last held. A claim that fails with that very code, or in a
 * notebook that has never run, fails the run. Otherwise an edit or an upgrade may have made it untrue, and it is reported.
 */
async function runCells(path: string, notebook: Notebook, kernel: KernelClient, options: RunOptions): Promise<void> {
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
  const code = digestOfCode(cells);
  const heldFor = notebook.metadata?.["lvi-lab"]?.claimsHeldFor;
  const mustHold = heldFor ? heldFor === code : !cells.some((cell) => cell.execution_count);
  for (const [k, cell] of cells.entries()) {
    options.onCell?.(k, cells.length);
    const source = joined(cell.source);
    const { outputs, failure } = await kernel.execute(source);
    const place = `${relative(".", path)}, cell ${notebook.cells.indexOf(cell) + 1} (code cell ${k + 1})`;
    const untrue = untrueClaims(outputs);
    if (failure || (untrue.length > 0 && mustHold)) {
      const printed = outputs.filter(({ name }) => name === "stderr").map(({ text }) => joined(text));
      const cause = failure ?? untrue.join("\n");
      throw new CellFailure(`${place} failed:\n\n${source.replace(/^/gm, "    ")}\n\n${printed.join("")}${cause}`);
    }
    for (const claim of untrue) options.onWarning?.(`${place}: ${claim}`);
    Object.assign(cell, { outputs, execution_count: k + 1 });
  }
  if (cells.every(({ outputs = [] }) => untrueClaims(outputs).length === 0))
    notebook.metadata = { ...notebook.metadata, "lvi-lab": { claimsHeldFor: code } };
  options.onCell?.(cells.length, cells.length);
}

/** Moves each file into place. Files that the run did not write, such as a user's own, stay, and are named as such. */
function publish(staging: string, results: string, onWarning: RunOptions["onWarning"]): void {
  const manifest = readManifest(staging);
  if (manifest?.files) {
    const leftovers = [...snapshotOf(results).keys()].filter((name) => !existsSync(join(staging, name)));
    const earlier = earlierRuns(leftovers, readManifest(results));
    saveManifest(staging, { ...manifest, earlier });
    if (earlier.length > 0) onWarning?.(describeEarlier(relative(".", results), earlier));
  }
  mkdirSync(results, { recursive: true });
  const entries = readdirSync(staging, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => Number(a.name === manifestFile) - Number(b.name === manifestFile))) {
    const [from, to] = [join(staging, entry.name), join(results, entry.name)];
    if (entry.isDirectory()) publish(from, to, onWarning);
    else renameSync(from, to);
  }
}

/** Executes a notebook on a new kernel. Its file and its results change only if every cell succeeds. */
export async function executeNotebook(file: string, options: RunOptions): Promise<Notebook> {
  const [path, results] = [resolve(file), resolve(options.results)];
  const notebook = readNotebook(path);
  const original = readFileSync(path);
  const staging = writing(results, () => {
    mkdirSync(results, { recursive: true });
    return mkdtempSync(join(results, ".staging-"));
  });
  try {
    const env = { ...process.env, LVI_RESULTS: staging, LVI_UNATTENDED: "1" };
    const kernel = await KernelClient.start(path, { cwd: dirname(path), env }, options.signal);
    await runCells(path, notebook, kernel, options).finally(() => kernel.stop());
    if (existsSync(path) && original.equals(readFileSync(path))) writeFile(path, formatNotebook(notebook));
    else options.onWarning?.(`${relative(".", path)} was changed while it ran, so its outputs were not saved in it.`);
    writing(results, () => publish(staging, results, options.onWarning));
    return notebook;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
