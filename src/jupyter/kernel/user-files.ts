// The user's own files that cells import. All are loaded as CommonJS, since Node cannot forget an ES module.

import { readFileSync } from "node:fs";
import type Module from "node:module";
import { createRequire } from "node:module";
import { dirname, extname, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../../experiments/environment.js";
import { isInside } from "../../notebook/project.js";

const require = createRequire(import.meta.url);

/** The text of each file as it was loaded. */
const loaded = new Map<string, string | undefined>();
/** Cells marked as modules, by the files that they stand for. */
const moduleCells = new Map<string, string>();

function isUsers(file: string): boolean {
  return !file.split(sep).includes("node_modules") && !isInside(join(packageRoot, "dist"), file);
}

function textOf(file: string): string | undefined {
  try {
    return moduleCells.get(file) ?? readFileSync(file, "utf8");
  } catch {
    return undefined;
  }
}

export function defineModuleCell(name: string, source: string): void {
  moduleCells.set(resolve(`${name}.ts`), source);
}

export function isModuleCell(file: string): boolean {
  return moduleCells.has(file);
}

function compile(module: Module, file: string, text: string): void {
  const { transformSync } = require("esbuild") as typeof import("esbuild");
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
  const { code } = transformSync(text, {
    loader: extname(file).endsWith("ts") ? "ts" : extname(file) === ".tsx" ? "tsx" : "jsx",
    ...{ format: "cjs", sourcefile: file, supported: { "dynamic-import": false } },
    define: Object.fromEntries(
      Object.entries(meta).map(([key, value]) => [`import.meta.${key}`, JSON.stringify(value)]),
    ),
  });
  (module as unknown as { _compile(code: string, file: string): void })._compile(code, file);
}

export function loadUserFiles(): void {
  const { ".js": loadScript, ".json": loadJson } = require.extensions;
  for (const ending of [".js", ".json", ".ts", ".tsx", ".jsx", ".mts", ".cts", ".mjs", ".cjs"]) {
    require.extensions[ending] = (module: Module, file: string): void => {
      const text = isUsers(file) || ending.endsWith("ts") ? textOf(file) : undefined;
      if (text !== undefined && isUsers(file)) loaded.set(file, text);
      if (text === undefined || ending === ".json") (ending === ".json" ? loadJson : loadScript)(module, file);
      else compile(module, file, text);
    };
  }
}

/** The files that have changed since they were loaded. If there are any, every file is forgotten, as any may import them. */
export function forgetIfEdited(): string[] {
  const edited = [...loaded].filter(([file, text]) => textOf(file) !== text).map(([file]) => file);
  if (edited.length === 0) return edited;
  for (const file of loaded.keys()) delete require.cache[file];
  loaded.clear();
  return edited;
}
