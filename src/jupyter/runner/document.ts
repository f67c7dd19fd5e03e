import { parseJson } from "../../io/json/syntax.js";
import { FileError, openSource } from "../../io/source.js";
import { decodeText } from "../../io/text/decode.js";

/** Text in a notebook file is one string or a list of lines. */
export type Text = string | string[];

export interface Output {
  output_type: string;
  name?: string;
  text?: Text;
  data?: Record<string, unknown>;
  metadata?: object;
  ename?: string;
  evalue?: string;
  traceback?: string[];
}

export interface NotebookCell {
  cell_type: string;
  source: Text;
  metadata?: { tags?: string[]; trusted?: boolean };
  /** Pasted images, by name and then by media type. */
  attachments?: Record<string, Record<string, unknown>>;
  outputs?: Output[];
  execution_count?: number | null;
}

export interface Notebook {
  cells: NotebookCell[];
  metadata?: { "lvi-lab"?: { claimsHeldFor?: string } };
}

export function joined(text: unknown): string {
  return Array.isArray(text) ? text.join("") : String(text ?? "");
}

export function readNotebook(path: string): Notebook {
  const notebook = parseJson(path, decodeText(openSource(path, console.warn))).value as Notebook;
  if (Array.isArray(notebook?.cells) && notebook.cells.every((cell) => typeof cell?.cell_type === "string"))
    return notebook;
  throw new FileError(path, undefined, "this is not a Jupyter notebook of format 4.");
}

/** As Jupyter writes it, but with each figure's specification on one line rather than thousands. */
export function formatNotebook(notebook: Notebook): string {
  const figures: string[] = [];
  const text = JSON.stringify(
    notebook,
    (key, value) => (key.endsWith("+json") ? `\0${figures.push(JSON.stringify(value)) - 1}` : value),
    1,
  );
  return `${text.replace(/(?<=\+json": )"\\u0000(\d+)"/g, (_, index) => figures[index])}\n`;
}
