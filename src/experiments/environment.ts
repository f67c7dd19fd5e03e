import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { arch, availableParallelism, cpus, platform, totalmem } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatJson } from "../io/json/format.js";
import { writeFile } from "../io/write-file.js";

export const packageRoot: string = fileURLToPath(new URL("../..", import.meta.url));

const recordedPackages: readonly string[] = [
  "typescript",
  "ml-matrix",
  "tslab",
  "danfojs-node",
  "nodeplotlib",
  "plotly.js-dist-min",
];

function versionIn(folder: string): string | undefined {
  const file = join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).version : undefined;
}

/** The commit of this checkout. An installed package has none: a repository round it would be someone else's. */
function checkout(): { commit: string | null; uncommittedChanges?: boolean } {
  if (!existsSync(join(packageRoot, ".git"))) return { commit: null };
  const git = (...words: string[]): string =>
    spawnSync("git", words, { cwd: packageRoot, encoding: "utf8" }).stdout?.trim() ?? "";
  return {
    commit: git("rev-parse", "HEAD") || null,
    uncommittedChanges: git("status", "--porcelain", "--", "src", "data", "package.json") !== "",
  };
}

/** Records what produced a result: its parameters, and the versions, commit and machine. */
export function writeManifest(path: string, parameters: object): void {
  const manifest = {
    version: 1,
    created: new Date().toISOString(),
    parameters,
    versions: {
      "lvi-lab": versionIn(packageRoot),
      node: process.versions.node,
      ...Object.fromEntries(recordedPackages.map((name) => [name, versionIn(join(packageRoot, "node_modules", name))])),
    },
    ...checkout(),
    machine: {
      processor: cpus()[0]?.model,
      cores: availableParallelism(),
      memoryGiB: Math.round(totalmem() / 2 ** 30),
      system: `${platform()} ${arch()}`,
    },
  };
  writeFile(path, `${formatJson(manifest)}\n`);
}
