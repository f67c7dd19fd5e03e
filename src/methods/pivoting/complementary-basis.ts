import { addScaled } from "../../linalg/vector.js";
import { AT_LOWER, AT_UPPER, BETWEEN } from "../active-set/active-set.js";
import type { Meter } from "../kkt/linear-system.js";
import type { Balanced } from "./balanced.js";
import { NOISE, RAY, Tableau, type TieRule } from "./tableau.js";

/** Multiplications that trying every basis may take. */
const MAX_ENUMERATION = 1e8;

/** Why a path ended. */
export type Ending = "solution" | "ray" | "cycle";

/**
 * A basis that holds either the value or the force of each index, and Lemke's path from it. The tableau's variables are
 * the forces of x and the values of the rows, then x and y, then the artificial variable t.
 */
export class ComplementaryBasis {
  private readonly system: Balanced;
  private readonly tableau: Tableau;
  private readonly state: Int8Array;
  private readonly artificial: Float64Array;
  private entering = 0;
  private sign = 0;

  constructor(system: Balanced, meter: Meter) {
    const { size, columns, c } = system;
    this.system = system;
    this.state = new Int8Array(size);
    this.artificial = new Float64Array(size);
    this.tableau = new Tableau(
      [...columns, this.artificial],
      c.map((value) => -value),
      meter,
    );
    this.tableau.upper[2 * size] = Infinity;
  }

  /** (x, y) */
  get point(): Float64Array {
    return this.tableau.value.subarray(this.system.size, 2 * this.system.size);
  }

  /** How (x, y) changes along the ray on which a path ended. */
  get ray(): Float64Array {
    const { size, basic, rates, value } = this.tableau;
    const change = new Float64Array(value.length);
    for (const [p, variable] of basic.entries()) change[variable] = rates[p];
    change[this.entering] = this.sign;
    return change.subarray(size, 2 * size);
  }

  /** Takes the basis in which these bounds hold. False if it is singular. */
  adopt(state: Int8Array): boolean {
    const { tableau } = this;
    const { lower, upper } = this.system;
    tableau.value.fill(0);
    const basic = Array.from(state, (side, k) => {
      const v = this.valueOf(k);
      // The value of an equation is basic only if the other equations imply it.
      const implied = side === BETWEEN && lower[k] === upper[k];
      tableau.lower[v] = implied ? -Infinity : lower[k];
      tableau.upper[v] = implied ? Infinity : upper[k];
      this.hold(k, side);
      return side === BETWEEN ? v : this.forceOf(k);
    });
    tableau.setBasis(basic);
    return !tableau.basis.isSingular(100 * NOISE);
  }

  /** Adopts each complementary basis in turn, if they are few enough, and yields at those that are solutions. */
  *solutions(): Generator<void, void> {
    const { size, lower, upper } = this.system;
    const choices = Array.from(lower, (low, k) => [
      ...(low > -Infinity ? [AT_LOWER] : []),
      ...(low < upper[k] ? [BETWEEN] : []),
      ...(low < upper[k] && upper[k] < Infinity ? [AT_UPPER] : []),
    ]);
    const count = choices.reduce((product, { length }) => product * length, 1);
    if (count * size ** 3 > MAX_ENUMERATION) return;
    const state = new Int8Array(size);
    for (let code = 0; code < count; code++) {
      for (let k = 0, rest = code; k < size; rest = Math.floor(rest / choices[k++].length)) {
        state[k] = choices[k][rest % choices[k].length];
      }
      if (this.adopt(state) && this.isSolution()) yield;
    }
  }

  private isSolution(): boolean {
    const { basic, value, lower, upper, tolerance } = this.tableau;
    return basic.every((v) => value[v] >= lower[v] - tolerance && value[v] <= upper[v] + tolerance);
  }

  /**
   * Adds t·covering[k] to the force at each bound that holds, with t so large that the basis solves that problem, and
   * follows the solution until t is 0. It yields after each pivot but the last.
   */
  *follow(covering: Float64Array, ties: TieRule): Generator<void, Ending> {
    const { tableau, state } = this;
    const t = 2 * state.length;
    this.cover(covering);
    [this.entering, this.sign] = [t, -1];
    // Brent's test for a cycle: compare with where the path was at the last power of two.
    let [earlier, earlierEntering] = [state.slice(), t];
    for (let pivots = 1; ; pivots++) {
      const leaving = tableau.step(this.entering, this.sign, ties, t);
      if (leaving === RAY) return "ray";
      if (leaving === t) break;
      this.enterComplementOf(leaving);
      if (this.entering === earlierEntering && state.every((side, k) => side === earlier[k])) return "cycle";
      if ((pivots & (pivots - 1)) === 0) [earlier, earlierEntering] = [state.slice(), this.entering];
      yield;
    }
    tableau.refresh();
    return "solution";
  }

  private valueOf(k: number): number {
    return k < this.system.n ? this.system.size + k : k;
  }

  private forceOf(k: number): number {
    return k < this.system.n ? k : this.system.size + k;
  }

  /** Puts a value at one of its bounds or frees it, and gives its force the sign that goes with that. */
  private hold(k: number, side: number): void {
    const { tableau } = this;
    const { lower, upper } = this.system;
    const fixed = lower[k] === upper[k];
    this.state[k] = side;
    if (side !== BETWEEN) tableau.value[this.valueOf(k)] = side === AT_LOWER ? lower[k] : upper[k];
    tableau.lower[this.forceOf(k)] = side === AT_UPPER || fixed ? -Infinity : 0;
    tableau.upper[this.forceOf(k)] = side === AT_LOWER || fixed ? Infinity : 0;
  }

  private cover(covering: Float64Array): void {
    const { tableau, state, artificial } = this;
    const { size, lower, upper } = this.system;
    let needed = 0;
    artificial.fill(0);
    for (let k = 0; k < size; k++) {
      if (state[k] === BETWEEN || lower[k] === upper[k]) continue;
      addScaled(artificial, artificial, state[k] * covering[k], tableau.column(this.forceOf(k)));
      needed = Math.max(needed, (state[k] * tableau.value[this.forceOf(k)]) / covering[k]);
    }
    tableau.value[2 * size] = 2 * needed;
    tableau.refresh();
    tableau.anchor();
  }

  private enterComplementOf(leaving: number): void {
    const { tableau, state } = this;
    const k = leaving % state.length;
    if (leaving === this.valueOf(k)) {
      this.hold(k, tableau.value[leaving] === tableau.lower[leaving] ? AT_LOWER : AT_UPPER);
      [this.entering, this.sign] = [this.forceOf(k), -state[k]];
    } else {
      [this.entering, this.sign] = [this.valueOf(k), -state[k]];
      this.hold(k, BETWEEN);
    }
  }
}
