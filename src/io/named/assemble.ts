import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { type ExplicitMatrix, findAsymmetry, looksSymmetric } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { createProblem } from "../../problem/input.js";
import type { Problem } from "../../problem/problem.js";
import type { Warn } from "../options.js";
import { blaming, type Expectation, FileError } from "../source.js";
import { infiniteFrom1e20 } from "../text/numbers.js";
import { Axis } from "./axis.js";
import { constantName, type Layout, type RowNames } from "./layouts.js";
import { type NamedPart, PartReader } from "./part-reader.js";
import { lengthOf, type Reading } from "./readings.js";
import { checkUnused, type Entry, recognise } from "./recognise.js";

const aMatrix: Expectation = { vector: false, finite: true };
const aVector: Expectation = { vector: true, finite: true };
const aBound: Expectation = { vector: true, finite: false };

/** The constraints lower ≤ Ax ≤ upper that one matrix gives. */
interface Rows {
  readonly A: ExplicitMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly names: readonly string[] | undefined;
  /** In the file's own names, as in "G·x ≤ h". */
  readonly statement: string;
}

function between(lower: NamedPart | undefined, middle: string, upper: NamedPart | undefined): string {
  return [lower?.name, middle, upper?.name].filter(Boolean).join(" ≤ ");
}

/** Two blocks of rows, one above the other. */
function stacked(top: Rows, bottom: Rows): Rows {
  const [above, n] = [top.A.rows, top.A.columns];
  const m = above + bottom.A.rows;
  const joined = (first: Float64Array, second: Float64Array): Float64Array =>
    Float64Array.from({ length: m }, (_, i) => (i < above ? first[i] : second[i - above]));
  const A =
    top.A instanceof DenseMatrix && bottom.A instanceof DenseMatrix
      ? DenseMatrix.from(m, n, (i, j) => (i < above ? top.A.get(i, j) : bottom.A.get(i - above, j)))
      : SparseMatrix.build(m, n, (add) => {
          top.A.forEachNonzero(add);
          bottom.A.forEachNonzero((i, j, value) => add(above + i, j, value));
        });
  return {
    A,
    lower: joined(top.lower, bottom.lower),
    upper: joined(top.upper, bottom.upper),
    names: top.names && bottom.names && [...top.names, ...bottom.names],
    statement: `${top.statement}, ${bottom.statement}`,
  };
}

/** The symmetric matrix that a program's H stands for. Any other asymmetry is left for the problem to refuse. */
function symmetrised(H: ExplicitMatrix, { H: name, kind }: Layout, warn: Warn): ExplicitMatrix {
  if (kind === "inequality" || !findAsymmetry(H) || looksSymmetric(H)) return H;
  const sides = new Set<number>();
  H.forEachNonzero((i, j) => sides.add(Math.sign(i - j)));
  if (kind === "average") warn(`${name} is not symmetric. As in MATLAB, (${name} + ${name}ᵀ)/2 was used.`);
  else if (sides.has(1) && sides.has(-1)) return H;
  else warn(`${name} is triangular, and was read as one half of a symmetric matrix.`);
  const weight = kind === "average" ? 0.5 : 1;
  const n = H.rows;
  if (H instanceof DenseMatrix)
    return DenseMatrix.from(n, n, (i, j) => (i === j ? H.get(i, i) : weight * (H.get(i, j) + H.get(j, i))));
  return SparseMatrix.build(n, n, (add) =>
    H.forEachNonzero((i, j, value) => {
      add(i, j, i === j ? value : weight * value);
      if (i !== j) add(j, i, weight * value);
    }),
  );
}

/** Makes a problem of the named matrices in a file or folder, which is `place`. */
class Assembly {
  private readonly place: string;
  private readonly layout: Layout;
  private readonly reader: PartReader;
  private readonly warn: Warn;
  private readonly H: NamedPart | undefined;
  private readonly c: NamedPart;
  private readonly matrices: (NamedPart | undefined)[];
  private readonly square: Reading | undefined;
  readonly variables: Axis;

