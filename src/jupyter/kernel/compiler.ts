// tslab takes no compiler options, so it is handed a compiler that has ours built in.
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, relative } from "node:path";
import type TypeScript from "typescript";
import { vectorHint } from "../../linalg/plain-vector.js";

const require = createRequire(import.meta.url);
const compilerFile = createRequire(require.resolve("tslab")).resolve("@tslab/typescript-for-tslab");

/** The compiler that tslab is built on. */
export const ts: typeof TypeScript = require(compilerFile);

/** The compiler's codes for a call that no overload takes, and for a key that a type does not have. */
const NO_OVERLOAD = 2769;
const UNKNOWN_PROPERTY: readonly number[] = [2353, 2561];
/** For the left and the right operand of arithmetic. */
const NOT_A_NUMBER: readonly number[] = [2362, 2363];
/** Its complaint that an import lies outside the notebook's folder, which matters only to emitted code. */
const OUTSIDE_ROOT = 6059;

/** Node has had these since version 20, and that compiler is older. */
const copyingMethods = ["Array<T>", "ReadonlyArray<T>", "Float64Array", "Float32Array", "Int32Array", "Uint8Array"]
  .map((type) => {
    const [entry, copy] = type.endsWith("<T>") ? ["T", "T[]"] : ["number", type];
    const spliced = entry === "T" ? "toSpliced(start: number, count?: number, ...items: T[]): T[];" : "";
    return `interface ${type} { toSorted(compare?: (a: ${entry}, b: ${entry}) => number): ${copy}; toReversed(): ${copy};
      with(index: number, value: ${entry}): ${copy}; ${spliced} }`;
  })
  .join("\n");

function isInstalled(path: string): boolean {
  return path.includes("/node_modules/");
}

function stampOf(path: string): string | undefined {
  const file = statSync(path, { throwIfNoEntry: false });
  return file && `${file.ino} ${file.ctimeMs} ${file.size}`;
}

const watched = new Set<{ path: string; stamp: string | undefined; tell: TypeScript.FileWatcherCallback }>();

/** The compiler's own watchers report late, and on timers of which tslab can hold only one. */
function watchByAsking(): void {
  ts.sys.watchDirectory = (): TypeScript.FileWatcher => ({ close(): void {} });
  ts.sys.watchFile = (path: string, tell: TypeScript.FileWatcherCallback): TypeScript.FileWatcher => {
    const entry = { path, stamp: stampOf(path), tell };
    if (!isInstalled(path) && !path.endsWith("/package.json")) watched.add(entry);
    return { close: (): unknown => watched.delete(entry) };
  };
}

/** Whether a cell has imported this file, directly or through another. */
export function isImported(file: string): boolean {
  return [...watched].some(({ path }) => relative(path, file) === "");
}

/** Tells the compiler of every file that has changed since it was last asked. */
export function noticeEdits(): void {
  const { Created, Changed, Deleted } = ts.FileWatcherEventKind;
  for (const entry of [...watched]) {
    const [before, now] = [entry.stamp, stampOf(entry.path)];
    entry.stamp = now;
    if (now !== before) entry.tell(entry.path, before === undefined ? Created : now === undefined ? Deleted : Changed);
  }
}

type Host = TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>;

/** On Windows, tslab takes a path on another drive than the notebook's for one within its own package. */
function reachOtherDrives(host: Host): void {
  const isOnOtherDrive = (path: string): boolean => isAbsolute(relative(".", path));
  const { readFile, fileExists, directoryExists } = host as Required<Host>;
  host.readFile = (path, encoding): string | undefined =>
    isOnOtherDrive(path) ? ts.sys.readFile(path, encoding) : readFile(path, encoding);
  host.fileExists = (path): boolean => (isOnOtherDrive(path) ? ts.sys.fileExists(path) : fileExists(path));
  host.directoryExists = (path): boolean =>
    isOnOtherDrive(path) ? ts.sys.directoryExists(path) : directoryExists(path);
}

