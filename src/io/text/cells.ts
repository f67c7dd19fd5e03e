import { parse } from "csv-parse/sync";
import { FileError } from "../source.js";
import { LineReader, splitWords } from "./lines.js";

export interface Row {
  readonly line: number;
  readonly cells: string[];
}

/** " " stands for any run of blanks. */
export type Separator = "\t" | ";" | "|" | "," | " ";

/** The lines of a table, without comments and blank lines, and the separator if Excel's "sep=" line gives one. */
export function tableLines(path: string, text: string): { lines: [number, string][]; declared?: Separator } {
  const reader = new LineReader(path, text);
  const lines: [number, string][] = [];
  while (reader.next("%")) {
    // A line of a spreadsheet's errors, such as #N/A or #DIV/0!, is data gone wrong and no comment.
    const comment = /^\s*#(?![A-Z/0]+[!?]|N\/A)/.test(reader.text);
    if (!comment && /[^\s,;|"]/.test(reader.text)) lines.push([reader.number, reader.text]);
  }
  const declared = /^"?sep=([\t;|,])"?\s*$/i.exec(lines[0]?.[1] ?? "")?.[1] as Separator | undefined;
  return declared ? { lines: lines.slice(1), declared } : { lines };
}

/** Judges from the last lines, since a title can hold anything. */
export function detectSeparator(lines: [number, string][]): Separator {
  const tail = lines.slice(-20).map(([, text]) => text.replace(/"[^"]*"/g, "_").trim());
  const numeric = tail.filter((text) => /\d[\s;|,]*$/.test(text) && !/^\D{4}/.test(text));
  const sample = (numeric.length > 0 ? numeric : tail.slice(-1)).join("\n");
  // MATLAB's habit of ending a row with a semicolon does not make that the separator.
  if (/;[^\n]/.test(sample)) return ";";
  if (sample.includes("|")) return "|";
  // A comma between digits, among blanks that separate numbers, is a decimal comma.
  const blanksSeparate = /[^\s,][^\S\n]+[^\s,]/.test(sample.replace(/^[^\d\n+.−-][^,\t\n]*/gm, ""));
  if (sample.includes(",") && !blanksSeparate && !/;$/m.test(sample)) return ",";
  return sample.includes("\t") && !/\S +\S/.test(sample.replace(/^[^\t\n]*\t/gm, "")) ? "\t" : " ";
}

/** Splits a line into trimmed cells, dropping empty ones at its end. */
export function splitCells(path: string, [line, text]: [number, string], separator: Separator): Row {
  const body = separator === ";" ? text : text.replace(/;\s*$/, "");
  let cells: string[];
  if (!body.includes('"')) cells = separator === " " ? splitWords(body) : body.split(separator);
  else {
    try {
      const options = { delimiter: separator, relax_quotes: true, trim: separator !== " " && separator !== "\t" };
      cells = parse(separator === " " ? splitWords(body).join(" ") : body, options)[0];
    } catch {
      throw new FileError(path, line, "a quotation mark is not closed, or has text after it.");
    }
  }
  for (let k = 0; k < cells.length; k++) cells[k] = cells[k].trim();
  while (cells.at(-1) === "") cells.pop();
  return { line, cells };
}
