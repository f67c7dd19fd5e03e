import { factsOf, isExplicit } from "../linalg/matrix/matrix.js";
import { norm } from "../linalg/vector.js";
import type { Inequality } from "../problem/inequality.js";
import type { Evaluation } from "../problem/residual.js";

/** An iterate is judged once its residual is within this many ε of its size: a rough one, or that of its terms. */
const MARGIN = 10;

/** The verdict costs products, so it waits until the residual is small enough. That may delay `solved`, never grant it. */
export class Screen {
  private readonly epsilon: number;
  /** The length of c and the largest entry of H, as far as they are known. */
  private readonly constant: number;
  private readonly slope: number | undefined;
  /** The largest rough size so far, which stands for that of a solution at the origin. */
  private largest = 0;
  private first = true;
  /** What the last verdict showed, which holds while the iterate keeps about its length. */
  private last: { readonly limit: number; readonly length: number } | undefined;

  constructor({ affine }: Inequality, epsilon: number) {
    this.epsilon = epsilon;
    this.constant = affine ? norm(affine.c) : 0;
    this.slope = affine && isExplicit(affine.H) ? factsOf(affine.H).largest : undefined;
  }

  /** Only a point that is the `best` so far is remembered, since a method may pass through wild ones. */
  passes({ x, y, Fx, Ax }: Evaluation, residual: number, best: boolean): boolean {
    const { last, slope, first } = this;
    const length = norm(x) + norm(y);
    if (last && length <= 2 * last.length && last.length <= 2 * length) return residual <= last.limit;
    const size = Math.max(this.largest, this.constant, norm(Fx), norm(Ax), length * Math.max(1, slope ?? 0));
    if (best) this.largest = size;
    this.first = false;
    // A warm start shows nothing of the size of hidden terms.
    return (first && slope === undefined && length > 0) || residual <= MARGIN * this.epsilon * size;
  }

  /** Hears the terms at a point that has failed, and returns the size that its residual is to be measured against. */
  learn({ x, y }: Evaluation, terms: Float64Array): number {
    const length = norm(x) + norm(y);
    const size = norm(terms) + length + this.largest / MARGIN;
    this.last = { limit: MARGIN * this.epsilon * size, length };
    return size;
  }
}
