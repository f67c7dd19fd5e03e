import { checkKeys, InputError, show, unknownName } from "../input.js";
import { costOf, groupRows, hasFailed, spreadOf } from "./analysis.js";
import { cellOf, checkColumns, isMissing, type Mark, type MarkedRow, marks, type Row } from "./tables/cells.js";

export interface PivotOptions {
  /** The columns that name a row of the table; "instance" by default. */
  by?: string | readonly string[];
  /** Those that name a column of it; "variant" by default. */
  across?: string | readonly string[];
  /** What fills the cells; "products" by default. */
  value?: string;
  /** Which cell of each row is bold; "min" by default. */
  best?: "min" | "max" | "none";
  /** Makes one number of the runs in a cell, where a failure is infinite; the median by default. */
  combine?: (values: number[]) => number;
}

const senses: readonly string[] = ["min", "max", "none"];

/** A bare number would say nothing as a heading, and JavaScript would move it before the other keys. */
function headingOf(row: Row, across: readonly string[]): string {
  const named = across.filter((column) => !isMissing(cellOf(row, column)));
  const parts = named.map((column) => {
    const cell = cellOf(row, column);
    return typeof cell === "string" && !/^\d*$/.test(cell) ? cell : `${column}=${cell}`;
  });
  return parts.join(", ") || `no ${across.join(", ")}`;
}

/**
 * Runs as a table of problems by methods. A cell that failed is infinite, and one with no run is undefined.
 * The table writers show the best of each row in bold, and mark each failure with its status.
 */
export function pivot(rows: readonly Row[], options: PivotOptions = {}): Row[] {
  checkKeys("option", options, ["by", "across", "value", "best", "combine"]);
  const { value = "products", best = "min", combine = (values: number[]): number => spreadOf(values).median } = options;
  const [by, across] = [[options.by ?? "instance"].flat(), [options.across ?? "variant"].flat()];
  if (!senses.includes(best)) throw unknownName("choice of best", String(best), senses);
  checkColumns(rows, [...by, ...across, ...(rows.every(hasFailed) ? [] : [value])]);
  const wordy = rows.find((row) => typeof cellOf(row, value) !== "number" && !isMissing(cellOf(row, value)));
  if (wordy)
    throw new InputError(`The value must be a column of numbers, but ${value} holds ${show(cellOf(wordy, value))}.`);
  const headings = [...new Set(rows.map((row) => headingOf(row, across)))];
  const clash = headings.find((heading) => by.includes(heading));
  if (clash) throw new InputError(`Two columns of the table would be called ${show(clash)}. Rename one.`);

  // Where the greatest is best, a failure must sort below everything.
  const worst = best === "max" ? -Infinity : Infinity;
  return groupRows(rows, by).map((group): MarkedRow => {
    const known = group.filter((row) => hasFailed(row) || !isMissing(cellOf(row, value)));
    const cells = groupRows(known, across).map((runs) => ({
      heading: headingOf(runs[0], across),
      number: combine(runs.map((row) => (hasFailed(row) ? worst : costOf(row, value)))),
      failures: [...new Set(runs.filter(hasFailed).map(({ status }) => String(status)))],
    }));
    const finite = cells.map(({ number }) => number).filter(Number.isFinite);
    const winner = best === "none" || finite.length === 0 ? undefined : Math[best](...finite);
    return {
      ...Object.fromEntries([
        ...by.map((column) => [column, cellOf(group[0], column)]),
        ...headings.map((heading) => [heading, undefined]),
        ...cells.map(({ heading, number }) => [heading, number]),
      ]),
      [marks]: Object.fromEntries(
        cells.map(({ heading, number, failures }): [string, Mark] => [heading, { best: number === winner, failures }]),
      ),
    };
  });
}
