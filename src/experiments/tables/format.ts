import { checkInteger, checkKeys, unknownName } from "../../input.js";
import { formatCsv } from "../../io/csv.js";
import { writeFile } from "../../io/write-file.js";
import { cellText, columnsOf, isMissing, type Row, type TableOptions } from "./cells.js";
import { latexNumber, latexText } from "./latex.js";

export type TableFormat = "csv" | "markdown" | "latex" | "html" | "text";

/** A table with its cells rounded to text. */
interface Grid {
  readonly header: readonly string[];
  readonly body: string[][];
  readonly numeric: boolean[];
  readonly caption: string | undefined;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function alignColumns(lines: (readonly string[])[], numeric: boolean[]): string[][] {
  const widths = numeric.map((_, k) => lines.reduce((widest, line) => Math.max(widest, line[k].length), 3));
  return lines.map((line) => line.map((text, k) => (numeric[k] ? text.padStart(widths[k]) : text.padEnd(widths[k]))));
}

function asText({ header, body, numeric, caption }: Grid): string[] {
  const printable = (line: readonly string[]): string[] => line.map((text) => text.replace(/\p{Cc}/gu, " "));
  const lines = alignColumns([header, ...body].map(printable), numeric).map((line) => line.join("  ").trimEnd());
  return caption ? [caption, ...lines] : lines;
}

function asMarkdown({ header, body, numeric, caption }: Grid): string[] {
  const escaped = (text: string): string => text.replace(/[\\`*_[\]<>|$~&#]/g, "\\$&").replace(/[\r\n]+/g, " ");
  const [top, ...rest] = alignColumns(
    [header, ...body].map((line) => line.map(escaped)),
    numeric,
  );
  const rule = top.map(({ length }, k) => `${"-".repeat(length - 1)}${numeric[k] ? ":" : "-"}`);
  return [...(caption ? [escaped(caption), ""] : []), ...[top, rule, ...rest].map((line) => `| ${line.join(" | ")} |`)];
}

function asLatex({ header, body, numeric, caption }: Grid): string[] {
  const line = (cells: string[]): string => `${cells.join(" & ")} \\\\`;
  const tabular = [
    `\\begin{tabular}{${numeric.map((right) => (right ? "r" : "l")).join("")}}`,
    "\\toprule",
    line(header.map(latexText)),
    "\\midrule",
    ...body.map((cells) => line(cells.map((text, k) => (numeric[k] ? latexNumber(text) : latexText(text))))),
    "\\bottomrule",
    "\\end{tabular}",
  ];
  return caption
    ? ["\\begin{table}", "\\centering", `\\caption{${latexText(caption)}}`, ...tabular, "\\end{table}"]
    : tabular;
}

function asHtml({ header, body, numeric, caption }: Grid): string[] {
  // Jupyter runs MathJax over HTML output, so a $ in a cell needs the classes that turn it off.
  const line = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((text, k) => `<${tag} style="text-align:${numeric[k] ? "right" : "left"}">${escapeHtml(text)}</${tag}>`).join("")}</tr>`;
  return [
    `<table class="tex2jax_ignore mathjax_ignore">${caption ? `<caption>${escapeHtml(caption)}</caption>` : ""}`,
    `<thead>${line(header, "th")}</thead><tbody>`,
    ...body.map((cells) => line(cells, "td")),
    "</tbody></table>",
  ];
}

const writers: Readonly<Record<string, (grid: Grid) => string[]>> = {
  markdown: asMarkdown,
  latex: asLatex,
  html: asHtml,
  text: asText,
};

/** Rows as a table. Text in the cells stays text in every format. LaTeX needs the booktabs package. */
export function formatTable(rows: readonly Row[], format: TableFormat, options: TableOptions = {}): string {
  checkKeys("option", options, ["columns", "digits", "caption"]);
  const { columns = columnsOf(rows), digits = 3, caption } = options;
  checkInteger("digits", digits, 1, 17);
  if (format === "csv") return formatCsv([columns, ...rows.map((row) => columns.map((column) => row[column]))]);
  if (!Object.hasOwn(writers, format)) throw unknownName("table format", format, ["csv", ...Object.keys(writers)]);
  const body = rows.map((row) => columns.map((column) => cellText(row[column], digits)));
  const numeric = columns.map((column) =>
    rows.every((row) => typeof row[column] === "number" || isMissing(row[column])),
  );
  return `${writers[format]({ header: columns, body, numeric, caption }).join("\n")}\n`;
}

/** Saves a table as `stem`.csv, `stem`.md and `stem`.tex. */
export function writeTable(stem: string, rows: readonly Row[], options: TableOptions = {}): void {
  writeFile(`${stem}.csv`, formatTable(rows, "csv", options));
  writeFile(`${stem}.md`, formatTable(rows, "markdown", options));
  writeFile(`${stem}.tex`, formatTable(rows, "latex", options));
}
