import { show } from "../../input.js";
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import type { TableOptions } from "../options.js";
import { Allowance, type Expectation, FileError, type Source } from "../source.js";
import { detectSeparator, type Separator, splitCells, TableLines } from "./cells.js";
import { DecimalMarks, isColumnOfDecimals } from "./decimal-mark.js";
import { findHead, type Head, isCount, isMissing, isNumber } from "./head.js";

/** The numbers of a text table. pandas writes labels that are numbers too, and only the problem's sizes can tell. */
export interface Table {
  readonly matrix: DenseMatrix;
  readonly rowLabels?: string[];
  /** The header, which may have more or fewer cells than there are columns. */
  readonly columnLabels?: string[];
  /** The header is words between blanks, as a title is. */
  readonly mayHaveTitle: boolean;
  /** The line at which the numbers begin, if a title or a header came first. */
  readonly firstLine?: number;
  /** The first row is 0, 1, 2, … and no other header came before it. */
  readonly mayHaveHeader: boolean;
  /** The first column may be an index: it counts from 0 or 1, or has a heading and whole numbers that all differ. */
  readonly index?: "counts" | "identifiers";
  /** For a single number: how many entries the file has room for, if blank lines and empty cells are entries. */
  readonly room?: number;
}

/** Where a quoted cell begins depends on the separator, which is itself judged from the lines. */
function linesOf(path: string, text: string): TableLines {
  const tentative = new TableLines(path, text);
  if (!tentative.hasQuotedBreaks) return tentative;
  return new TableLines(path, text, tentative.declared ?? detectSeparator(tentative));
}

function chooseSeparator(source: Source, lines: TableLines, { decimal }: TableOptions, vector: boolean): Separator {
  if (lines.declared) return lines.declared;
  const separator = detectSeparator(lines);
  if (separator !== ",") return separator;
  return (decimal ? decimal === "comma" : vector && isColumnOfDecimals(source, lines)) ? "\t" : ",";
}

/** In a table with labels, a line such as "# trucks,1,0" that has the shape of its rows is one of them. */
function withMarkedRows(
  { path, warn }: Source,
  text: string,
  lines: TableLines,
  separator: Separator,
  head: Head,
): TableLines {
  const last = lines.cellsOf(lines.length - 1, separator);
  const onlyHeader = !last.some(isNumber);
  const top = onlyHeader ? lines.length : head.length;
  const after = top === 0 ? 0 : lines.numberOf(top - 1);
  if (!(head.labelled || onlyHeader) || lines.lastComment <= after) return lines;
  let example: string | undefined;
  const all = new TableLines(path, text, separator, (marked, line) => {
    const [label, ...rest] = (line > after && splitCells(marked, separator)) || [];
    const isRow =
      rest.length === last.length - 1 &&
      (label.length > 1 || separator !== " ") &&
      rest.some(isNumber) &&
      rest.every((cell) => isNumber(cell) || isMissing(cell));
    if (isRow) example ??= label;
    return isRow;
  });
  if (example !== undefined) warn(`${show(example)} was read as the label of a row, not as a comment.`);
  return all;
}

/** A header above a row of units looks just like a title above a header, so the reading is stated. */
function warnOfTwoHeaders(
  { warn }: Source,
  lines: TableLines,
  separator: Separator,
  top: number,
  columns: number,
): void {
  const widthOf = (row: number): number => lines.cellsOf(row, separator).length;
  const [headerWidth, rowWidth] = [widthOf(top - 1), widthOf(top)];
  for (let row = top - 2; row >= 0; row--) {
    const width = widthOf(row);
    const couldBeHeader = width === columns || width === rowWidth || (width === headerWidth && width > 1);
    if (!couldBeHeader) continue;
    const [header, title] = [lines.numberOf(top - 1), lines.numberOf(row)];
    warn(
      `line ${header}, ${show(lines.textOf(top - 1))}, was read as the names of the columns, and line ${title} as a title. If line ${header} holds units, delete it or begin it with #.`,
    );
    return;
  }
}

