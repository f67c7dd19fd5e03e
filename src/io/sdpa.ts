import { show } from "../input.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import { quadraticProgram } from "../problem/constructors.js";
import { ownTerms } from "../problem/own-terms.js";
import type { Problem } from "../problem/problem.js";
import { nonnegative } from "../sets/box.js";
import { productSet } from "../sets/product.js";
import { maxOrder, semidefiniteCone } from "../sets/semidefinite-cone.js";
import type { Factor } from "../sets/set.js";
import type { ReadOptions } from "./options.js";
import { checkDeclaredSize, FileError, maxFileDimension, type Source } from "./source.js";
import { LineReader, splitWords } from "./text/lines.js";
import { parseDecimal } from "./text/numbers.js";

const COMMENT_MARKS = '"*';

const outcomes: Readonly<Record<string, string>> = {
  solved: "In SDPA's terms the objective is the least cᵀx, the file's x is −y, and x here is the dual matrix Y.",
  unbounded:
    "No x satisfies the file's matrix inequality, which is SDPA's \"primal infeasible\". The rest is about its dual, which is what is solved here.",
  infeasible:
    "The file's cᵀx has no lower bound if any x satisfies its matrix inequality, which is SDPA's \"dual infeasible\". The rest is about that dual, which is what is solved here.",
};

