import type { IncomingMessage } from "node:http";
import { withoutProtoKeys } from "./proto-keys.js";

/** Of a request's body. JupyterLab uploads a larger file in pieces. */
const MAX_BODY = 400_000_000;

/** A request that is refused. JupyterLab shows the message to the user. */
export class HttpError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export interface Reply {
  readonly status?: number;
  /** Sent as JSON, unless a type is given. */
  readonly body?: unknown;
  readonly type?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface Call {
  /** What the route's pattern captured, decoded. */
  readonly parts: readonly string[];
  readonly query: URLSearchParams;
  readonly body: Record<string, unknown>;
}

export type Handler = (call: Call) => Reply | Promise<Reply>;

/** A pattern for the path, and a handler for each method. */
export type Route = readonly [RegExp, Readonly<Record<string, Handler>>];

export const noContent: Reply = { status: 204 };

export async function readBody(request: IncomingMessage): Promise<Call["body"]> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size > MAX_BODY) throw new HttpError(413, `This is past the limit of ${MAX_BODY / 1e6} MB.`);
    chunks.push(chunk);
  }
  try {
    return Object(withoutProtoKeys(JSON.parse(Buffer.concat(chunks).toString() || "{}")));
  } catch {
    throw new HttpError(400, "The body of the request is not JSON.");
  }
}

const mediaTypes: Readonly<Record<string, string>> = {
  css: "text/css",
  gif: "image/gif",
  htm: "text/html",
  html: "text/html",
  jpeg: "image/jpeg",
  jpg: "image/jpeg",
  js: "text/javascript",
  pdf: "application/pdf",
  png: "image/png",
  svg: "image/svg+xml",
  webp: "image/webp",
  woff2: "font/woff2",
};

export function mediaTypeOf(path: string): string {
  const ending = path.slice(path.lastIndexOf(".") + 1).toLowerCase();
  return Object.hasOwn(mediaTypes, ending) ? mediaTypes[ending] : "text/plain";
}
