import { DenseMatrix } from "../linalg/matrix/dense.js";
import { type ExplicitMatrix, factsOf, isExplicit } from "../linalg/matrix/matrix.js";
import type { Operator } from "../linalg/matrix/operator.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import { normalVector, seededRandom } from "../linalg/random.js";
import { clamp, norm } from "../linalg/vector.js";
import { asInequality } from "../problem/inequality.js";
import type { Problem } from "../problem/problem.js";
import { type Evaluation, evaluate } from "../problem/residual.js";
import type { Restated } from "../problem/restated.js";
import { type Sum, sumsOf } from "../sets/form.js";

/** A constant this many times larger than all that varies buries it. */
const DWARFS = 64;
/** The most sums whose pairs are searched for constants. */
const MAX_PLAYERS = 32;

/** A sum that K fixes, or an equality `row` whose entries all equal `entry`. */
interface FixedSum extends Sum {
  readonly row?: number;
  readonly entry?: number;
}

/** The multiplier of each of these rows is less by `shift` than the original's. A point (x, y) is restored in place. */
export interface Centred extends Restated<Problem> {
  readonly shifted: readonly (Required<FixedSum> & { readonly shift: number })[];
}

/** The largest entry of a matrix, or what stands for it in a matrix-free operator, which costs a product. */
function slopeOf(H: Operator, countProduct: () => void): number {
  if (isExplicit(H)) return factsOf(H).largest;
  const [v, Hv] = [normalVector(seededRandom(1), H.columns), new Float64Array(H.rows)];
  countProduct();
  H.apply(v, Hv);
  return norm(Hv) / norm(v) || 0;
}

/** Sums that share no variable. */
function fixedSums(problem: Problem): FixedSum[] {
  const { n, m, A, rowLower, rowUpper } = problem;
  const sums: FixedSum[] = sumsOf(problem);
  if (!isExplicit(A) || !rowLower.some((bound, i) => bound === rowUpper[i])) return sums;
  const runs = new Array<{ start: number; size: number; entry: number } | undefined>(m);
  A.forEachNonzero((i, j, entry) => {
    const run = runs[i];
    if (run) run.size = j === run.start + run.size && entry === run.entry ? run.size + 1 : Number.NaN;
    else if (rowLower[i] === rowUpper[i]) runs[i] = { start: j, size: 1, entry };
  });
  const taken = new Uint8Array(n);
  for (const { start, size } of sums) taken.fill(1, start, start + size);
  for (const [row, run] of runs.entries()) {
    if (!run || !(run.size > 1) || taken.subarray(run.start, run.start + run.size).includes(1)) continue;
    const { start, size, entry } = run;
    taken.fill(1, start, start + size);
    sums.push({ start, size, total: rowLower[row] / entry, row, entry });
  }
  return sums;
}

/** The entry nearest to zero if all are nearly the same, and otherwise 0. Taking it from them is exact. */
function constantIn(count: number, entry: (k: number) => number): number {
  const first = entry(0);
  let nearest = first;
  for (let k = 1; k < count && nearest !== 0; k++) {
    const value = entry(k);
    if (!(DWARFS * Math.abs(value - first) <= Math.abs(first))) return 0;
    if (Math.abs(value) < Math.abs(nearest)) nearest = value;
  }
  return nearest;
}

/** The constant that H has in the rows of one sum and the columns of another, for each pair. */
function constantsOf(H: ExplicitMatrix, sums: readonly Sum[]): number[][] {
  const between = (I: Sum, J: Sum): number =>
    I === J ? 0 : constantIn(I.size * J.size, (k) => H.get(I.start + (k % I.size), J.start + Math.floor(k / I.size)));
  const found = sums.map((I) => sums.map((J) => between(I, J)));
  // A monotone H must stay so. It does if the constants are skew, as they must be beside a zero on the diagonal.
  return found.map((row, a) =>
    row.map((k, b) => (k === -found[b][a] || H.get(sums[a].start, sums[a].start) === 0 ? k : 0)),
  );
}

function without(H: ExplicitMatrix, sums: readonly Sum[], constants: number[][]): ExplicitMatrix {
  const owner = new Int32Array(H.rows).fill(-1);
  for (const [a, { start, size }] of sums.entries()) owner.fill(a, start, start + size);
  const entry = (i: number, j: number, value: number): number =>
    owner[i] < 0 || owner[j] < 0 ? value : value - constants[owner[i]][owner[j]];
  if (H instanceof DenseMatrix) return DenseMatrix.from(H.rows, H.rows, (i, j) => entry(i, j, H.get(i, j)));
  return SparseMatrix.build(H.rows, H.rows, (add) => H.forEachNonzero((i, j, value) => add(i, j, entry(i, j, value))));
}

/**
 * Adding a constant to F on variables with a fixed sum changes no solution, but a large one buries the digits that
 * matter, as when it is added to the payoffs of a game. This takes such constants out. Undefined if there are none.
 */
export function centre(problem: Problem, countProduct: () => void): Centred | undefined {
  const sums = fixedSums(problem);
  if (sums.length === 0) return undefined;
  let { H, c } = problem;
  const constants = isExplicit(H) && sums.length <= MAX_PLAYERS ? constantsOf(H, sums) : [];
  if (isExplicit(H) && constants.some((row) => row.some((k) => k !== 0))) H = without(H, sums, constants);
  const slope = slopeOf(H, countProduct);
  const shifted: Centred["shifted"][number][] = [];
  for (const [a, sum] of sums.entries()) {
    const { start, size, total, row, entry } = sum;
    let constant = constantIn(size, (k) => problem.c[start + k]);
    const buries = slope > 0 || problem.c.subarray(start, start + size).some((cost) => cost !== constant);
    if (buries && Math.abs(constant) > DWARFS * slope * Math.abs(total)) {
      if (c === problem.c) c = c.slice();
      for (let j = start; j < start + size; j++) c[j] -= constant;
    } else constant = 0;
    const taken = (constants[a] ?? []).reduce((all, k, b) => all + k * sums[b].total, constant);
    if (row !== undefined && entry && taken !== 0)
      shifted.push({ start, size, total, row, entry, shift: taken / entry });
  }
  const restore = (u: Float64Array): Float64Array => {
    for (const { row, shift } of shifted) u[problem.n + row] += shift;
    return u;
  };
  return H === problem.H && c === problem.c ? undefined : { problem: { ...problem, H, c }, shifted, restore };
}

/** A point of the problem as given, evaluated in the centred one. */
export function evaluateCentred({ problem, shifted }: Centred, x: Float64Array, givenY: Float64Array): Evaluation {
  const y = givenY.slice();
  for (const { row, shift } of shifted) y[row] -= shift;
  const point = evaluate(asInequality(problem), x, y);
  // The constant took the last digits of y. They are restored from the entry of F that is nearest to zero.
  for (const { start, size, row, entry, shift } of shifted) {
    const nearest = point.Fx.subarray(start, start + size).reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a));
    const lost = 2 * Number.EPSILON * Math.abs(shift);
    const digits = clamp(nearest / entry, -lost, lost);
    y[row] += digits;
    for (let j = start; j < start + size; j++) point.Fx[j] -= entry * digits;
  }
  return point;
}