/** The words of a line, up to a comment or a remark in brackets. */
function wordsOf({ text }: LineReader): string[] {
  const data = text.split(/["*]|\([^()a-df-z]*[a-df-z]/i, 1)[0];
  return splitWords(data.replace(/[,(){}]/g, " ").replace("=", " ="));
}

function whole(lines: LineReader, word: string, what: string, least: number, most: number): number {
  const value = parseDecimal(word);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw lines.error(`${what} must be a whole number from ${least} to ${most}, not ${show(word)}.`);
}

/** The `count` numbers on the next line. A remark may follow them, as in "2 = nBLOCK". */
function headerLine(lines: LineReader, count: number, what: string): string[] {
  if (!lines.next(COMMENT_MARKS)) throw lines.error(`the file ends before ${what}.`);
  const words = wordsOf(lines);
  const remark = words.findIndex((word) => Number.isNaN(parseDecimal(word)));
  const found = remark < 0 ? words.length : remark;
  if (found === count) return words.slice(0, count);
  const then = remark < 0 ? "" : ` before ${show(words[remark])}`;
  throw lines.error(
    `expected ${count === 1 ? "one number" : `${count} numbers`} for ${what}, but found ${found}${then}.`,
  );
}

/** The number that begins the next line. Whatever follows it is a remark. */
function headerCount(lines: LineReader, what: string): number {
  if (!lines.next(COMMENT_MARKS)) throw lines.error(`the file ends before ${what}.`);
  const [, word = lines.text.trim()] = /^[\s({]*([\d.+-]+(?:e[+-]?\d+)?)/i.exec(lines.text) ?? [];
  return whole(lines, word, what, 1, maxFileDimension);
}

/** SCIP-SDP lists integer variables, and blocks of rank 1, in sections that other readers take for comments. */
function admitDiscrete({ path, warn }: Source, text: string, relax: boolean): void {
  let section: string | undefined;
  for (const lines = new LineReader(path, text); lines.next(""); ) {
    const line = lines.text.trim();
    if (!line.startsWith("*")) section = undefined;
    else if (/^\*\s*INTEGERS?\W*$/i.test(line)) section = "integer variables";
    else if (/^\*\s*RANK1\W*$/i.test(line)) section = "blocks of rank 1";
    else if (section && /^\*\s*\d/.test(line)) {
      if (!relax)
        throw lines.error(
          `the file has ${section}. Give --relax (relaxIntegers: true) to solve the convex relaxation.`,
        );
      warn(`its ${section} were relaxed.`);
      section = undefined;
    }
  }
}

/** A block's order, which is negative if it is diagonal, and its place in x. */
interface Block extends Factor {
  readonly order: number;
  readonly start: number;
}

function readBlocks(lines: LineReader): Block[] {
  let n = 0;
  return headerLine(lines, headerCount(lines, "the number of blocks"), "the orders of the blocks").map((word) => {
    const order = whole(lines, word, "the order of a block", -maxFileDimension, maxOrder);
    if (order === 0) throw lines.error("the order of a block cannot be 0.");
    const size = order < 0 ? -order : order * order;
    n += size;
    checkDeclaredSize(lines.path, lines.number, 1, n);
    return { order, start: n - size, size, set: order > 1 ? semidefiniteCone() : nonnegative() };
  });
}

/** SDPA's sparse format, as the program that maximises tr(F₀Y) over Y ⪰ 0 with tr(FᵢY) = cᵢ. x is the blocks of Y. */
export function parseSdpa(source: Source, text: string, { relaxIntegers = false }: ReadOptions): Problem {
  const { path } = source;
  admitDiscrete(source, text, relaxIntegers);
  const lines = new LineReader(path, text);
  const m = headerCount(lines, "the number of constraints");
  const blocks = readBlocks(lines);
  const n = blocks.reduce((sum, { size }) => sum + size, 0);
  const b = headerLine(lines, m, "the vector c").map((word) => lines.finite(word));
  // The matrix, the two places in x, the value and the line of each entry.
  const entries: number[] = [];
  while (lines.next(COMMENT_MARKS)) {
    const words = wordsOf(lines);
    if (words.length !== 5)
      throw lines.error(`an entry is five numbers, "matrix block i j value", but this line has ${words.length}.`);
    const matrix = whole(lines, words[0], "the matrix", 0, m);
    const { order, start } = blocks[whole(lines, words[1], "the block", 1, blocks.length) - 1];
    const i = whole(lines, words[2], "the row in this block", 1, Math.abs(order)) - 1;
    const j = whole(lines, words[3], "the column in this block", 1, Math.abs(order)) - 1;
    if (order < 0 && i !== j) throw lines.error(`block ${words[1]} is diagonal, but this entry is off its diagonal.`);
    const stride = Math.max(order, 0);
    entries.push(matrix, start + i * stride + j, start + j * stride + i, lines.finite(words[4]), lines.number);
  }
  checkNoRepeats(path, entries, n);
  const q = new Float64Array(n);
  const A = SparseMatrix.build(m, n, (add) => {
    for (let p = 0; p < entries.length; p += 5) {
      const [matrix, place, mirror, value] = entries.slice(p, p + 4);
      if (matrix === 0) q[place] = q[mirror] = value;
      else add(matrix - 1, place, value);
      if (matrix > 0 && mirror !== place) add(matrix - 1, mirror, value);
    }
  });
  const K = blocks.length === 1 ? blocks[0].set : productSet(blocks.map(({ set, size }) => ({ set, size })));
  const problem = quadraticProgram({ q, sense: "maximize", A, b, K });
  ownTerms.set(problem, outcomes);
  return problem;
}

/** The format does not say whether a repeated entry adds to the first or replaces it. */
function checkNoRepeats(path: string, entries: readonly number[], n: number): void {
  const keyOf = (e: number): number => entries[5 * e] * n + Math.min(entries[5 * e + 1], entries[5 * e + 2]);
  const keys = Float64Array.from({ length: entries.length / 5 }, (_, e) => keyOf(e));
  const repeated = keys
    .slice()
    .sort()
    .find((key, e, sorted) => key === sorted[e + 1]);
  if (repeated === undefined) return;
  const first = keys.indexOf(repeated);
  const cause = `this entry, or its mirror image, is already on line ${entries[5 * first + 4]}.`;
  throw new FileError(path, entries[5 * keys.indexOf(repeated, first + 1) + 4], cause);
}
