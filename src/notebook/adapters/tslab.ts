// The places where tslab's public interface is not enough.
import { createRequire } from "node:module";
import type TypeScript from "typescript";

const require = createRequire(import.meta.url);

/** One output in several forms, by media type. A front end shows the richest that it knows. */
export type MediaBundle = Record<string, unknown>;

interface Socket {
  sendTimeout: number;
  sendHighWaterMark: number;
}

interface Server {
  iopub: Socket;
  bindSocket(socket: Socket, port: number): Promise<void>;
}

interface Internals {
  ZmqServer: { prototype: Server };
  lastWriteDisplayData: ((content: object, update: boolean) => void) | null;
}

interface Converter {
  convert(earlierDeclarations: string, source: string): unknown;
}

/** tslab never waits for its sends, and hangs after a few hundred from one cell unless they cannot block. */
function unblockSends(): void {
  const { prototype } = (require("tslab/dist/jupyter") as Internals).ZmqServer;
  const { bindSocket } = prototype;
  prototype.bindSocket = function (this: Server, socket: Socket, port: number): Promise<void> {
    if (socket === this.iopub) Object.assign(socket, { sendTimeout: 0, sendHighWaterMark: 0 });
    return bindSocket.call(this, socket, port);
  };
}

/** tslab loses a variable of an earlier cell that is used as `{ n }`, so each is spelt out as `{ n: n }` first. */
function expandShorthands(): void {
  const ts: typeof TypeScript = createRequire(require.resolve("tslab"))("@tslab/typescript-for-tslab");
  const expanded = (source: string): string => {
    const names: TypeScript.Identifier[] = [];
    const visit = (node: TypeScript.Node): void => {
      if (ts.isShorthandPropertyAssignment(node)) names.push(node.name);
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest));
    return names.reduceRight((text, { end, text: name }) => `${text.slice(0, end)}: ${name}${text.slice(end)}`, source);
  };
  const converters: { createConverter(options: object): Converter } = require("tslab/dist/converter");
  const { createConverter } = converters;
  converters.createConverter = (options: object): Converter => {
    const converter = createConverter(options);
    return {
      ...converter,
      convert: (earlier: string, source: string): unknown => converter.convert(earlier, expanded(source)),
    };
  };
}

export function runKernel(): void {
  unblockSends();
  expandShorthands();
  require("tslab/dist/main").main();
}

/**
 * Shows an output below the running cell, or its plain text outside a kernel. tslab's own `display` sends one media
 * type only. An output with an `id` can be replaced later.
 */
export function display(data: MediaBundle, options: { metadata?: object; id?: string; replace?: boolean } = {}): void {
  const { metadata = {}, id, replace = false } = options;
  const internals: Internals | undefined = require.cache[require.resolve("tslab/dist/jupyter")]?.exports;
  const write = internals?.lastWriteDisplayData;
  if (write) write({ data, metadata, transient: id ? { display_id: id } : {} }, replace);
  else if (!replace) console.log(data["text/plain"]);
}
