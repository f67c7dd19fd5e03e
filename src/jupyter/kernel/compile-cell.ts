import { inspect, types } from "node:util";
import { runInThisContext } from "node:vm";
import { registerScript, scriptName, tracebackOf } from "../../experiments/user-frames.js";
import { ts } from "./compiler.js";
import { type CellHelpers, rewriteCell } from "./rewrite-cell.js";

export type CompiledCell = (variables: object, require: NodeJS.Require, helpers: CellHelpers) => Promise<[unknown]>;

/** A failure, as Jupyter's protocol has it. */
export type Failure = { ename: string; evalue: string; traceback: string[] };

export function compileCell(source: string, count: number, variables: object): CompiledCell {
  const { outputText, sourceMapText } = ts.transpileModule(rewriteCell(source, variables), {
    compilerOptions: {
      ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS },
      ...{ esModuleInterop: true, experimentalDecorators: true, sourceMap: true },
    },
  });
  const filename = scriptName(`${count} ${source}`);
  // Rewriting keeps each line where it was.
  registerScript(filename, {
    ...JSON.parse(sourceMapText as string),
    sources: [`cell [${count}]`],
    sourcesContent: [source],
  });
  return runInThisContext(outputText, { filename });
}

export function describeFailure(error: unknown): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error))
    return { ename: "Thrown", evalue: inspect(error), traceback: [`Thrown: ${inspect(error)}`] };
  const { name, message, cause } = error;
  const because = cause === undefined ? [] : [`Caused by ${cause}`];
  return { ename: name, evalue: message, traceback: [`${name}: ${message}`, ...tracebackOf(error), ...because] };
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
