import { FileError, maxFileDimension } from "../source.js";
import { isSpreadsheetError } from "./head.js";
import { LineReader, splitWords } from "./lines.js";
import { closingQuote, endOfLine, endOfRow } from "./quotes.js";

/** " " stands for any run of blanks. */
export type Separator = "\t" | ";" | "|" | "," | " ";

const QUOTE = 34;
const LONGEST_LINE = 100_000_000;

/** The lines of a table, without comments and blank lines. Only their places are kept, as there may be millions. */
export class TableLines {
  readonly path: string;
  /** The separator, if Excel's "sep=" line gives one. */
  readonly declared: Separator | undefined;
  /** The last line that was left out as a comment; 0 if there is none. */
  readonly lastComment: number = 0;
  /** The first line, past the start of the table, that is "": how pandas writes an empty cell in a single column. */
  readonly emptyCell: number | undefined;
  private readonly all: string;
  private readonly starts: number[] = [];
  private readonly numbers: number[] = [];
  /** By their starts, the ends of the rows that have a line break in a quoted cell. */
  private readonly longRows = new Map<number, number>();

  /** Until the separator is known, any may come before a quoted cell. `isRow` can claim a line that begins like a comment. */
  constructor(
    path: string,
    all: string,
    separator?: Separator,
    isRow: (text: string, line: number) => boolean = (): boolean => false,
  ) {
    this.path = path;
    this.all = all;
    const separators = separator === " " ? " \t" : (separator ?? "\t;|, ");
    for (const reader = new LineReader(path, all); reader.next(""); ) {
      const { start, number } = reader;
      const marked = /^\s*[#%]/.test(reader.text) && !isSpreadsheetError(reader.text);
      const end = !marked && reader.text.includes('"') ? endOfRow(all, start, separators) : start;
      if (end > start + reader.text.length) {
        reader.extendTo(end);
        this.longRows.set(start, end);
      }
      const { text } = reader;
      if (text.length > LONGEST_LINE) throw reader.error(`the line is past the limit of ${LONGEST_LINE / 1e6} MB.`);
      const declared = this.length === 0 ? /^"?sep=([\t;|,])"?\s*$/i.exec(text) : null;
      if (declared) this.declared = declared[1] as Separator;
      else if (marked && !isRow(text, number)) this.lastComment = number;
      else if (/[^\s,;|"]/.test(text)) {
        this.starts.push(start);
        // A few lines may be titles.
        if (this.numbers.push(number) > maxFileDimension + 100)
          throw reader.error(`the table is past the limit of ${maxFileDimension} rows.`);
      } else if (this.length > 0 && text.trim() === '""') this.emptyCell ??= number;
    }
  }

  get length(): number {
    return this.starts.length;
  }

  get hasQuotedBreaks(): boolean {
    return this.longRows.size > 0;
  }

  startOf(row: number): number {
    return this.starts[row];
  }

  numberOf(row: number): number {
    return this.numbers[row];
  }

  textOf(row: number): string {
    const start = this.starts[row];
    return this.all.slice(start, this.longRows.get(start) ?? endOfLine(this.all, start));
  }

  cellsOf(row: number, separator: Separator): string[] {
    const cells = splitCells(this.textOf(row), separator);
    if (cells && cells.length <= maxFileDimension + 1) return cells;
    const cause = cells
      ? `the row is past the limit of ${maxFileDimension} entries.`
      : "a quotation mark is not closed.";
    throw new FileError(this.path, this.numbers[row], cause);
  }
}

/** Judges from the last lines, since a title can hold anything. */
export function detectSeparator(lines: TableLines): Separator {
  const tail = Array.from({ length: Math.min(20, lines.length) }, (_, k) => {
    const text = lines.textOf(lines.length - 1 - k);
    const abridged = text.length > 10_000 ? text.slice(0, 10_000).replace(/"[^"]*"|".*$/gs, "_") + text.at(-1) : text;
    return abridged.replace(/"[^"]*"/g, "_").trim();
  });
  const numeric = tail.filter((text) => /\d[\s;|,]*$/.test(text) && !/^\D{4}/.test(text));
  const sample = (numeric.length > 0 ? numeric : tail.slice(0, 1)).join("\n");
  // MATLAB's habit of ending a row with a semicolon does not make that the separator.
  if (/;[^\n]/.test(sample)) return ";";
  if (sample.includes("|")) return "|";
  // A comma between digits, among blanks that separate numbers, is a decimal comma.
  const blanksSeparate = /[^\s,][^\S\n]+[^\s,]/.test(sample.replace(/(^|,)[^\d\s,+.−-][^,\t\n]*/gm, "$1"));
  if (sample.includes(",") && !blanksSeparate && !/;$/m.test(sample)) return ",";
  return sample.includes("\t") && !/\S +\S/.test(sample.replace(/^[^\t\n]*\t/gm, "")) ? "\t" : " ";
}

/** Splits a line that has quotation marks. A cell with text after its closing mark is taken as it stands. */
function splitQuoted(text: string, separator: string, most: number): string[] | undefined {
  const cells: string[] = [];
  for (let at = 0; at <= text.length && cells.length < most; ) {
    while (text.charCodeAt(at) === 32) at++;
    let close = -1;
    if (text.charCodeAt(at) === QUOTE) {
      close = closingQuote(text, at);
      if (close < 0) return undefined;
    }
    const next = text.indexOf(separator, Math.max(at, close));
    const end = next < 0 ? text.length : next;
    const quoted = close >= 0 && (end === close + 1 || text.slice(close + 1, end).trim() === "");
    const cell = quoted ? text.slice(at + 1, close) : text.slice(at, end);
    cells.push(quoted ? cell.replaceAll('""', '"') : cell);
    at = end + 1;
  }
  return cells;
}

/** Splits a line into trimmed cells, dropping empty ones at its end. Undefined if a quotation mark is not closed. */
export function splitCells(text: string, separator: Separator): string[] | undefined {
  const end = text.trimEnd();
  const body = separator !== ";" && end.endsWith(";") ? end.slice(0, -1) : end;
  const most = maxFileDimension + 2;
  let cells: string[] | undefined;
  if (body.includes('"')) cells = splitQuoted(separator === " " ? body.replaceAll("\t", " ") : body, separator, most);
  else cells = separator === " " ? splitWords(body) : body.split(separator, most);
  if (!cells || cells.length === most) return cells;
  for (let k = 0; k < cells.length; k++) cells[k] = cells[k].trim();
  while (cells.at(-1) === "") cells.pop();
  return cells;
}