  constructor(place: string, layout: Layout, reader: PartReader, warn: Warn) {
    this.place = place;
    this.layout = layout;
    this.reader = reader;
    this.warn = warn;
    const H = reader.find(layout.H ? [layout.H] : [], aMatrix);
    const c = reader.find(layout.c, aVector);
    if (!c || (!H && layout.kind === "inequality"))
      throw new FileError(place, undefined, `${c ? layout.H : layout.c[0]} is empty.`);
    this.H = H;
    this.c = c;
    this.matrices = layout.rows.map(({ matrix }) => reader.find(matrix, aMatrix));
    this.square = H && reader.fitting(H, ({ rows, columns }) => rows === columns, "be square")[0];
    const n = this.square?.rows ?? this.lengthOfC();
    this.variables = new Axis(n, H ? `as ${H.name} is ${n} × ${n}` : `as ${c.name} has ${n} entries`, warn);
  }

  /** Without H, the constraints say whether c has a header. */
  private lengthOfC(): number {
    const lengths = this.reader
      .fitting(this.c, (reading) => lengthOf(reading) > 0, "be a row or a column")
      .map(lengthOf);
    const widths = this.matrices.find(Boolean)?.readings.map(({ columns }) => columns);
    return lengths.find((length) => widths?.includes(length)) ?? lengths[0];
  }

  /** An H that has lost a column is square with its index, which the labels of c give away. */
  private checkIndexOfH(): void {
    const { H, square, variables } = this;
    if (H?.index !== "identifiers" || square?.dropped) return;
    if (H.readings.at(-1)?.rowLabels?.every((label) => variables.has(label)))
      throw new FileError(H.path, undefined, `the first column is an index, and without it ${H.name} is not square.`);
  }

  private readingOfRows(A: NamedPart, side: NamedPart): Reading {
    const { length, reason, isLabelled } = this.variables;
    // A column of arbitrary numbers is an index only in a problem that is labelled. Otherwise it may be a right side.
    const fits = ({ columns, dropped }: Reading): boolean =>
      columns === length && (dropped !== "index" || A.index === "counts" || isLabelled);
    const fitting = this.reader.fitting(A, fits, `have ${length} columns, ${reason}`);
    const agreeing = fitting.filter(({ rows }) => side.readings.some((reading) => lengthOf(reading) === rows));
    const candidates = agreeing.length > 0 ? agreeing : fitting;
    if (candidates.length > 1 && this.H?.mayHaveHeader === undefined) {
      const cause = "the first row, 0, 1, …, may be a header or a constraint. Give --header or --no-header.";
      throw new FileError(A.path, undefined, cause);
    }
    // Where both readings fit, A was saved the way H was.
    const hasHeader = (reading: Reading | undefined): boolean => reading?.dropped === "header";
    return candidates.find((reading) => hasHeader(reading) === hasHeader(this.square)) ?? candidates[0];
  }

  private rows({ matrix, ...sides }: RowNames, A: NamedPart | undefined): Rows[] {
    const { place, reader } = this;
    const equal = reader.find(sides.equal, aVector);
    const [lower, upper] = [sides.lower, sides.upper].map((names) => reader.find(names, aBound));
    const side = equal ?? lower ?? upper;
    const refuse = (cause: string): FileError => new FileError(place, undefined, cause);
    if (!A && !side) return [];
    if (!A) throw refuse(`${side?.name} is given without ${matrix[0]}.`);
    if (!side) throw refuse(`${A.name} is given without ${Object.values(sides).flat().join(" or ")}.`);
    if (equal && (lower || upper))
      throw refuse(`give either ${equal.name}, for equalities, or ${(lower ?? upper)?.name}, not both.`);
    const reading = this.readingOfRows(A, side);
    const axis = new Axis(reading.rows, `as ${A.name} has ${reading.rows} rows`, this.warn);
    const entries = reader.matrix(A, reading, axis, this.variables);
    const b = equal && reader.vector(equal, axis);
    const bound = (part: NamedPart | undefined, none: number): Float64Array =>
      b ?? reader.bound(part, axis, none) ?? new Float64Array(axis.length).fill(none);
    const statement = equal ? `${A.name}·x = ${equal.name}` : between(lower, `${A.name}·x`, upper);
    return [
      { A: entries, lower: bound(lower, -Infinity), upper: bound(upper, Infinity), names: axis.names, statement },
    ];
  }

