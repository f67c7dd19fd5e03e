// The part of Jupyter Server that JupyterLab needs.
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { InputError } from "../../input.js";
import { bundleLab } from "./bundle.js";
import { contentsRoutes } from "./contents.js";
import { frontEndRoutes } from "./front-end.js";
import { Guard } from "./guard.js";
import { HttpError, type Reply, type Route, readBody } from "./http.js";
import { LOOPBACK, listen } from "./listen.js";
import { preferenceRoutes } from "./preferences.js";
import { ProjectFiles } from "./project-files.js";
import { Sessions } from "./sessions.js";
import { binaryProtocol } from "./socket-format.js";

export interface LabServer {
  readonly origin: string;
  readonly guard: Guard;
  /** Ends every kernel, and then the server. */
  close(): Promise<void>;
}

function refusalFor(error: unknown): Reply & { status: number } {
  const { code, message } = error as NodeJS.ErrnoException;
  if (error instanceof HttpError) return { status: error.status, body: { message } };
  if (code === "ENOENT" || code === "ENOTDIR") return { status: 404, body: { message: "There is no such file." } };
  if (error instanceof InputError || error instanceof URIError || code) return { status: 400, body: { message } };
  console.error(error);
  return { status: 500, body: { message } };
}

/** The path as it was sent. A URL parser would drop each ".." from it, and so hide what was asked for. */
function partsOf({ url = "/" }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, ...rest] = url.split("?");
  return { path, query: new URLSearchParams(rest.join("?")) };
}

async function answer(request: IncomingMessage, guard: Guard, routes: readonly Route[]): Promise<Reply> {
  const { path, query } = partsOf(request);
  guard.check(request, query);
  for (const [pattern, handlers] of routes) {
    const match = pattern.exec(path);
    if (!match || !Object.hasOwn(handlers, String(request.method))) continue;
    const parts = match.slice(1).map((part) => decodeURIComponent(part ?? ""));
    const reply = await handlers[String(request.method)]({ parts, query, body: await readBody(request) });
    return query.has("token")
      ? { ...reply, headers: { ...reply.headers, "set-cookie": guard.cookieFor(request) } }
      : reply;
  }
  throw new HttpError(404, `${request.method} ${path} is not served here.`);
}

function send(response: ServerResponse, { status = 200, body, type, headers }: Reply): void {
  response.writeHead(status, {
    "content-type": type?.startsWith("text/") ? `${type}; charset=utf-8` : (type ?? "application/json"),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
    ...headers,
  });
  response.end(type ? body : JSON.stringify(body));
}

/** `onQuit` is called when the user chooses File, Shut Down. */
export async function startServer(project: string, port: number | undefined, onQuit: () => void): Promise<LabServer> {
  const bundle = await bundleLab();
  const files = new ProjectFiles(project);
  const sessions = new Sessions(files);
  const server = createServer();
  const ownPort = await listen(server, port);
  const guard = new Guard();
  const quit = (): Reply => {
    setTimeout(onQuit, 100);
    return { body: {} };
  };
  const routes: Route[] = [
    ...contentsRoutes(files),
    ...sessions.routes(),
    ...preferenceRoutes(files, bundle.schemas),
    ...frontEndRoutes(bundle, guard.token),
    [/^\/api\/shutdown$/, { POST: quit }],
  ];
  server.on("request", async (request, response) =>
    send(response, await answer(request, guard, routes).catch(refusalFor)),
  );

  const sockets = new WebSocketServer({
    noServer: true,
    handleProtocols: (offered: Set<string>): string | false => offered.has(binaryProtocol) && binaryProtocol,
  });
  server.on("upgrade", (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    stream.on("error", () => {});
    try {
      const { path, query } = partsOf(request);
      guard.check(request, query);
      // JupyterLab listens for the server's events, of which there are none.
      const kernel =
        path === "/api/events/subscribe"
          ? undefined
          : sessions.kernel(/^\/api\/kernels\/([^/]+)\/channels$/.exec(path)?.[1]);
      sockets.handleUpgrade(request, stream, head, (socket) => {
        socket.on("error", () => socket.terminate());
        kernel?.attach(socket, query.get("session_id") || undefined);
      });
    } catch (error) {
      stream.end(`HTTP/1.1 ${refusalFor(error).status} Refused\r\nConnection: close\r\n\r\n`);
    }
  });
  return {
    origin: `http://${LOOPBACK}:${ownPort}`,
    guard,
    async close(): Promise<void> {
      server.close().closeAllConnections();
      for (const socket of sockets.clients) socket.terminate();
      await sessions.stopAll();
    },
  };
}
