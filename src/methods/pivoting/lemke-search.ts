import { seededRandom } from "../../linalg/random.js";
import { clamp, maxAbs } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import { AT_LOWER, AT_UPPER, BETWEEN } from "../active-set/active-set.js";
import type { Meter } from "../kkt/linear-system.js";
import { type Balanced, balanced, restoreBalanced } from "./balanced.js";
import { ComplementaryBasis, type Ending } from "./complementary-basis.js";
import { promisingCorner } from "./corner.js";
import { NOISE, type TieRule } from "./tableau.js";
import { findVertex } from "./vertex.js";

/** Ones make a covering vector unless the units of the forces differ by more than this. */
const MAX_SPREAD = 1e6;
/** Multiplications that trying every basis may take. */
const MAX_ENUMERATION = 1e8;

/** A point (x, y) in the system's units, with a row for each simplex. The vector is reused. */
export interface Stop {
  readonly u: Float64Array;
  /** Set at the last point of a path. "conflict" is for rows that no point meets, and then y says why. */
  readonly ending?: Ending | "conflict";
  readonly ray?: Float64Array;
}

function withoutNoise(v: Float64Array): Float64Array {
  const largest = maxAbs(v);
  return v.map((value) => (Math.abs(value) > 100 * NOISE * largest ? value / largest : 0));
}

/** Pivoting on one system. Each path after the first starts from another vertex, with another covering vector. */
export class LemkeSearch {
  private readonly original: Polyhedral;
  private readonly meter: Meter;
  private readonly u: Float64Array;
  private readonly random = seededRandom(1);
  private system: Balanced;
  private basis: ComplementaryBasis;
  private split: readonly number[] = [];
  private paths = 0;

  constructor(original: Polyhedral, meter: Meter) {
    this.original = original;
    this.meter = meter;
    this.u = new Float64Array(original.size);
    this.system = balanced(original, [], 1, meter.checkpoint);
    this.basis = new ComplementaryBasis(this.system, meter);
  }

  /** One of Lemke's paths, with a stop for each pivot. The first begins at a vertex near x. */
  *path(x: Float64Array, ties: TieRule): Generator<Stop, void> {
    if (this.split.length > 0) {
      this.system = balanced(this.original, this.split, this.paths % 2 ? -1 : 1, this.meter.checkpoint);
      this.basis = new ComplementaryBasis(this.system, this.meter);
    }
    const { system, basis, meter, u } = this;
    const { n, origin, units, gain } = system;
    const first = this.paths === 0;
    const near = first
      ? units.slice(0, n).map((unit, k) => x[origin[k]] / unit)
      : promisingCorner(system, this.random, meter.checkpoint);
    const vertex = findVertex(system, near, meter);
    if ("multipliers" in vertex) {
      // These multipliers belong to the rows alone, so they are in the rows' units.
      restoreBalanced({ ...system, units: gain }, withoutNoise(vertex.multipliers), u);
      return yield { u, ending: "conflict" };
    }
    if (!basis.adopt(vertex.state) && vertex.lines.length > 0 && this.split.length === 0) {
      // H is singular along the lines that the feasible set holds, so the free variables cannot all start basic.
      this.split = vertex.lines;
      return yield* this.path(x, ties);
    }
    this.paths++;
    const unitForce = gain.map((factor, k) => (k < n ? Math.abs(factor) : 1 / units[k]));
    const alike = Math.max(...unitForce) <= MAX_SPREAD * Math.min(...unitForce);
    const covering = unitForce.map((one) => (first ? (alike ? one : 1) : Math.exp(this.random.normal())));
    const pivots = basis.follow(covering, ties);
    for (let done = false; !done; ) {
      const ending = pivots.next().value ?? undefined;
      done = ending !== undefined;
      yield {
        u: this.point(),
        ending,
        ray: ending === "ray" ? restoreBalanced(system, withoutNoise(basis.ray), u.slice()) : undefined,
      };
    }
  }

  /** The solutions among all the complementary bases, if they are few enough to try. */
  *everyBasis(): Generator<Stop, void> {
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
      if (this.basis.adopt(state) && this.basis.isSolution()) yield { u: this.point(), ending: "solution" };
    }
  }

  private point(): Float64Array {
    const { n, lower, upper } = this.original;
    const u = restoreBalanced(this.system, this.basis.point, this.u);
    for (let j = 0; j < n; j++) u[j] = clamp(u[j], lower[j], upper[j]);
    return u;
  }
}