  private bounds(): { lower: Float64Array | number; upper: Float64Array | undefined; statement: string } {
    const { layout, reader, variables } = this;
    const [lower, upper] = [layout.lower, layout.upper].map((names) => reader.find(names, aBound));
    const pairs = reader.find(layout.bounds, { vector: false, finite: false });
    if (!pairs) {
      const unbounded = layout.floor === 0 ? "x ≥ 0" : `x free${upper ? " below" : ""}`;
      return {
        lower: reader.bound(lower, variables, -Infinity) ?? layout.floor,
        upper: reader.bound(upper, variables, Infinity),
        statement: [(lower || upper) && between(lower, "x", upper), !lower && unbounded].filter(Boolean).join(", "),
      };
    }
    if (lower || upper)
      throw new FileError(this.place, undefined, `give either ${pairs.name} or ${(lower ?? upper)?.name}, not both.`);
    const { length, reason } = variables;
    const fits = ({ rows, columns }: Reading): boolean => columns === 2 && (rows === length || rows === 1);
    const [reading] = reader.fitting(pairs, fits, `be one pair, or ${length} × 2, ${reason}`);
    const table = reader.matrix(pairs, reading, reading.rows === length ? variables : undefined, undefined);
    // SciPy's None becomes NaN in an array of numbers.
    const column = (j: number, none: number): Float64Array =>
      Float64Array.from({ length }, (_, i) => table.get(i % table.rows, j)).map((value) =>
        Number.isNaN(value) ? none : infiniteFrom1e20(value),
      );
    return { lower: column(0, -Infinity), upper: column(1, Infinity), statement: `x within ${pairs.name}` };
  }

  build(): Problem {
    const { place, layout, reader, variables, square } = this;
    const warnHere = (message: string): void => this.warn(`${place}: ${message}`);
    const n = variables.length;
    const H = this.H && square && symmetrised(reader.matrix(this.H, square, variables, variables), layout, warnHere);
    const c = reader.vector(this.c, variables);
    this.checkIndexOfH();
    const [top, bottom] = layout.rows.flatMap((names, k) => this.rows(names, this.matrices[k]));
    const rows: Rows | undefined = bottom ? stacked(top, bottom) : top;
    const { lower, upper, statement } = this.bounds();
    const r = reader.find([constantName], aVector);
    const constant = r && reader.vector(r, new Axis(1, "being the objective's constant", this.warn))[0];
    const problem = blaming(place, () =>
      createProblem({
        ...{ H: H ?? SparseMatrix.zero(n, n), c, lower, upper, variableNames: variables.names },
        ...(rows && { A: rows.A, rowLower: rows.lower, rowUpper: rows.upper, rowNames: rows.names }),
        objective: layout.kind !== "inequality" || r ? { constant } : undefined,
      }),
    );
    const terms = [this.H && `½xᵀ${this.H.name}x`, `${this.c.name}ᵀx`, r?.name].filter(Boolean).join(" + ");
    const constraints = [rows?.statement, statement].filter(Boolean).join(", ");
    if (layout.title)
      warnHere(`read in the layout of ${layout.title}: the objective is ${terms}, with ${constraints}.`);
    return problem;
  }
}

/** The problem that named matrices describe, and the entries that are no part of it. */
export function assemble(
  place: string,
  entries: readonly Entry[],
  header: boolean | undefined,
  warn: Warn,
): { problem: Problem; unused: Entry[] } {
  const { layout, unused } = recognise(place, entries);
  const assembly = new Assembly(place, layout, new PartReader(place, entries, header, warn), warn);
  checkUnused(place, layout, entries, unused, assembly.variables.length);
  return { problem: assembly.build(), unused };
}
