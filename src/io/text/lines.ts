import { show } from "../../input.js";
import { FileError, maxFileDimension } from "../source.js";
import { parseDecimal } from "./numbers.js";

function isBlank(code: number): boolean {
  return code <= 32 || code === 0xa0;
}

/** The blank-separated words of a line, up to more than any reader accepts. */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  for (let i = 0; i < line.length && words.length < maxFileDimension + 2; i++) {
    if (isBlank(line.charCodeAt(i))) continue;
    const start = i;
    while (i < line.length && !isBlank(line.charCodeAt(i))) i++;
    words.push(line.slice(start, i));
  }
  return words;
}

/** Walks through a text a line at a time, and knows where it is when something is wrong. */
export class LineReader {
  readonly path: string;
  /** The current line, its number from 1, and where in the text it starts. */
  text = "";
  number: number;
  start = 0;
  private readonly all: string;
  private position = 0;

  constructor(path: string, all: string, linesBefore: number = 0) {
    this.number = linesBefore;
    this.path = path;
    this.all = all;
  }

  /** Characters not yet read. */
  get remaining(): number {
    return this.all.length - this.position;
  }

  /** Moves to the next line that is neither blank nor begun by a character of `commentMarks`. */
  next(commentMarks: string): boolean {
    const { all } = this;
    while (this.position < all.length) {
      let first = this.position;
      const newline = all.indexOf("\n", first);
      const end = newline < 0 ? all.length : newline;
      this.text = all.slice(first, end);
      this.start = first;
      this.position = end + 1;
      this.number++;
      while (first < end && isBlank(all.charCodeAt(first))) first++;
      if (first < end && !commentMarks.includes(all[first])) return true;
    }
    return false;
  }

  /** Makes the current line reach to `end`, the end of a later one. */
  extendTo(end: number): void {
    const { all } = this;
    for (let at = this.position - 1; at >= 0 && at < end; at = all.indexOf("\n", at + 1)) this.number++;
    this.text = all.slice(this.start, end);
    this.position = end + 1;
  }

  error(cause: string): FileError {
    return new FileError(this.path, this.number, cause);
  }

  /** A number, perhaps infinite. */
  decimal(word: string): number {
    const value = parseDecimal(word);
    if (Number.isNaN(value)) throw this.error(`${show(word)} is not a number.`);
    return value;
  }

  finite(word: string): number {
    const value = this.decimal(word);
    if (!Number.isFinite(value)) throw this.error(`${show(word)} is infinite, which only a bound may be.`);
    return value;
  }
}
