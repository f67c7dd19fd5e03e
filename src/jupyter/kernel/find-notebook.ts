// Jupyter's protocol does not tell a kernel which notebook it serves, so each front end is asked in its own way.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type Message, notebookKey } from "../protocol/wire.js";

/** VS Code's id for a cell is an address with the file in it. */
function fromCellId({ cellId }: Message["metadata"]): string | undefined {
  const [, path] = /^vscode-notebook-cell:(?:\/\/[^/]*)?(\/[^#]*\.ipynb)/.exec(String(cellId)) ?? [];
  return path && fileURLToPath(`file://${path}`);
}

/** The Jupyter server that started this kernel lists its sessions, and has left its address beside our connection file. */
async function fromServer(connectionFile: string): Promise<string | undefined> {
  const file = ["jpserver", "nbserver"]
    .map((kind) => join(dirname(connectionFile), `${kind}-${process.env.JPY_PARENT_PID ?? process.ppid}.json`))
    .find(existsSync);
  if (!file) return undefined;
  const { port, base_url, token, root_dir, notebook_dir } = JSON.parse(readFileSync(file, "utf8"));
  const response = await fetch(`http://localhost:${port}${base_url}api/sessions`, {
    headers: { authorization: `token ${token}` },
    signal: AbortSignal.timeout(1500),
  });
  const sessions: { path: string; kernel: { id: string } }[] = await response.json();
  const own = sessions.find(({ kernel }) => basename(connectionFile).includes(kernel.id));
  return own && join(root_dir ?? notebook_dir, own.path);
}

/** The notebooks in the working folder that hold a cell with this code. */
function notebooksHolding(code: unknown): string[] {
  const holds = (file: string): boolean => {
    const { cells } = JSON.parse(readFileSync(file, "utf8")) as { cells: { source: string | string[] }[] };
    return cells.some(({ source }) => [source].flat().join("") === code);
  };
  return readdirSync(".").filter((file) => file.endsWith(".ipynb") && attempt(() => holds(file)));
}

/** nbconvert and its like say nothing. Of a notebook and its copy, the one that runs is on their command line. */
function fromContents(code: unknown): string | undefined {
  let files = notebooksHolding(code);
  if (files.length > 1) {
    const command =
      attempt(() => readFileSync(`/proc/${process.ppid}/cmdline`, "utf8")) ??
      spawnSync("ps", ["-o", "args=", "-p", String(process.ppid)], { encoding: "utf8" }).stdout;
    const words = `${command}\0`.replace(/[\0/\s]/g, " ");
    files = files.filter((file) => words.includes(` ${file} `));
  }
  return files.length === 1 ? resolve(files[0]) : undefined;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export class NotebookFinder {
  private readonly connectionFile: string;
  private found: string | undefined;

  constructor(connectionFile: string) {
    this.connectionFile = connectionFile;
  }

  /** Asked for every cell, because a notebook can be renamed while its kernel lives. */
  async find({ metadata, content }: Message): Promise<string | undefined> {
    const named = process.env.JPY_SESSION_NAME;
    const fromEnvironment = named && [named, basename(named)].map((path) => resolve(path)).find(existsSync);
    this.found =
      (metadata[notebookKey] as string | undefined) ??
      attempt(() => fromCellId(metadata)) ??
      (await fromServer(this.connectionFile).catch(() => undefined)) ??
      this.found ??
      (fromEnvironment || attempt(() => fromContents(content.code)));
    return this.found?.endsWith(".ipynb") ? this.found : undefined;
  }
}
