import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeFile } from "../../io/write-file.js";
import { formatNotebook, joined, type Notebook, type Output, readNotebook } from "./document.js";
import { KernelClient, type Message } from "./kernel-client.js";

export interface RunOptions {
  /** The folder of results. */
  readonly results: string;
  readonly onCell?: (done: number, total: number) => void;
  readonly signal?: AbortSignal;
}

/** A cell did not run to its end. The message has the notebook, the cell and the error. */
export class CellFailure extends Error {}

/** Applies one message to a cell's outputs. `displays` holds the outputs that later messages may replace. */
function collect(
  outputs: Output[],
  displays: Map<string, Output>,
  { type, content: { transient, ...content } }: Message,
): void {
  const last = outputs.at(-1);
  if (type === "update_display_data") Object.assign(displays.get(transient?.display_id ?? "") ?? {}, content);
  else if (type === "stream" && last && last.name === content.name)
    last.text = joined(last.text) + joined(content.text);
  else {
    const output = { output_type: type, ...content };
    outputs.push(output);
    if (transient?.display_id) displays.set(transient.display_id, output);
  }
}

async function runCells(
  path: string,
  notebook: Notebook,
  kernel: KernelClient,
  onCell: RunOptions["onCell"],
): Promise<void> {
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
  const displays = new Map<string, Output>();
  for (const [k, cell] of cells.entries()) {
    onCell?.(k, cells.length);
    const outputs: Output[] = [];
    const source = joined(cell.source);
    const ending = await kernel
      .execute(source, (message) => collect(outputs, displays, message))
      .catch((error: Error) => error);
    if (ending !== true) {
      // tslab prints a cell's error, and sends no output of the error type.
      const printed = outputs.filter(({ name }) => name === "stderr").map(({ text }) => joined(text));
      const place = `${path}, cell ${notebook.cells.indexOf(cell) + 1} (code cell ${k + 1})`;
      throw new CellFailure(
        `${place} failed:\n\n${source.replace(/^/gm, "    ")}\n\n${printed.join("")}${ending ? ending.message : ""}`,
      );
    }
    Object.assign(cell, { outputs, execution_count: k + 1 });
  }
  onCell?.(cells.length, cells.length);
}

/** Moves each file into place. Files that the run did not write, such as a user's own, are left alone. */
function publish(staging: string, results: string): void {
  mkdirSync(results, { recursive: true });
  for (const entry of readdirSync(staging, { withFileTypes: true })) {
    (entry.isDirectory() ? publish : renameSync)(join(staging, entry.name), join(results, entry.name));
  }
}

/** Executes a notebook on a new kernel. Its file and its results change only if every cell succeeds. */
export async function executeNotebook(path: string, { results, onCell, signal }: RunOptions): Promise<Notebook> {
  const notebook = readNotebook(path);
  mkdirSync(results, { recursive: true });
  const staging = mkdtempSync(join(results, ".staging-"));
  try {
    const env = { ...process.env, LVI_RESULTS: staging };
    await KernelClient.use(dirname(path), env, signal, (kernel) => runCells(path, notebook, kernel, onCell));
    publish(staging, results);
    writeFile(path, formatNotebook(notebook));
    return notebook;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
