// tslab checks the types of cells, remembers what they declare, and completes and explains code. Its own way of
// running them cannot be interrupted after an await and loses their line numbers, so the kernel runs them itself.
import { createRequire } from "node:module";
import type TypeScript from "typescript";
import { isInside } from "../../notebook/project.js";
import type { Content } from "../protocol/wire.js";

const require = createRequire(import.meta.url);
const compilerFile = createRequire(require.resolve("tslab")).resolve("@tslab/typescript-for-tslab");

/** The compiler that tslab is built on. */
export const ts: typeof TypeScript = require(compilerFile);

/** The compiler's code for the complaint that an imported file is outside the notebook's folder. */
const OUTSIDE_ROOT_FOLDER = 6059;

interface Converter {
  convert(earlierDeclarations: string, source: string): object;
}

interface Handler {
  handleKernel(): Content;
  handleIsComplete(request: Content): Content;
  handleInspect(request: Content): Content;
  handleComplete(request: Content): Content;
}

interface Jupyter {
  JupyterHandlerImpl: new (executor: object | undefined, isJavaScript: boolean) => Handler;
  lastWriteDisplayData: (content: Content, replace: boolean) => void;
}

/** tslab fails on a file outside the notebook's folder, as it has nowhere to emit it. The kernel loads those. */
function emitOnlyWithinFolder(builder: TypeScript.BuilderProgram): void {
  const { emit } = builder;
  builder.emit = (file?: TypeScript.SourceFile, ...rest: [TypeScript.WriteFileCallback?]): TypeScript.EmitResult => {
    return isInside(".", file?.fileName ?? ".") ? emit(file, ...rest) : { emitSkipped: true, diagnostics: [] };
  };
}

/** tslab takes no compiler options, so it is handed a compiler that adds ours. Call before tslab is first loaded. */
function configureCompiler(paths: Record<string, string[]>): void {
  type Host = TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>;
  const createWatchProgram = (host: Host): unknown => {
    const { afterProgramCreate } = host;
    Object.assign(host.options, { paths, pathsBasePath: process.cwd() });
    host.afterProgramCreate = (builder: TypeScript.BuilderProgram): void => {
      emitOnlyWithinFolder(builder);
      afterProgramCreate?.(builder);
    };
    return ts.createWatchProgram(host);
  };
  const diagnose: (...words: unknown[]) => TypeScript.Diagnostic[] = Reflect.get(ts, "getPreEmitDiagnosticsOfFiles");
  const getPreEmitDiagnosticsOfFiles = (...words: unknown[]): unknown =>
    diagnose(...words).filter(({ code }) => code !== OUTSIDE_ROOT_FOLDER);
  (require.cache[compilerFile] as NodeJS.Module).exports = { ...ts, createWatchProgram, getPreEmitDiagnosticsOfFiles };
}

export interface Tslab {
  readonly handler: Handler;
  /** Resolves imports from the notebook's folder, and finds cells that are marked as modules. */
  readonly require: NodeJS.Require;
  /** Checks a cell and takes in its declarations. `runs` is false for a faulty cell, and for one that is a module. */
  check(source: string): { complaints: string[]; runs: boolean };
}

/** `onDisplay` receives what cells show through tslab's own `display`. */
export function startTslab(paths: Record<string, string[]>, onDisplay: Jupyter["lastWriteDisplayData"]): Tslab {
  configureCompiler(paths);
  const { createConverter } = require("tslab/dist/converter") as { createConverter(options: object): Converter };
  const jupyter: Jupyter = require("tslab/dist/jupyter");
  const { format } = require("node:util") as typeof import("node:util");
  const converter = createConverter({});
  let outcome = { complaints: [] as string[], runs: false };
  const node = {
    ...converter,
    convert(earlier: string, source: string): object {
      outcome.runs = true;
      // tslab exports every declaration itself, and so refuses code that was pasted from a file with its `export`.
      const plain = source.replace(/^export(?= (const|let|function|async|class|enum|interface|type \w))/gm, "      ");
      return { ...converter.convert(earlier, plain), output: "" };
    },
  };
  const error = (...words: unknown[]): unknown => outcome.complaints.push(format(...words));
  const executor = require("tslab/dist/executor").createExecutor(process.cwd(), { node, browser: node }, { error });
  jupyter.lastWriteDisplayData = onDisplay;
  return {
    handler: new jupyter.JupyterHandlerImpl(executor, false),
    require: Reflect.get(globalThis, "__tslab__").require,
    check(source: string): typeof outcome {
      outcome = { complaints: [], runs: false };
      // With no output to run, all of its work is done before it returns its promise.
      executor.execute(source).catch(console.error);
      return { ...outcome, runs: outcome.runs && outcome.complaints.length === 0 };
    },
  };
}
