import { createRequire } from "node:module";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, OnResolveArgs, OnResolveResult, PluginBuild } from "esbuild";
import type { ProblemGenerator } from "../generators/generator.js";
import * as core from "../index.js";
import * as io from "../io/index.js";
import { FileError, openSource, pathsRead } from "../io/source.js";
import type { MethodFactory } from "../methods/method.js";
import { packageRoot } from "./environment.js";
import { registerScript, runningFrames, scriptName, withPlace } from "./user-frames.js";

/** A user's file, compiled together with all that it imports but this library. */
export interface UserModule {
  readonly path: string;
  readonly code: string;
}

export interface Definitions {
  readonly methods: readonly MethodFactory[];
  readonly generators: readonly ProblemGenerator[];
}

/** `new Function` puts these before the code. */
const FUNCTION_HEADER_LINES = 2;

const libraries: Readonly<Record<string, object>> = { "lvi-lab": core, "lvi-lab/io": io };

/** However the file reaches this library, by name or by a path into the checkout, it gets the running copy. */
function keepLibraryOutside({ path, resolveDir }: OnResolveArgs): OnResolveResult | undefined {
  const within = relative(packageRoot, resolve(resolveDir, path)).replaceAll("\\", "/");
  const entry =
    path.startsWith(".") || isAbsolute(path) ? /^(?:dist|src)(\/io)?(?:\/index(?:\.[jt]s)?)?$/.exec(within) : null;
  const name = entry ? `lvi-lab${entry[1] ?? ""}` : path;
  return Object.hasOwn(libraries, name) ? { path: name, external: true } : undefined;
}

/** Compiles a TypeScript or JavaScript file. The code does not depend on where the file is, so shards agree on it. */
export async function compileModule(file: string): Promise<UserModule> {
  const path = resolve(file);
  openSource(file, () => {});
  const { build } = await import("esbuild");
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [path],
      absWorkingDir: dirname(path),
      nodePaths: [join(packageRoot, "node_modules")],
      define: { "import.meta.url": "moduleUrl" },
      plugins: [
        {
          name: "library",
          setup: (plugin: PluginBuild): void => plugin.onResolve({ filter: /./ }, keepLibraryOutside),
        },
      ],
      bundle: true,
      write: false,
      metafile: true,
      platform: "node",
      format: "cjs",
      minifyWhitespace: true,
      sourcemap: "external",
      outfile: "bundle.js",
      logLevel: "silent",
    });
    for (const input of Object.keys(metafile.inputs)) pathsRead.add(resolve(dirname(path), input));
    const [code, map] = [".js", ".map"].map(
      (ending) => outputFiles.find((output) => output.path.endsWith(ending))?.text as string,
    );
    const payload = JSON.parse(map);
    const sources = payload.sources.map((source: string) => relative(".", resolve(dirname(path), source)));
    registerScript(scriptName(code), { ...payload, sources }, FUNCTION_HEADER_LINES);
    return { path, code };
  } catch (error) {
    const [first] = (error as BuildFailure).errors ?? [];
    throw first
      ? new FileError(join(dirname(file), first.location?.file ?? ""), first.location?.line, first.text)
      : error;
  }
}

/** Runs a compiled file, and returns what it exports. */
export function exportsOf({ path, code }: UserModule): Record<string, unknown> {
  const module = { exports: {} };
  const requireThere = createRequire(path);
  const require = (name: string): unknown => (Object.hasOwn(libraries, name) ? libraries[name] : requireThere(name));
  try {
    new Function("module", "exports", "require", "moduleUrl", `${code}\n//# sourceURL=${scriptName(code)}`)(
      module,
      module.exports,
      require,
      pathToFileURL(path).href,
    );
  } catch (error) {
    const cause = withPlace(String((error as Error)?.message ?? error), runningFrames(error));
    throw new FileError(path, undefined, `it fails as it loads: ${cause}`);
  }
  return module.exports;
}

/** The methods and problem families among a compiled file's exports. */
export function definitionsIn(module: UserModule): Definitions {
  const exported = [...new Set(Object.values(exportsOf(module)).flat())];
  const defining = <T>(key: string): T[] =>
    exported.filter((value) => typeof value === "function" && key in (Reflect.get(value, "definition") ?? {})) as T[];
  const found = { methods: defining<MethodFactory>("start"), generators: defining<ProblemGenerator>("generate") };
  if (found.methods.length + found.generators.length > 0) return found;
  throw new FileError(module.path, undefined, "it exports nothing made by defineMethod or defineGenerator.");
}
