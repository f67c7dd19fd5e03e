// Files as Jupyter's contents API describes them.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { accessSync, constants, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { formatNotebook, type Notebook } from "../runner/document.js";
import { HttpError, mediaTypeOf } from "./http.js";
import { openNotebook } from "./open-notebook.js";
import type { ProjectFiles } from "./project-files.js";

/** Past this, the browser would not cope. */
const MAX_OPENED = 200_000_000;

export interface ModelOptions {
  readonly content?: boolean;
  readonly hash?: boolean;
  readonly type?: string | null;
  readonly format?: string | null;
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** An entry that cannot be examined is left out, so that the rest can still be listed. */
function entriesOf(files: ProjectFiles, folder: string): object[] {
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    try {
      return files.holds(path) ? [modelOf(files, path)] : [];
    } catch {
      return [];
    }
  });
}

function contentOf(files: ProjectFiles, path: string, type: string, format: ModelOptions["format"]): object {
  if (type === "directory") return { format: "json", content: entriesOf(files, path) };
  if (type === "notebook") return { format: "json", content: openNotebook(path) };
  const bytes = readFileSync(path);
  if (format !== "base64" && isUtf8(bytes)) return { format: "text", content: bytes.toString() };
  if (format === "text") throw new HttpError(400, `${files.routeTo(path)} is not text in UTF-8.`);
  return { format: "base64", content: bytes.toString("base64") };
}

export function checkOpenable(path: string): void {
  const file = statSync(path);
  if (!file.isFile()) throw new HttpError(400, `${basename(path)} is not a file.`);
  if (file.size > MAX_OPENED)
    throw new HttpError(413, `${basename(path)} is past the limit of ${MAX_OPENED / 1e6} MB.`);
}

export function modelOf(files: ProjectFiles, path: string, options: ModelOptions = {}): object {
  const file = statSync(path);
  const isNotebook = options.type === "notebook" || (!options.type && path.endsWith(".ipynb"));
  const type = file.isDirectory() ? "directory" : isNotebook ? "notebook" : "file";
  const hashed = options.hash && type !== "directory";
  if (type !== "directory" && (options.content || hashed)) checkOpenable(path);
  return {
    ...{ name: path === files.root ? "" : basename(path), path: files.routeTo(path), type, writable: isWritable(path) },
    ...{ created: file.birthtime, last_modified: file.mtime, size: type === "directory" ? null : file.size },
    ...{ mimetype: type === "file" ? mediaTypeOf(path) : null, content: null, format: null },
    ...(hashed && { hash: createHash("sha256").update(readFileSync(path)).digest("hex"), hash_algorithm: "sha256" }),
    ...(options.content && contentOf(files, path, type, options.format)),
  };
}

/** The bytes of a model that is to be saved. */
export function bytesOf({ type, format, content }: Record<string, unknown>): Buffer {
  if (type !== "notebook" && typeof content === "string")
    return Buffer.from(content, format === "base64" ? "base64" : "utf8");
  const { cells, nbformat, metadata } = Object(content);
  const areCells =
    Array.isArray(cells) && cells.every((cell) => typeof cell?.cell_type === "string" && "source" in cell);
  if (type !== "notebook" || nbformat !== 4 || !metadata || !areCells)
    throw new HttpError(400, "This is neither text nor a notebook of format 4, so it was not saved.");
  return Buffer.from(formatNotebook(content as Notebook));
}
