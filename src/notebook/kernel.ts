// The program that Jupyter starts. In a clone it builds first, so it may import nothing of ours until then.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

/** Brings dist up to date with src, and returns the compiler's complaints if it has any. */
function rebuild(): string | undefined {
  const script = fileURLToPath(new URL("../../scripts/build.mjs", import.meta.url));
  if (!existsSync(script)) return undefined;
  const { status, stderr } = spawnSync(process.execPath, [script], { encoding: "utf8" });
  return status === 0 ? undefined : stderr;
}

// Ctrl-C in a terminal reaches the kernel too, and is meant for whoever started it.
process.on("SIGINT", () => {});
const parent = process.ppid;
const { values } = parseArgs({ options: { "config-path": { type: "string" } }, strict: false });
const complaints = rebuild();
const { runKernel } = await import("../jupyter/kernel/serve.js");
runKernel({ connectionFile: String(values["config-path"]), parent, complaints });
