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
  id?: string;
  cell_type: string;
  source: Text;
  metadata?: { tags?: string[]; trusted?: boolean; [key: string]: unknown };
  /** Pasted images, by name and then by media type. */
  attachments?: Record<string, Record<string, unknown>>;
  outputs?: Output[];
  execution_count?: number | null;
}

export interface Notebook {
  cells: NotebookCell[];
  metadata?: {
    "lvi-lab"?: { claimsHeldFor?: string; ran?: { code: string; outputs: string } };
    [key: string]: unknown;
  };
}

export function joined(text: unknown): string {
  return Array.isArray(text) ? text.join("") : String(text ?? "");
}

export function codeCells({ cells }: Notebook): NotebookCell[] {
  return cells.filter((cell) => cell.cell_type === "code");
}

export function readNotebook(path: string): Notebook {
  const notebook = parseJson(path, decodeText(openSource(path, console.warn))).value as Notebook;
  if (Array.isArray(notebook?.cells) && notebook.cells.every((cell) => typeof cell?.cell_type === "string"))
    return notebook;
  throw new FileError(path, undefined, "this is not a Jupyter notebook of format 4.");
}

const jsonMediaType = /^application\/(.*\+)?json$/;
const linedMediaType = /^(text\/.*|application\/javascript|image\/svg\+xml)$/;
/** After each character that ends a line in Python. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: Python counts these separators too
const lineEnd = /(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/;

function mapValues(object: unknown, convert: (value: unknown, key: string) => unknown): unknown {
  if (typeof object !== "object" || object === null) return object;
  if (Array.isArray(object)) return object.map((value, k) => convert(value, String(k)));
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));
}

/** A copy in which each text that a file may hold as lines is in the form that `shape` gives it. */
function withTextAs(shape: (text: string) => Text, notebook: Notebook): Notebook {
  const isText = (value: unknown): boolean => [value].flat().every((line) => typeof line === "string");
  const ofText = (value: unknown): unknown => (isText(value) ? shape(joined(value)) : value);
  const ofBundle = (bundle: unknown): unknown =>
    mapValues(bundle, (value, type) => {
      if (linedMediaType.test(type)) return ofText(value);
      return isText(value) && !jsonMediaType.test(type) ? joined(value) : value;
    });
  const ofOutput = (output: unknown): unknown =>
    mapValues(output, (value, key) => (key === "text" ? ofText(value) : key === "data" ? ofBundle(value) : value));
  const ofCell = (cell: unknown): unknown =>
    mapValues(cell, (value, key) => {
      if (key === "source") return ofText(value);
      if (key === "outputs") return mapValues(value, ofOutput);
      return key === "attachments" ? mapValues(value, ofBundle) : value;
    });
  return { ...notebook, cells: notebook.cells.map(ofCell) as NotebookCell[] };
}

/** As a Jupyter server hands a notebook to its front end. */
export function withLinesJoined(notebook: Notebook): Notebook {
  return withTextAs(String, notebook);
}

/** Python turns to an exponent sooner than JavaScript does, and gives it two digits. */
function pythonNumber(value: number): string {
  if (value === 0 || !(Math.abs(value) < 1e-4)) return JSON.stringify(value);
  return value.toExponential().replace(/e-(\d)$/, "e-0$1");
}

/** As Python's json.dumps, with sorted keys and an indent of 1. */
function pythonJson(value: unknown, indent: string = ""): string {
  if (typeof value === "number") return pythonNumber(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = `${indent} `;
  const block = (open: string, items: readonly string[], close: string): string =>
    items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value))
    return block(
      "[",
      value.map((item) => pythonJson(item, inner)),
      "]",
    );
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    // The order of UTF-8 is that of code points.
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .map(([key, member]) => `${JSON.stringify(key)}: ${pythonJson(member, inner)}`);
  return block("{", members, "}");
}

/** Byte for byte as Python's nbformat writes it, so without the marks that hold only while a notebook is open. */
export function formatNotebook(notebook: Notebook): string {
  const omitting = (metadata: unknown, ...keys: string[]): unknown =>
    mapValues(metadata, (value, key) => (keys.includes(key) ? undefined : value));
  const { cells, metadata, ...rest } = withTextAs((text) => (text === "" ? [] : text.split(lineEnd)), notebook);
  return `${pythonJson({
    ...rest,
    cells: cells.map((cell) => ({ ...cell, metadata: omitting(cell.metadata, "trusted") })),
    metadata: omitting(metadata, "orig_nbformat", "orig_nbformat_minor", "signature"),
  })}\n`;
}
