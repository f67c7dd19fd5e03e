// The user's own files that cells import. All are loaded as CommonJS, since Node cannot forget an ES module.

import { readFileSync } from "node:fs";
import type Module from "node:module";
import { createRequire } from "node:module";
import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../../experiments/environment.js";
import { registerScript, scriptName } from "../../experiments/user-frames.js";
import { isInside } from "../../notebook/project.js";

const require = createRequire(import.meta.url);

/** The text of each file as it was loaded. */
const loaded = new Map<string, string | undefined>();
const everExported = new Map<string, Set<string>>();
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

/** An import of a name that has since been renamed would read `undefined`, which many functions take for a default. */
function forbidGoneExports({ exports }: Module, file: string): void {
  if (Object(exports) !== exports || !Object.isExtensible(exports)) return;
  const names = new Set([...(everExported.get(file) ?? []), ...Object.keys(exports)]);
  everExported.set(file, names);
  for (const name of names) {
    if (name in exports) continue;
    Object.defineProperty(exports, name, {
      get(): never {
        throw new ReferenceError(`${relative(".", file)} no longer exports "${name}". Import it by its new name.`);
      },
    });
  }
}

function compile(module: Module, file: string, text: string): void {
  const { transformSync } = require("esbuild") as typeof import("esbuild");
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
  const { code, map } = transformSync(text, {
    loader: extname(file).endsWith("ts") ? "ts" : extname(file) === ".tsx" ? "tsx" : "jsx",
    ...{ format: "cjs", sourcefile: relative(".", file), sourcemap: true, supported: { "dynamic-import": false } },
    define: Object.fromEntries(
      Object.entries(meta).map(([key, value]) => [`import.meta.${key}`, JSON.stringify(value)]),
    ),
  });
  const name = scriptName(`${file} ${text}`);
  registerScript(name, JSON.parse(map));
  (module as unknown as { _compile(code: string, file: string): void })._compile(
    `${code}\n//# sourceURL=${name}`,
    file,
  );
  forbidGoneExports(module, file);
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
