import { mapped } from "../../linalg/simd/vector-arena.js";
import type { BoxForm, Point } from "./box-form.js";

/**
 * Short moves from a point that stay inside K. An entry of a simplex can grow only at the cost of another. As in the
 * reduced-gradient method that is the largest, the basic variable. So a step in xⱼ shows column j less the basic column, and that is all
 * that a step within the simplex needs.
 */
export class Probe {
  /** For each variable, or −1 outside a simplex. */
  readonly basic: Int32Array;
  /** How far each variable can rise and fall. Both are 0 for a basic variable. */
  private readonly above: Float64Array;
  private readonly below: Float64Array;
  private readonly form: BoxForm;
  private readonly x: Float64Array;
  private readonly moved: Float64Array;

  constructor(form: BoxForm, { w }: Point) {
    const x = w.subarray(0, form.n);
    this.form = form;
    this.x = x;
    this.moved = x.slice();
    this.basic = new Int32Array(form.n).fill(-1);
    this.above = mapped(x, (value, j) => form.upper[j] - value);
    this.below = mapped(x, (value, j) => value - form.lower[j]);
    for (const { start, end } of form.simplices) {
      let basic = start;
      for (let j = start; j < end; j++) if (x[j] > x[basic]) basic = j;
      this.basic.fill(basic, start, end);
      this.above.fill(x[basic] / (end - start), start, end);
      [this.above[basic], this.below[basic]] = [0, 0];
    }
  }

  canMove(j: number): boolean {
    return this.above[j] > 0 || this.below[j] > 0;
  }

  /** The distance from xⱼ to the nearest bound that it is not on. */
  clearance(j: number): number {
    return Math.min(this.above[j] || Infinity, this.below[j] || Infinity);
  }

  /** The move of xⱼ nearest to h, or else to −h, that goes at most half way to a bound and is exact in floating point. */
  fit(j: number, h: number): number {
    const [ahead, behind] = h > 0 ? [this.above[j], this.below[j]] : [this.below[j], this.above[j]];
    const length =
      ahead >= Math.min(2 * Math.abs(h), behind)
        ? Math.min(Math.abs(h), ahead / 2)
        : -Math.min(Math.abs(h), behind / 2);
    return this.x[j] + Math.sign(h) * length - this.x[j];
  }

  /** Writes F into `out` at the point where each of `columns` has moved by its step, and returns that point. */
  evaluate(columns: readonly number[], steps: Float64Array, out: Float64Array): Float64Array {
    const { moved, basic } = this;
    moved.set(this.x);
    for (const j of columns) {
      moved[j] += steps[j];
      if (basic[j] >= 0) moved[basic[j]] -= steps[j];
    }
    this.form.problem.F(moved, out);
    return moved;
  }
}
