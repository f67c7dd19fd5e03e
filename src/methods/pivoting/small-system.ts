import { writeColumns } from "../../linalg/matrix/matrix.js";
import { even, type Workspace } from "../../linalg/simd/workspace.js";
import { boundsOf } from "../../problem/polyhedral.js";
import { isStored, type Problem, type StoredProblem } from "../../problem/problem.js";
import { isPolyhedral } from "../../sets/form.js";

export const mostVariables: number = 199;
const MAX_ROWS = 1000;
/** The entries of (x, Ax), where each simplex adds a row. */
const MAX_SIZE = 2 * mostVariables + MAX_ROWS;
export const mostConstraints: number = 2 * MAX_SIZE;

export function isSmall(problem: Problem): problem is StoredProblem {
  return problem.n <= mostVariables && problem.m <= MAX_ROWS && isStored(problem) && isPolyhedral(problem);
}

/** One small problem after another, written out in a workspace, with a list of one-sided constraints on it. */
export class SmallSystem {
  static readonly workspaceLength: number = (mostVariables + 2) * MAX_SIZE;
  n = 0;
  size = 0;
  /** Where each simplex begins and ends. */
  simplices: number[] = [];
  /** The bounds on x, then those on Ax. */
  lower: Float64Array = new Float64Array(0);
  upper: Float64Array = this.lower;
  /** Constraint q says that side·(entry `source` of (x, Ax) − bound) ≥ 0. */
  constraints = 0;
  readonly source: Int32Array = new Int32Array(mostConstraints);
  readonly side: Float64Array = new Float64Array(mostConstraints);
  readonly bound: Float64Array = new Float64Array(mostConstraints);
  /** Offsets in the workspace. `point` is (x, Ax), of which the caller writes x. */
  readonly point: number;
  H = 0;
  private A = 0;
  private c: Float64Array = this.lower;
  private readonly space: Workspace;

  constructor(space: Workspace, offset: number) {
    this.space = space;
    this.point = offset;
  }

  load(problem: StoredProblem): void {
    const { data } = this.space;
    const { n, m } = problem;
    const { size, lower, upper, sums } = boundsOf(problem);
    this.n = n;
    this.size = size;
    this.lower = lower;
    this.upper = upper;
    this.c = problem.c;
    this.simplices = [];
    this.H = this.point + even(size + 1);
    this.A = this.H + even(n * n);
    writeColumns(problem.H, data, this.H, n);
    if (size > n) writeColumns(problem.A, data, this.A, size - n);
    for (let k = 0; k < sums.length; k++) {
      const { start, size: length } = sums[k];
      this.simplices.push(start, start + length);
      for (let j = 0; j < n; j++) data[this.A + m + k + j * (size - n)] = Number(j >= start && j < start + length);
    }
  }

  /** Lists the lower bound of an entry of (x, Ax), or if `side` is −1 the upper, unless there is none. */
  constrain(k: number, side: number): void {
    const bound = side > 0 ? this.lower[k] : this.upper[k];
    if (!Number.isFinite(bound)) return;
    const q = this.constraints++;
    this.source[q] = k;
    this.side[q] = side;
    this.bound[q] = bound;
  }

  /** Writes a constraint's normal. */
  writeNormal(q: number, out: Float64Array): void {
    const { n, A } = this;
    const { data } = this.space;
    const k = this.source[q];
    const side = this.side[q];
    if (k < n) for (let j = 0; j < n; j++) out[j] = j === k ? side : 0;
    else for (let j = 0, p = A + k - n, rows = this.size - n; j < n; j++, p += rows) out[j] = side * data[p];
  }

  /** Completes `point` with Ax. */
  applyRows(): void {
    const { n, size, point, space } = this;
    if (size === n) return;
    space.data.fill(0, point + n, point + size);
    space.addColumns(point + n, this.A, size - n, even(size - n), n, point, 1);
  }

  /** Writes Hx + c at an offset. */
  applyMap(out: number): void {
    const { n, space } = this;
    space.data.set(this.c, out);
    space.addColumns(out, this.H, n, even(n), n, this.point, 1);
  }

  slackOf(q: number): number {
    return this.side[q] * (this.space.data[this.point + this.source[q]] - this.bound[q]);
  }
}
