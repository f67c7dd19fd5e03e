// Jupyter's contents API: open, save, create, copy, rename and delete.
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { isSameFile, writeBytes } from "../../io/write-file.js";
import { isInside } from "../../notebook/project.js";
import { kernelName } from "../protocol/kernel-spec.js";
import type { Notebook } from "../runner/document.js";
import { bytesOf, checkOpenable, modelOf } from "./file-model.js";
import { type Call, HttpError, mediaTypeOf, noContent, type Reply, type Route } from "./http.js";
import { isUnedited } from "./open-notebook.js";
import { isTaken, type ProjectFiles } from "./project-files.js";

/** As for any problem file. */
const MAX_UPLOAD = 500_000_000;

const emptyNotebook = {
  cells: [],
  metadata: { kernelspec: { display_name: "TypeScript (lvi-lab)", language: "typescript", name: kernelName } },
  nbformat: 4,
  nbformat_minor: 5,
};

function firstFree(pathFor: (count: number) => string): string {
  for (let count = 0; ; count++) if (!isTaken(pathFor(count))) return pathFor(count);
}

/** A notebook that was not edited keeps its file's bytes, whichever program wrote them. */
function saveWhole(path: string, model: Call["body"]): void {
  const bytes = bytesOf(model);
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  if (!(isFile && model.type === "notebook" && isUnedited(model.content as Notebook, path))) writeBytes(path, bytes);
}

class Contents {
  private readonly files: ProjectFiles;
  /** The pieces so far of each large upload. The file is written only when it is whole. */
  private readonly uploads = new Map<string, Buffer[]>();

  constructor(files: ProjectFiles) {
    this.files = files;
  }

  get({ parts: [route], query }: Call): Reply {
    const [type, format, content, hash] = ["type", "format", "content", "hash"].map((key) => query.get(key));
    const options = { type, format, content: content !== "0", hash: hash === "1" };
    return { body: modelOf(this.files, this.files.locate(route), options) };
  }

  save({ parts: [route], body }: Call): Reply {
    const path = this.files.locate(route);
    const status = existsSync(path) ? 200 : 201;
    if (body.type === "directory") mkdirSync(path, { recursive: true });
    else if (body.chunk === undefined) saveWhole(path, body);
    else if (!this.addPiece(path, body)) {
      const folder = modelOf(this.files, dirname(path));
      return { body: { ...folder, name: basename(path), path: route, type: "file" } };
    }
    return { status, body: modelOf(this.files, path) };
  }

  create({ parts: [route], body }: Call): Reply {
    const { copy_from, type, ext = type === "notebook" ? ".ipynb" : "" } = body;
    const free = (name: (count: number) => string): string =>
      firstFree((count) => this.files.locate(route, name(count)));
    let path: string;
    if (copy_from !== undefined) {
      const source = this.files.locate(copy_from);
      const ending = extname(source);
      const stem = basename(source, ending).replace(/-Copy\d*$/, "");
      path = free((count) => (count === 0 ? basename(source) : `${stem}-Copy${count}${ending}`));
      if (!statSync(source).isDirectory()) writeBytes(path, readFileSync(source));
      else if (isInside(source, path)) throw new HttpError(400, "A folder cannot be copied into itself.");
      else cpSync(source, path, { recursive: true, verbatimSymlinks: true });
    } else if (type === "directory") {
      path = free((count) => `Untitled Folder ${count || ""}`.trim());
      mkdirSync(path);
    } else {
      const isNotebook = ext === ".ipynb";
      path = free((count) => `${isNotebook ? "Untitled" : "untitled"}${count || ""}${ext}`);
      writeBytes(path, isNotebook ? bytesOf({ type: "notebook", content: emptyNotebook }) : Buffer.alloc(0));
    }
    return { status: 201, body: modelOf(this.files, path) };
  }

  rename({ parts: [route], body }: Call): Reply {
    const [from, to] = [this.locateMovable(route), this.files.locate(body.path)];
    // Where names ignore case, a file is in the way of its own new spelling.
    const isRespelt = from.toLowerCase() === to.toLowerCase() && isSameFile(from, to);
    if (isTaken(to) && !isRespelt) throw new HttpError(409, `File already exists: ${body.path}`);
    renameSync(from, to);
    this.moveCheckpoint(from, to);
    return { body: modelOf(this.files, to) };
  }

  /** Moves to the trash. Only what is in the trash already is deleted for good. */
  remove({ parts: [route] }: Call): Reply {
    const path = this.locateMovable(route);
    const trash = this.files.locateOwn("trash");
    if (isInside(trash, path)) rmSync(path, { recursive: true });
    else {
      const moment = new Date().toISOString().slice(0, 19).replaceAll(":", "-");
      const target = firstFree((count) => join(trash, count ? `${moment}-${count}` : moment, this.files.routeTo(path)));
      mkdirSync(dirname(target), { recursive: true });
      renameSync(path, target);
      this.moveCheckpoint(path, target);
      console.log(`Moved ${route} to ${this.files.routeTo(target)}`);
    }
    return noContent;
  }

