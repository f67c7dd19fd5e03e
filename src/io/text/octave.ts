// What Octave's `save` writes by default: for each variable, comments that give its name, type and size, then numbers.
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import type { ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { conesNotRead, mayHoldCones } from "../named/cones.js";
import { Allowance, checkDeclaredSize, checkVariableCount, type Variables } from "../source.js";
import { LineReader, splitWords } from "./lines.js";

const SAVE_AGAIN = "Save it with save('-v7', …).";

export function isOctaveText(text: string): boolean {
  return /^[#%] name: .*\s+[#%] type: /m.test(text.slice(0, 2000));
}

/** The numbers of one variable, in the order written. */
class NumberReader {
  readonly lines: LineReader;
  private words: string[] = [];
  private used = 0;

  constructor(lines: LineReader) {
    this.lines = lines;
  }

  private advance(): boolean {
    if (this.used < this.words.length) return true;
    if (!this.lines.next("#%")) return false;
    [this.words, this.used] = [splitWords(this.lines.text), 0];
    return true;
  }

  next(): number {
    if (!this.advance()) throw this.lines.error("the variable has fewer numbers than its size calls for.");
    const word = this.words[this.used++];
    return /^(NaN|NA)$/.test(word) ? Number.NaN : this.lines.decimal(word);
  }

  /** A size, or an index counted from 1. */
  whole(least: number, most: number = Infinity): number {
    const value = this.next();
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.lines.error(`${value} is not a valid size or index.`);
  }

  checkEnd(): void {
    if (this.advance()) throw this.lines.error("the variable has more numbers than its size calls for.");
  }
}

function readRange(numbers: NumberReader, allowance: Allowance): ExplicitMatrix {
  const [base, limit, increment] = [numbers.next(), numbers.next(), numbers.next()];
  const length = Math.max(0, Math.floor(((limit - base) / increment) * (1 + 3 * Number.EPSILON)) + 1);
  if (!Number.isFinite(length)) throw numbers.lines.error(`this range has no definite length. ${SAVE_AGAIN}`);
  allowance.claim(1, length);
  const clamp = increment > 0 ? Math.min : Math.max;
  return DenseMatrix.from(1, length, (_, j) => clamp(base + j * increment, limit));
}

function readValue(type: string, head: string, numbers: NumberReader, allowance: Allowance): ExplicitMatrix {
  const { lines } = numbers;
  const field = (key: string): number => {
    const value = new RegExp(`^[#%] ${key}: *(\\d+)\\s*$`, "m").exec(head)?.[1];
    if (value === undefined) throw lines.error(`a variable of type "${type}" needs a line "# ${key}: …".`);
    return Number(value);
  };
  const dense = (rows: number, columns: number, byColumns: boolean): ExplicitMatrix => {
    allowance.claim(rows, columns);
    return new DenseMatrix(rows, columns, (data, stride) => {
      for (let k = 0; k < rows * columns; k++) {
        const place = byColumns
          ? (k % rows) + Math.floor(k / rows) * stride
          : Math.floor(k / columns) + (k % columns) * stride;
        data[place] = numbers.next();
      }
    });
  };
  if (/^(bool|((float|u?int\d+) )?scalar)$/.test(type)) return dense(1, 1, false);
  if (/^(double_)?range$/.test(type)) return readRange(numbers, allowance);
  if (/^((bool|float|u?int\d+) |null_)?matrix$/.test(type)) {
    if (!/^[#%] ndims:/m.test(head)) return dense(field("rows"), field("columns"), false);
    if (field("ndims") !== 2) throw lines.error(`the variable has ${field("ndims")} dimensions, where a matrix has 2.`);
    return dense(numbers.whole(0), numbers.whole(0), true);
  }
  const diagonal = /^(float )?diagonal matrix$/.test(type);
  if (!diagonal && !/^sparse (bool )?matrix$/.test(type))
    throw lines.error(`Octave's type "${type}" is not read. Save a real matrix, full or sparse.`);
  const [rows, columns] = [field("rows"), field("columns")];
  checkDeclaredSize(lines.path, lines.number, rows, columns);
  const triplets: number[] = [];
  for (let k = 1, count = diagonal ? Math.min(rows, columns) : field("nnz"); k <= count; k++)
    triplets.push(diagonal ? k : numbers.whole(1, rows), diagonal ? k : numbers.whole(1, columns), numbers.next());
  return SparseMatrix.build(rows, columns, (add) => {
    for (let p = 0; p < triplets.length; p += 3) add(triplets[p] - 1, triplets[p + 1] - 1, triplets[p + 2]);
  });
}

export function parseOctaveText(path: string, text: string): Variables {
  const starts: { name: string; type: string; at: number; line: number }[] = [];
  for (const lines = new LineReader(path, text); lines.next(""); ) {
    const name = /^[#%] name: (.*)/.exec(lines.text)?.[1].trim();
    if (name === undefined) continue;
    const [at, line] = [lines.start, lines.number];
    lines.next("");
    const type = /^[#%] type: (?:global )?(.*)/.exec(lines.text)?.[1].trim() ?? "";
    if (/struct/.test(type) && mayHoldCones(name)) throw lines.error(conesNotRead(name));
    // The members of these are listed just as variables are, and could be taken for them.
    if (/struct|cell|class|function|object/.test(type))
      throw lines.error(`${name} is of Octave's type "${type}", which is not read. ${SAVE_AGAIN}`);
    checkVariableCount(path, starts.push({ name, type, at, line }));
  }
  const allowance = new Allowance(path);
  const read = ({ type, at, line }: (typeof starts)[number], end: number | undefined): ExplicitMatrix => {
    const own = text.slice(at, end);
    const numbers = new NumberReader(new LineReader(path, own, line - 1));
    numbers.lines.next("");
    const matrix = readValue(type, own.slice(0, 1000), numbers, allowance);
    numbers.checkEnd();
    return matrix;
  };
  return new Map(starts.map((start, k) => [start.name, (): ExplicitMatrix => read(start, starts[k + 1]?.at)]));
}
