import { type ExplicitMatrix, toSparse } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { mapped, scratchVector } from "../../linalg/simd/vector-arena.js";
import { clamp, maxAbs, norm } from "../../linalg/vector.js";
import { boundsOf } from "../../problem/polyhedral.js";
import type { NonlinearProblem } from "../../problem/problem.js";

/** The unknowns w = (x, y), their image G = (f − Aᵀy, Ax), and f = F(x). */
export interface Point {
  readonly w: Float64Array;
  readonly G: Float64Array;
  readonly f: Float64Array;
}

export interface SimplexBlock {
  readonly start: number;
  readonly end: number;
  readonly total: number;
}

/**
 * A problem on boxes and simplices as pairs of a bounded value and a force that may push only against a bound that
 * holds: xⱼ with (f − Aᵀy)ⱼ, and (Ax)ᵢ with yᵢ. Each simplex has become bounds and one more row.
 */
export class BoxForm {
  readonly problem: NonlinearProblem;
  readonly n: number;
  /** n, and the number of rows. */
  readonly size: number;
  readonly A: SparseMatrix;
  /** The bounds on x, then those on Ax. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly simplices: readonly SimplexBlock[];

  constructor(problem: NonlinearProblem) {
    const { n, m } = problem;
    const { size, lower, upper, sums } = boundsOf(problem);
    this.problem = problem;
    this.n = n;
    this.size = size;
    this.lower = lower;
    this.upper = upper;
    this.simplices = sums.map(({ start, size, total }) => ({ start, end: start + size, total }));
    const given = m > 0 ? toSparse(problem.A) : undefined;
    this.A = SparseMatrix.build(this.size - n, n, (add) => {
      given?.forEachNonzero(add);
      for (const [k, { start, end }] of this.simplices.entries()) for (let j = start; j < end; j++) add(m + k, j, 1);
    });
  }

  /** The point at w, whose x is first mended to lie in K. Undefined if F is undefined there. */
  pointAt(w: Float64Array): Point | undefined {
    const { n, lower, upper } = this;
    for (let j = 0; j < n; j++) w[j] = clamp(w[j], lower[j], upper[j]);
    for (const { start, end, total } of this.simplices) {
      // Unlike a projection, this keeps the digits of tiny entries.
      const factor = total / w.subarray(start, end).reduce((sum, entry) => sum + entry);
      for (let j = start; j < end; j++) w[j] *= factor;
    }
    const f = scratchVector(n);
    this.problem.F(w, f);
    return maxAbs(f) < Infinity ? this.pointWith(w, f) : undefined;
  }

  /** The point at w if F had the value f there. */
  pointWith(w: Float64Array, f: Float64Array): Point {
    const { n, A } = this;
    if (this.size === n) return { w, G: f, f };
    const G = scratchVector(this.size);
    A.applyTranspose(w.subarray(n), G);
    for (let j = 0; j < n; j++) G[j] = f[j] - G[j];
    A.apply(w, G.subarray(n));
    return { w, G, f };
  }

  /** The point at the problem's own x and y. A simplex gets the largest multiplier that pulls on none of its entries. */
  pointFrom(x: Float64Array, y: Float64Array): Point | undefined {
    const { n, m } = this.problem;
    const w = scratchVector(this.size);
    w.set(x.subarray(0, n));
    w.set(y, n);
    const point = this.pointAt(w);
    if (!point) return undefined;
    for (const [k, { start, end }] of this.simplices.entries())
      w[n + m + k] = point.G.subarray(start, end).reduce((least, force) => Math.min(least, force));
    return this.pointWith(w, point.f);
  }

  /** The natural residual of the pairs, in the user's units. */
  residual({ w, G }: Point): number {
    const { n, lower, upper } = this;
    const entry = (value: number, force: number, k: number): number => clamp(force, value - upper[k], value - lower[k]);
    return norm(mapped(w, (_, k) => (k < n ? entry(w[k], G[k], k) : entry(G[k], w[k], k))));
  }

  /** Visits the entries of ∂G/∂w = [J −Aᵀ; A 0]. */
  forEachSlope(J: ExplicitMatrix, visit: (k: number, l: number, slope: number) => void): void {
    const { n } = this;
    J.forEachNonzero(visit);
    this.A.forEachNonzero((i, j, value) => {
      visit(j, n + i, -value);
      visit(n + i, j, value);
    });
  }
}
