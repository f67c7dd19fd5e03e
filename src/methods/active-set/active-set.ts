import { addScaled, maxAbs } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import type { LinearSystem } from "../kkt/linear-system.js";

export const AT_LOWER: number = -1;
export const BETWEEN: number = 0;
export const AT_UPPER: number = 1;

const MAX_REFINEMENTS = 12;

/** A guess at which bounds hold at the solution, and the point that the guess leads to. */
export class ActiveSet {
  /** For each variable, then each row. */
  readonly state: Int8Array;
  /** (x, −y) */
  readonly w: Float64Array;
  private readonly system: Polyhedral;
  private readonly linear: LinearSystem;
  private readonly image: Float64Array;
  private readonly step: Float64Array;
  /** The unknowns left: variables between their bounds, and the multipliers of rows at a bound. */
  private readonly unknown: Uint8Array;

  constructor(system: Polyhedral, linear: LinearSystem) {
    this.system = system;
    this.linear = linear;
    this.state = new Int8Array(system.size);
    this.w = linear.vector(system.size);
    this.image = linear.vector(system.size);
    this.step = linear.vector(system.size);
    this.unknown = new Uint8Array(system.size);
  }

  /** Guesses from a point: a bound holds where a variable would meet it on moving alone until its force is spent. */
  guessFrom(start: Float64Array): void {
    const { n, size, kkt, c, lower, upper } = this.system;
    const { image, state } = this;
    this.w.set(start);
    this.linear.multiply(start, image);
    for (let k = 0; k < size; k++) {
      const trial = k < n ? start[k] - (image[k] + c[k]) / (Math.abs(kkt.get(k, k)) || 1) : image[k] + start[k];
      state[k] = trial <= lower[k] || lower[k] === upper[k] ? AT_LOWER : trial >= upper[k] ? AT_UPPER : BETWEEN;
    }
  }

  /**
   * Solves the equations that the guess leaves. The regularised steps are proximal ones, so where those equations
   * have many solutions it finds one near `start`.
   */
  solve(start: Float64Array, regularization: number, unit?: number): void {
    const { n, size, c, lower, upper } = this.system;
    const { w, image, step, state, unknown, linear } = this;
    for (let k = 0; k < size; k++) {
      unknown[k] = (state[k] === BETWEEN) === k < n ? 1 : 0;
      w[k] = unknown[k] ? start[k] : k >= n ? 0 : state[k] === AT_LOWER ? lower[k] : upper[k];
    }
    linear.factor(undefined, unknown, regularization, unit);
    for (let round = 0, first = 0, before = Infinity; ; round++) {
      linear.multiply(w, image);
      for (let k = 0; k < size; k++) {
        const wanted = k < n ? -c[k] : state[k] === AT_LOWER ? lower[k] : upper[k];
        step[k] = unknown[k] ? wanted - image[k] : 0;
      }
      const error = maxAbs(step);
      if (round === 0) first = error;
      if (round === MAX_REFINEMENTS || error <= 1e-14 * first || (round > 1 && !(error < 0.5 * before))) return;
      before = error;
      linear.solveRoughly(step);
      addScaled(w, w, 1, step);
    }
  }

  /** Holds what has crossed a bound, frees what is pulled away from one, and returns how many changed. */
  revise(noise: number): number {
    const { n, size, c, lower, upper } = this.system;
    const { w, image, state } = this;
    let changes = 0;
    for (let k = 0; k < size; k++) {
      const value = k < n ? w[k] : image[k];
      const force = k < n ? image[k] + c[k] : -w[k];
      const before = state[k];
      if (before !== BETWEEN) {
        if (before * force > noise && lower[k] < upper[k]) state[k] = BETWEEN;
      } else if (value < lower[k] - noise) state[k] = AT_LOWER;
      else if (value > upper[k] + noise) state[k] = AT_UPPER;
      if (state[k] !== before) changes++;
    }
    return changes;
  }
}
