import { unknownName } from "../../input.js";

export type Cell = string | number | boolean | null | undefined;
export type Row = Readonly<Record<string, Cell>>;

export interface TableOptions {
  /** Which columns to show, in order. By default all, in the order in which they first appear. */
  columns?: readonly string[];
  /** Significant digits of numbers that are not whole; 3 by default. CSV always keeps every digit. */
  digits?: number;
  caption?: string;
  /** What to print above a column in place of its name. In these, `$…$` is mathematics. CSV keeps the names. */
  headings?: Readonly<Record<string, string>>;
  /** Makes `$…$` mathematics in the caption, and in the names and cells of these columns, or of all. */
  math?: boolean | readonly string[];
  /** For LaTeX's \ref. `writeTable` makes one from the file's name: tab:name. */
  label?: string;
  /** The columns that every block repeats when LaTeX splits a wide table. By default the first, which name the rows. */
  repeat?: readonly string[];
  /** The millimetres that LaTeX may fill, as 88 for a journal's column. By default the text width of an A4 article. */
  width?: number;
}

/** How a cell stands out: as the best of its row, or by the statuses of the runs behind it that failed. */
export interface Mark {
  readonly best: boolean;
  readonly failures: readonly string[];
}

/** The key of a row's marks, by column. A symbol is copied with the row, and is never taken for a column. */
export const marks: unique symbol = Symbol("marks");
export type MarkedRow = Row & { readonly [marks]?: Readonly<Record<string, Mark>> };

/** A row that lacks a column such as "constructor" has no cell there, whatever every object inherits. */
export function cellOf(row: Row, column: string): Cell {
  return column in Object.prototype && !Object.hasOwn(row, column) ? undefined : row[column];
}

export function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set<string>();
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return [...columns];
}

export function checkColumns(rows: readonly Row[], wanted: readonly string[]): void {
  const columns = columnsOf(rows);
  for (const column of wanted)
    if (rows.length > 0 && !columns.includes(column)) throw unknownName("column", column, columns);
}

export function isMissing(cell: Cell): boolean {
  return cell === null || cell === undefined || Number.isNaN(cell);
}

/** A cell as a reader sees it. */
export function cellText(cell: Cell, digits: number): string {
  if (isMissing(cell)) return "";
  if (typeof cell !== "number") return String(cell);
  const size = Math.abs(cell);
  if (size === Infinity) return cell > 0 ? "∞" : "-∞";
  if (size !== 0 && (size < 1e-3 || size >= 1e9)) return cell.toExponential(digits - 1).replace("e+", "e");
  if (Number.isInteger(cell) || size >= 10 ** digits - 0.5) return cell.toFixed(0);
  // A short number such as τ = 0.5 is exact, and trailing zeros would say otherwise.
  return Number(cell.toPrecision(digits)) === cell ? String(cell) : cell.toPrecision(digits);
}
