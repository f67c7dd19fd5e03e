import { basename } from "node:path";
import { checkKeys, unknownName } from "../../input.js";
import { formatCsv } from "../../io/csv.js";
import { writeFiles } from "../../io/write-file.js";
import { cellOf, columnsOf, type Row, type TableOptions } from "./cells.js";
import { type Entry, type Grid, gridOf, plain, type Span } from "./grid.js";
import { asLatex } from "./latex/table.js";

export type TableFormat = "csv" | "markdown" | "latex" | "html" | "text";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The headings and then each row, with every column padded to one width. */
function alignedLines({ columns, length }: Grid, write: (entry: Entry) => string): string[][] {
  const padded = columns.map(({ heading, cells, numeric }) => {
    const texts = [heading, ...cells].map(write);
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), 3);
    return texts.map((text) => (numeric ? text.padStart(width) : text.padEnd(width)));
  });
  return Array.from({ length: length + 1 }, (_, k) => padded.map((texts) => texts[k]));
}

function asText(grid: Grid): string[] {
  const write = ({ spans, bold, signs = "" }: Entry): string => {
    const text = spans.map((span) => span.text.replace(/\p{Cc}/gu, " ")).join("");
    return `${bold ? `*${text}*` : text}${signs}`;
  };
  return [
    ...(grid.caption ? [write(grid.caption)] : []),
    ...alignedLines(grid, write).map((line) => line.join("  ").trimEnd()),
    ...(grid.note ? [grid.note] : []),
  ];
}

function asMarkdown(grid: Grid): string[] {
  // A bar ends a cell even within mathematics.
  const writeSpan = ({ text, math }: Span): string =>
    math
      ? `$${text.replaceAll("\\|", "\\Vert{}").replaceAll("|", "\\vert{}")}$`
      : text.replace(/[\\`*_[\]<>|$~&#]/g, "\\$&").replace(/[\r\n]+/g, " ");
  const write = ({ spans, bold, signs = "" }: Entry): string => {
    const text = spans.map(writeSpan).join("");
    return `${bold ? `**${text}**` : text}${signs}`;
  };
  const [top, ...rest] = alignedLines(grid, write);
  const rule = top.map(({ length }, k) => `${"-".repeat(length - 1)}${grid.columns[k].numeric ? ":" : "-"}`);
  return [
    ...(grid.caption ? [write(grid.caption), ""] : []),
    ...[top, rule, ...rest].map((line) => `| ${line.join(" | ")} |`),
    ...(grid.note ? ["", write(plain(grid.note))] : []),
  ];
}

function asHtml({ columns, length, caption, note }: Grid): string[] {
  // Jupyter typesets the mathematics in HTML output, so a $ in plain text needs the classes that turn that off.
  const writeSpan = ({ text, math }: Span): string => {
    if (math) return `<span class="math">\\(${escapeHtml(text)}\\)</span>`;
    return /[$\\]/.test(text)
      ? `<span class="tex2jax_ignore mathjax_ignore">${escapeHtml(text)}</span>`
      : escapeHtml(text);
  };
  const write = ({ spans, bold, signs }: Entry): string => {
    const text = spans.map(writeSpan).join("");
    return `${bold ? `<b>${text}</b>` : text}${signs ? `<sup>${signs}</sup>` : ""}`;
  };
  const line = (entries: readonly Entry[], tag: string): string => {
    const cells = entries.map((entry, k) => {
      const style = `text-align:${columns[k].numeric ? "right" : "left"}${entry.number ? ";white-space:nowrap" : ""}`;
      return `<${tag} style="${style}">${write(entry)}</${tag}>`;
    });
    return `<tr>${cells.join("")}</tr>`;
  };
  const headings = columns.map(({ heading }) => heading);
  const body = Array.from({ length }, (_, k) => columns.map(({ cells }) => cells[k]));
  const foot = `<tfoot><tr><td colspan="${columns.length}" style="text-align:left">${write(plain(note))}</td></tr></tfoot>`;
  return [
    `<table>${caption ? `<caption>${write(caption)}</caption>` : ""}`,
    `<thead>${line(headings, "th")}</thead><tbody>`,
    ...body.map((entries) => line(entries, "td")),
    `</tbody>${note ? foot : ""}</table>`,
  ];
}

const writers: Readonly<Record<string, (grid: Grid, options: TableOptions) => string[]>> = {
  markdown: asMarkdown,
  latex: asLatex,
  html: asHtml,
  text: asText,
};

/** Rows as a table. Text in the cells stays text in every format. LaTeX needs booktabs, longtable, array and amssymb. */
export function formatTable(rows: readonly Row[], format: TableFormat, options: TableOptions = {}): string {
  checkKeys("option", options, ["columns", "digits", "caption", "headings", "math", "label", "repeat", "width"]);
  if (format === "csv") {
    const { columns = columnsOf(rows) } = options;
    return formatCsv([columns, ...rows.map((row) => columns.map((column) => cellOf(row, column)))]);
  }
  if (!Object.hasOwn(writers, format)) throw unknownName("table format", format, ["csv", ...Object.keys(writers)]);
  return `${writers[format](gridOf(rows, options), options).join("\n")}\n`;
}

/** Saves a table as `stem`.csv, `stem`.md and `stem`.tex. */
export function writeTable(stem: string, rows: readonly Row[], options: TableOptions = {}): void {
  const label = options.label ?? `tab:${basename(stem).replace(/[^\p{L}\p{N}._-]+/gu, "-")}`;
  writeFiles([
    [`${stem}.csv`, formatTable(rows, "csv", options)],
    [`${stem}.md`, formatTable(rows, "markdown", options)],
    [`${stem}.tex`, formatTable(rows, "latex", { ...options, label })],
  ]);
}
