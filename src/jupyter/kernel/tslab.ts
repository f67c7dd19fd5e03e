// tslab checks the types of cells, remembers what they declare, and completes and explains code. Its own way of
// running them cannot be interrupted after an await and loses their line numbers, so the kernel runs them itself.

import { createRequire } from "node:module";
import type TypeScript from "typescript";
import type { Content } from "../protocol/wire.js";
import { configureCompiler, noticeEdits, ts } from "./compiler.js";

const require = createRequire(import.meta.url);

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

/** The outcome of checking a cell. One that is faulty does not run, nor does one that is marked as a `module`. */
export interface Checked {
  readonly complaints: string[];
  readonly runs: boolean;
  readonly module?: string;
}

export interface Tslab {
  readonly handler: Handler;
  /** Explains the name at the cursor, or else the function in whose brackets the cursor is. */
  inspect(request: Content): Content;
  /** Checks a cell, and takes in its declarations. */
  check(source: string): Checked;
  /** The same for cells that have yet to run, whose declarations are kept apart. */
  checkAhead(source: string): Checked;
}

/** The function of the innermost call whose brackets, closed or not, hold this position. */
function calleeAround(code: string, position: number): TypeScript.Node | undefined {
  let callee: TypeScript.Node | undefined;
  const visit = (node: TypeScript.Node): void => {
    if ((ts.isCallExpression(node) || ts.isNewExpression(node)) && node.arguments && node.arguments.pos <= position) {
      const isClosed = code[node.end - 1] === ")" && node.arguments.end < node.end;
      if (position < node.end || (!isClosed && code.slice(node.end, position).trim() === "")) callee = node.expression;
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest));
  return callee;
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
  const [executor, ahead] = [0, 1].map(() =>
    require("tslab/dist/executor").createExecutor(process.cwd(), { node, browser: node }, { error }),
  );
  const checkWith = (chosen: { execute(source: string): Promise<unknown> }, source: string): Checked => {
    outcome = { complaints: [], runs: false };
    noticeEdits();
    // With no output to run, all of its work is done before it returns its promise.
    chosen.execute(source).catch((fault: unknown) => console.error("The type check failed:", fault));
    const { module } = require("tslab/dist/metadata").getCodeMetadata(source);
    return { ...outcome, runs: outcome.runs && outcome.complaints.length === 0, module };
  };
  jupyter.lastWriteDisplayData = onDisplay;
  const handler = new jupyter.JupyterHandlerImpl(executor, false);
  return {
    handler,
    inspect(request: Content): Content {
      const reply = handler.handleInspect(request);
      const callee = reply.found ? undefined : calleeAround(String(request.code), Number(request.cursor_pos));
      return callee ? handler.handleInspect({ ...request, cursor_pos: callee.end - 1 }) : reply;
    },
    check: (source: string): Checked => checkWith(executor, source),
    checkAhead: (source: string): Checked => checkWith(ahead, source),
  };
}