/** The imports of the user's code are looked up afresh for each cell, since a file that was missing may be there now. */
function resolveAfresh(host: Host): void {
  const isSettled = (path: string): boolean =>
    isInstalled(path) || (path.endsWith(".d.ts") && !path.includes("__prev__"));
  const cache = ts.createModuleResolutionCache(process.cwd(), (path) => path);
  host.hasInvalidatedResolutions = (path: string): boolean => !isSettled(path);
  host.resolveModuleNameLiterals = (
    names,
    file,
    _reference,
    options,
  ): TypeScript.ResolvedModuleWithFailedLookupLocations[] =>
    names.map(({ text }) => ts.resolveModuleName(text, file, options, host, isSettled(file) ? cache : undefined));
}

/**
 * tslab remembers a cell by its declarations, and the kernel needs nothing else emitted. They are written even if a
 * type has no name that they could use, and a later cell then sees that type as `any`.
 */
function emitDeclarationsOnly(builder: TypeScript.BuilderProgram): void {
  const { emit } = builder.getProgram();
  builder.emit = (file, write, _token, _only, transformers): TypeScript.EmitResult => {
    if (!file?.fileName.endsWith("/__tslab__.ts")) return { emitSkipped: true, diagnostics: [] };
    write?.("outDir/__tslab__.js", "", false);
    const forced = true;
    return Reflect.apply(emit, undefined, [file, write, undefined, true, transformers, forced]);
  };
}

/** Of a call that fits no overload, only the last and most general is explained, and a misspelt key only by itself. */
function briefly(diagnostic: TypeScript.Diagnostic): TypeScript.Diagnostic {
  const { messageText: chain } = diagnostic;
  if (typeof chain === "string") return diagnostic;
  let cause = chain;
  while (cause.next?.length) cause = cause.next[cause.next.length - 1];
  return chain.code === NO_OVERLOAD || UNKNOWN_PROPERTY.includes(cause.code)
    ? { ...diagnostic, messageText: cause.messageText }
    : diagnostic;
}

function withVectorHint(diagnostic: TypeScript.Diagnostic, program: TypeScript.Program): TypeScript.Diagnostic {
  const { code, file, start = 0, length = 0, messageText } = diagnostic;
  const text = ts.flattenDiagnosticMessageText(messageText, "\n");
  const holdsVector = (node: TypeScript.Node): boolean | undefined =>
    node.pos < start + length &&
    node.end > start &&
    (node.getStart() === start && node.end === start + length && ts.isExpression(node)
      ? program.getTypeChecker().getTypeAtLocation(node).getProperty("minus") !== undefined
      : ts.forEachChild(node, holdsVector));
  const isOfVectors = NOT_A_NUMBER.includes(code)
    ? file && holdsVector(file)
    : /Operator .* types .*\bVector\b|'number' is not assignable to .*type 'Vector(Input)?'/.test(text);
  return isOfVectors ? { ...diagnostic, messageText: `${text} ${vectorHint}` } : diagnostic;
}

/** Call before tslab is first loaded. */
export function configureCompiler(paths: Record<string, string[]>): void {
  watchByAsking();
  const createWatchProgram = (host: Host): unknown => {
    if (process.platform === "win32") reachOtherDrives(host);
    const { afterProgramCreate, readFile } = host;
    Object.assign(host.options, {
      paths,
      pathsBasePath: process.cwd(),
      lib: ["lib.es2023.d.ts"],
      allowImportingTsExtensions: true,
    });
    host.readFile = (path, encoding): string | undefined =>
      path.endsWith("/lib.es2023.array.d.ts") ? readFile(path, encoding) + copyingMethods : readFile(path, encoding);
    resolveAfresh(host);
    host.afterProgramCreate = (builder: TypeScript.BuilderProgram): void => {
      emitDeclarationsOnly(builder);
      afterProgramCreate?.(builder);
    };
    return ts.createWatchProgram(host);
  };
  const getPreEmitDiagnosticsOfFiles = (program: TypeScript.Program, files: TypeScript.SourceFile[]): unknown =>
    files
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .filter(({ code }) => code !== OUTSIDE_ROOT)
      .map((diagnostic) => withVectorHint(briefly(diagnostic), program));
  (require.cache[compilerFile] as NodeJS.Module).exports = { ...ts, createWatchProgram, getPreEmitDiagnosticsOfFiles };
}
