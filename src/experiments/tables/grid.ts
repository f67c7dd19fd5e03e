import { checkInteger, InputError, show, unknownName } from "../../input.js";
import { cellOf, cellText, columnsOf, isMissing, type MarkedRow, marks, type TableOptions } from "./cells.js";

/** A stretch of plain text, or of mathematics in TeX. */
export interface Span {
  readonly text: string;
  readonly math: boolean;
}

/** A cell as a reader sees it, in no format yet. */
export interface Entry {
  readonly spans: readonly Span[];
  /** Whether the one span is a rounded number. */
  readonly number?: boolean;
  readonly bold?: boolean;
  /** The signs, such as †, that the note explains. */
  readonly signs?: string;
}

export interface Column {
  readonly name: string;
  readonly numeric: boolean;
  readonly heading: Entry;
  readonly cells: readonly Entry[];
}

/** What every format but CSV is written from. */
export interface Grid {
  readonly columns: readonly Column[];
  readonly length: number;
  readonly caption: Entry | undefined;
  readonly note: string;
}

export function plain(text: string): Entry {
  return { spans: [{ text, math: false }] };
}

function checkBraces(tex: string): string {
  let depth = 0;
  for (const brace of tex.replace(/\\./g, "").match(/[{}]/g) ?? []) {
    depth += brace === "{" ? 1 : -1;
    if (depth < 0) break;
  }
  if (depth !== 0) throw new InputError(`The braces do not match in the mathematics ${show(tex)}.`);
  return tex;
}

/** Text in which `$…$` is mathematics, and `\$` a dollar. So is a `$` with no partner, or as in "$5 to $6". */
function withMath(source: string): Entry {
  const parts = source.replace(/\p{Cc}/gu, " ").split(/(?<!\\)\$(?! )((?:\\.|[^\\$])+)(?<! )\$(?!\d)/);
  const spans = parts.map((text, k) =>
    k % 2 === 0 ? { text: text.replaceAll("\\$", "$"), math: false } : { text: checkBraces(text), math: true },
  );
  return { spans: spans.filter(({ text }) => text !== "") };
}

const SIGNS = "†‡§¶";

/** Gives each status of a failure a sign, in the order in which they are met. */
function signsOf(rows: readonly MarkedRow[], columns: readonly string[]): Map<string, string> {
  const statuses = new Set(rows.flatMap((row) => columns.flatMap((column) => row[marks]?.[column]?.failures ?? [])));
  return new Map(
    [...statuses].map((status, k) => [status, SIGNS[k % SIGNS.length].repeat(1 + Math.floor(k / SIGNS.length))]),
  );
}

export function gridOf(rows: readonly MarkedRow[], options: TableOptions): Grid {
  const { columns: names = columnsOf(rows), digits = 3, caption, headings = {}, math = false, repeat = [] } = options;
  checkInteger("digits", digits, 1, 17);
  const mathColumns = typeof math === "boolean" ? (math ? names : []) : math;
  for (const name of [...Object.keys(headings), ...mathColumns, ...repeat])
    if (rows.length > 0 && !names.includes(name)) throw unknownName("column", name, names);
  const signs = signsOf(rows, names);
  let partlyFailed = false;

  const columns = names.map((name): Column => {
    const read = mathColumns.includes(name) ? withMath : plain;
    const cells = rows.map((row): Entry => {
      const cell = cellOf(row, name);
      if (typeof cell !== "number") return read(cellText(cell, digits));
      const { best = false, failures = [] } = row[marks]?.[name] ?? {};
      const own = failures.map((status) => signs.get(status)).join(",");
      if (own && !Number.isFinite(cell)) return { ...plain("–"), signs: own };
      partlyFailed ||= own !== "";
      return { ...plain(cellText(cell, digits)), number: true, bold: best, signs: own };
    });
    const numeric = rows.every((row) => typeof cellOf(row, name) === "number" || isMissing(cellOf(row, name)));
    return { name, numeric, heading: Object.hasOwn(headings, name) ? withMath(headings[name]) : read(name), cells };
  });
  const legend = [...signs].map(([status, sign]) => `${sign} ${status}`).join(", ");
  return {
    columns,
    length: rows.length,
    caption: caption ? (math ? withMath : plain)(caption) : undefined,
    note: legend && `Not solved: ${legend}.${partlyFailed ? " Beside a number: in some of its runs." : ""}`,
  };
}
