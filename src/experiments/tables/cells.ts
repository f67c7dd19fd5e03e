export type Cell = string | number | boolean | null | undefined;
export type Row = Readonly<Record<string, Cell>>;

export interface TableOptions {
  /** Which columns to show, in order. By default all, in the order in which they first appear. */
  columns?: readonly string[];
  /** Significant digits of numbers that are not whole; 3 by default. CSV always keeps every digit. */
  digits?: number;
  caption?: string;
}

export function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set<string>();
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return [...columns];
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