  /** A page or a picture of the project's is shown with no scripts, and with no access to the lab. */
  download({ parts: [route], query }: Call): Reply {
    const path = this.files.locate(route);
    checkOpenable(path);
    const type = mediaTypeOf(path);
    const headers = { "content-security-policy": "sandbox; frame-ancestors 'self'" };
    const attachment =
      query.has("download") || type === "application/pdf" ? { "content-disposition": "attachment" } : undefined;
    return {
      body: readFileSync(path),
      type: type === "text/javascript" ? "text/plain" : type,
      headers: { ...headers, ...attachment },
    };
  }

  /** The copy that "Revert to Checkpoint" goes back to, where Jupyter keeps it. */
  checkpointOf(route: string): string {
    const path = this.files.locate(route);
    const name = `${basename(path, extname(path))}-checkpoint${extname(path)}`;
    return this.files.locate(this.files.routeTo(dirname(path)), ".ipynb_checkpoints", name);
  }

  private moveCheckpoint(from: string, to: string): void {
    const [old, moved] = [from, to].map((path) => this.checkpointOf(this.files.routeTo(path)));
    if (!existsSync(old)) return;
    mkdirSync(dirname(moved), { recursive: true });
    renameSync(old, moved);
  }

  private locateMovable(route: string): string {
    const path = this.files.locate(route);
    if (path === this.files.root || path === this.files.locateOwn())
      throw new HttpError(400, "This folder has to stay.");
    if (!isTaken(path)) throw new HttpError(404, `There is no ${route}.`);
    return path;
  }

  /** Pieces count from 1, and the last is −1. Returns whether that was the last. */
  private addPiece(path: string, body: Call["body"]): boolean {
    const pieces = body.chunk === 1 ? [] : this.uploads.get(path);
    this.uploads.delete(path);
    if (!pieces || (body.chunk !== -1 && body.chunk !== pieces.length + 1))
      throw new HttpError(400, "A piece of the upload is missing. Upload the file again.");
    pieces.push(bytesOf(body));
    if (pieces.reduce((size, piece) => size + piece.length, 0) > MAX_UPLOAD)
      throw new HttpError(413, `This is past the limit of ${MAX_UPLOAD / 1e6} MB.`);
    if (body.chunk === -1) writeBytes(path, Buffer.concat(pieces));
    else this.uploads.set(path, pieces);
    return body.chunk === -1;
  }
}

export function contentsRoutes(files: ProjectFiles): Route[] {
  const contents = new Contents(files);
  const describe = (checkpoint: string): object => ({ id: "checkpoint", last_modified: statSync(checkpoint).mtime });
  const checkpoints = {
    GET: ({ parts: [route] }: Call): Reply => ({
      body: [contents.checkpointOf(route)].filter(existsSync).map(describe),
    }),
    POST({ parts: [route] }: Call): Reply {
      writeBytes(contents.checkpointOf(route), readFileSync(files.locate(route)));
      return { status: 201, body: describe(contents.checkpointOf(route)) };
    },
  };
  const checkpoint = {
    POST({ parts: [route] }: Call): Reply {
      writeBytes(files.locate(route), readFileSync(contents.checkpointOf(route)));
      return noContent;
    },
    DELETE({ parts: [route] }: Call): Reply {
      rmSync(contents.checkpointOf(route));
      return noContent;
    },
  };
  const ofFiles = {
    GET: (call: Call): Reply => contents.get(call),
    PUT: (call: Call): Reply => contents.save(call),
    POST: (call: Call): Reply => contents.create(call),
    PATCH: (call: Call): Reply => contents.rename(call),
    DELETE: (call: Call): Reply => contents.remove(call),
  };
  // A folder of the user's may itself be called "checkpoints".
  const isCheckpoints = (route: string): boolean =>
    statSync(files.locate(route), { throwIfNoEntry: false })?.isFile() === true;
  const either =
    (method: "GET" | "POST") =>
    (call: Call): Reply =>
      isCheckpoints(call.parts[0])
        ? checkpoints[method](call)
        : ofFiles[method]({ ...call, parts: [`${call.parts[0]}/checkpoints`] });
  return [
    [/^\/api\/contents\/(.+)\/checkpoints\/checkpoint$/, checkpoint],
    [/^\/api\/contents\/(.+)\/checkpoints$/, { GET: either("GET"), POST: either("POST") }],
    [/^\/api\/contents\/?(.*)$/, ofFiles],
    [/^\/files\/(.+)$/, { GET: (call: Call): Reply => contents.download(call) }],
  ];
}
