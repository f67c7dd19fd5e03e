// danfo's own writers lose data (toCSV does not quote commas, print cuts off exponents), so frames are turned back
// into rows to be shown and saved. Loading it also prints a TensorFlow banner that means nothing here.
import { createRequire } from "node:module";
import type { DataFrame } from "danfojs-node";
import { columnsOf, type Row } from "../experiments/tables/cells.js";

function load(): typeof import("danfojs-node") {
  const { warn } = console;
  console.warn = (): void => {};
  try {
    return createRequire(import.meta.url)("danfojs-node");
  } finally {
    console.warn = warn;
  }
}

/** Rows as a danfo DataFrame. A missing cell is NaN. */
export function frame(rows: readonly Row[]): DataFrame {
  const columns = columnsOf(rows);
  const values = rows.map((row) => columns.map((column) => row[column] ?? Number.NaN));
  const danfo = load();
  return rows.length === 0 ? new danfo.DataFrame() : new danfo.DataFrame(values, { columns });
}

export function rowsOf({ columns, values }: DataFrame): Row[] {
  return (values as unknown[][]).map(
    (cells) => Object.fromEntries(columns.map((column, k) => [column, cells[k]])) as Row,
  );
}
