// What a cell's imports lead to.

import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join, resolve as resolvePath } from "node:path";
import { fileURLToPath } from "node:url";
import { packageFolder, packageRoot } from "../../experiments/environment.js";
import { routeFrom } from "../../notebook/project.js";
import { isModuleCell, loadUserFiles } from "./user-files.js";

const require = createRequire(import.meta.url);

const entries: Readonly<Record<string, string>> = Object.fromEntries(
  ["", "/io", "/experiments", "/notebook"].map((part) => [
    `lvi-lab${part}`,
    fileURLToPath(new URL(`../..${part}/index.js`, import.meta.url)),
  ]),
);

/** Cells share objects of these packages with the library, so they get the library's copies. */
const companions: readonly string[] = ["ml-matrix", "danfojs-node", "nodeplotlib"];

/** Where the types of each import are, for a notebook in any folder. */
export function typePaths(): Record<string, string[]> {
  const places: string[][] = [
    ...Object.entries(entries).map(([name, file]) => [name, file.replace(/\.js$/, ".d.ts")]),
    ...companions.map((name) => [name, packageFolder(name) as string]),
    // The compiler must be able to name the type of every variable, such as a DataFrame, wherever it is declared.
    ["lvi-lab/dist/*", join(packageRoot, "dist", "*")],
    ["lvi-lab/packages/*", join(realpathSync(packageFolder("danfojs-node") as string), "..", "*")],
  ];
  return Object.fromEntries(places.map(([name, place]) => [name, [routeFrom(".", place)]]));
}

interface Loader {
  _resolveFilename(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
}

/** Lets cells and the user's own files import the running library by name, and TypeScript files by their paths. */
export function redirectImports(): void {
  const loader = Module as unknown as Loader;
  const resolve = loader._resolveFilename.bind(Module);
  const own = new Map([
    ...Object.entries(entries),
    ...[...companions, "tslab"].map((name) => [name, require.resolve(name)] as const),
  ]);
  loader._resolveFilename = (
    request: string,
    parent: { filename?: string } | undefined,
    ...rest: unknown[]
  ): string => {
    if (parent?.filename?.includes("node_modules")) return resolve(request, parent, ...rest);
    try {
      return own.get(request) ?? resolve(request, parent, ...rest);
    } catch (error) {
      // TypeScript has "./mine.js" stand for mine.ts.
      const source = resolvePath(dirname(parent?.filename ?? ""), request.replace(/(\.js|\.ts)?$/, ".ts"));
      if (existsSync(source) || isModuleCell(source)) return source;
      throw error;
    }
  };
  loadUserFiles();
}
