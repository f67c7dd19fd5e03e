// In a clone, the library runs from dist, which an edit in src leaves behind. This imports nothing of ours, so that
// it can be used before a build.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const buildScript = join(root, "scripts", "build.mjs");

function holdsEdit(folder: string, time: number): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name !== "testing" && holdsEdit(path, time);
    // Unlike the time of its contents, that of a change to a file survives no copy or move.
    return (
      /(?<!\.test|kernel-binary)\.ts$/.test(entry.name) &&
      (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0) > time
    );
  });
}

/** Whether a source file has been written since a time, in milliseconds. Never so in an installed package. */
export function isEditedSince(time: number): boolean {
  return existsSync(buildScript) && holdsEdit(join(root, "src"), time);
}

/** Brings dist up to date with src, and returns the compiler's complaints if it has any. */
export function rebuild(): string | undefined {
  const built = statSync(join(root, "dist", ".built"), { throwIfNoEntry: false });
  if (!isEditedSince(built?.mtimeMs ?? 0)) return undefined;
  const { status, stderr } = spawnSync(process.execPath, [buildScript], { encoding: "utf8" });
  return status === 0 ? undefined : stderr;
}
