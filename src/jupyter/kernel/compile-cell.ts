import { SourceMap } from "node:module";
import { inspect, types } from "node:util";
import { runInThisContext } from "node:vm";
import { ts } from "./compiler.js";
import { type CellHelpers, rewriteCell } from "./rewrite-cell.js";

export type CompiledCell = (variables: object, require: NodeJS.Require, helpers: CellHelpers) => Promise<[unknown]>;

/** A failure, as Jupyter's protocol has it. */
export type Failure = { ename: string; evalue: string; traceback: string[] };

/** Every cell that has run, by its number, since an error may pass through a function of any of them. */
const cells = new Map<number, { lines: string[]; map: SourceMap }>();

export function compileCell(source: string, count: number, variables: object): CompiledCell {
  const { outputText, sourceMapText } = ts.transpileModule(rewriteCell(source, variables), {
    compilerOptions: {
      ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS },
      ...{ esModuleInterop: true, experimentalDecorators: true, sourceMap: true },
    },
  });
  cells.set(count, { lines: source.split("\n"), map: new SourceMap(JSON.parse(sourceMapText as string)) });
  return runInThisContext(outputText, { filename: `cell-${count}` });
}

/** A frame of a stack in the cell's own terms. Frames within Node and the kernel say nothing, and are dropped. */
function describeFrame(frame: string): string[] {
  const [, name, count, line, column] = /^\s*at (?:async )?(?:(.*) \()?cell-(\d+):(\d+):(\d+)\)?$/.exec(frame) ?? [];
  const cell = cells.get(Number(count));
  if (!cell) return /node:|<anonymous>\)$|[\\/]jupyter[\\/]kernel[\\/]/.test(frame) ? [] : [frame];
  const entry = cell.map.findEntry(Number(line) - 1, Number(column) - 1);
  const own = "originalLine" in entry ? entry.originalLine : 0;
  const within = name && !name.includes("<anonymous>") ? `, in ${name.replace(/^Object\.| \[as .*/g, "")}` : "";
  return [`    at cell [${count}], line ${own + 1}${within}: ${cell.lines[own]?.trim().slice(0, 160)}`];
}

export function describeFailure(error: unknown): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error))
    return { ename: "Thrown", evalue: inspect(error), traceback: [`Thrown: ${inspect(error)}`] };
  const { name, message, stack = "", cause } = error;
  const frames = stack
    .split("\n")
    .filter((line) => /^\s+at /.test(line))
    .flatMap(describeFrame);
  // For bad input or an interrupt, the place in the library is of no interest.
  const shown = /^(InputError|Interrupted)$/.test(name)
    ? frames.filter((frame) => frame.includes("at cell ["))
    : frames;
  const because = cause === undefined ? [] : [`Caused by ${cause}`];
  return { ename: name, evalue: message, traceback: [`${name}: ${message}`, ...shown, ...because] };
}

/** The failure for tslab's complaints, each of which begins with a line and a column. */
export function describeComplaints(complaints: readonly string[], source: string): Failure {
  const lines = source.split("\n");
  const traceback = complaints.map((complaint) => {
    const [, line, column, text] = /^(\d+):(\d+) - (.*)/s.exec(complaint) ?? [];
    return line ? `line ${line}, column ${column}: ${text}\n    ${lines[Number(line) - 1]?.trim() ?? ""}` : complaint;
  });
  return {
    ename: "CompileError",
    evalue: complaints[0],
    traceback: ["CompileError: the cell did not run.", ...traceback],
  };
}