function roomAround(text: string, start: number): number {
  const gapBefore = text[start] === "\t" || /(^|\n)[ \t,;|"]*\n$/.test(text.slice(Math.max(0, start - 1000), start));
  const marks = text.slice(start, start + 100_000).replace(/^.*\d|\n$|[^\n\t,;|]/g, "");
  return gapBefore ? Infinity : 1 + marks.length;
}

/** What the first column of numbers could be, other than data. */
function indexIn(matrix: DenseMatrix, hasHeading: boolean): Table["index"] {
  const column = matrix.data.subarray(0, matrix.rows);
  if ((column[0] === 0 || column[0] === 1) && column.every((value, i) => value === column[0] + i)) return "counts";
  const distinct = (): boolean => column.toSorted().every((value, i, sorted) => value !== sorted[i - 1]);
  return hasHeading && column.every(Number.isInteger) && distinct() ? "identifiers" : undefined;
}

/** Reads CSV, TSV or blank-separated text. */
export function parseTable(
  source: Source,
  text: string,
  options: TableOptions,
  { vector, finite }: Expectation,
): Table {
  const { path } = source;
  const unmarked = linesOf(path, text);
  if (unmarked.length === 0) throw new FileError(path, undefined, "the file holds no numbers.");
  const separator = chooseSeparator(source, unmarked, options, vector);
  const headOf = (rows: TableLines): Head => findHead((row) => rows.cellsOf(row, separator), rows.length);
  const lines = withMarkedRows(source, text, unmarked, separator, headOf(unmarked));
  const { length: top, header, labelled, numbered } = headOf(lines);
  const left = labelled ? 1 : 0;
  const [firstLine, firstRow] = [lines.numberOf(top), lines.cellsOf(top, separator).slice(left)];
  const [rows, columns] = [lines.length - top, firstRow.length];
  const empty = (line: number, entry: number): FileError =>
    new FileError(path, line, `entry ${entry} is empty.${finite ? "" : " Write Inf or -Inf for no bound."}`);
  if (columns === 0) throw empty(firstLine, 1);
  if (columns === 1 && !labelled && lines.emptyCell) throw empty(lines.emptyCell, 1);
  new Allowance(path).claim(rows, columns);
  if (vector && Math.min(rows, columns) > 2)
    throw new FileError(path, undefined, `the table is ${rows} × ${columns}, where a row or a column is needed.`);

  const marks = new DecimalMarks(path, separator, options);
  const rowLabels: string[] | undefined = labelled ? [] : undefined;
  const matrix = new DenseMatrix(rows, columns, (data, stride) => {
    for (let i = 0; i < rows; i++) {
      const cells = lines.cellsOf(top + i, separator);
      const line = lines.numberOf(top + i);
      if (cells.length !== left + columns)
        throw new FileError(
          path,
          line,
          `this row has ${cells.length - left} entries, but line ${firstLine} has ${columns}.`,
        );
      rowLabels?.push(cells[0]);
      for (let j = 0; j < columns; j++) {
        const cell = cells[left + j];
        const value = marks.read(cell, line);
        if (cell === "") throw empty(line, j + 1);
        if (Number.isNaN(value)) throw new FileError(path, line, `entry ${j + 1} is ${show(cell)}, not a number.`);
        if (finite && !Number.isFinite(value))
          throw new FileError(path, line, `entry ${j + 1} is infinite, which only a bound may be.`);
        data[i + j * stride] = value;
      }
    }
  });
  marks.checkSettled();

  const index = labelled ? undefined : indexIn(matrix, header !== undefined);
  // An index beside a column of empty cells is all that pandas writes of a vector of NaN.
  const endsEmpty = separator !== " " && lines.textOf(lines.length - 1).endsWith(separator);
  if (columns === 1 && rows > 1 && endsEmpty && (header ? header.length > 1 : index && !finite))
    throw empty(firstLine, 2);
  // The heading of a column vector names nothing.
  if (top > 1 && !(vector && columns === 1)) warnOfTwoHeaders(source, lines, separator, top, columns);
  if (numbered && header && !isCount(header) && header.join() !== rowLabels?.join())
    source.warn(`line ${lines.numberOf(top - 1)} was read as a header, and the first column as an index.`);
  return {
    matrix,
    rowLabels,
    columnLabels: header,
    mayHaveTitle: separator === " ",
    firstLine: top > 0 ? firstLine : undefined,
    mayHaveHeader:
      !header &&
      rows > 1 &&
      isCount(firstRow) &&
      (firstRow[0] === "0" || (labelled && columns > 1 && rows === columns + 1 && !vector)),
    index: columns > 1 ? index : undefined,
    room: rows * columns === 1 ? roomAround(text, lines.startOf(top)) : undefined,
  };
}
