import type { Polyhedral } from "../../problem/polyhedral.js";
import { balancingFactors } from "../../scaling/balance.js";

/**
 * A system written out by columns, in units in which its rows and columns are alike in size. Each index k has a value
 * between two bounds and a force, which is at least 0 at the lower bound, at most 0 at the upper, and 0 between them.
 * For a variable these are x and Hx + c − Aᵀy, and for a row they are Ax and y.
 */
export interface Balanced {
  readonly n: number;
  readonly size: number;
  /** Times (x, y) they give the forces of the variables less c, then the values of the rows. */
  readonly columns: readonly Float64Array[];
  readonly c: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Entry k of (x, y), times units[k], adds to entry origin[k] of the system's own. */
  readonly origin: readonly number[];
  readonly units: Float64Array;
  /** What each row has been multiplied by. */
  readonly gain: Float64Array;
}

/**
 * Each of the free variables in `split` becomes the difference of two that are at least 0. Their equations are multiplied
 * by `sign`, which keeps the solutions but changes the paths.
 */
export function balanced(system: Polyhedral, split: readonly number[], sign: number, checkpoint: () => void): Balanced {
  const all = Array.from({ length: system.size }, (_, k) => k);
  const origin = [...all.slice(0, system.n), ...split, ...all.slice(system.n)];
  const [n, size] = [system.n + split.length, origin.length];
  const [ofRows, ofColumns] = balancingFactors(system, checkpoint);
  for (const j of split) ofRows[j] *= sign;
  const gain = Float64Array.from(origin, (from, k) => (k >= system.n && k < n ? -ofRows[from] : ofRows[from]));
  // The system's own unknowns are x and −y.
  const units = Float64Array.from(origin, (from, k) => (k >= system.n && k < n ? -ofColumns[from] : ofColumns[from]));
  const columns = origin.map((j, k) => {
    checkpoint();
    return gain.map((factor, i) => factor * system.kkt.get(origin[i], j) * (k < n ? units[k] : -units[k]));
  });
  const scaleBound = (bounds: Float64Array): Float64Array =>
    gain.map((factor, k) => (k < n ? bounds[origin[k]] / Math.abs(units[k]) : bounds[origin[k]] * factor));
  const [lower, upper] = [scaleBound(system.lower), scaleBound(system.upper)];
  for (const [k, j] of split.entries()) lower[j] = lower[system.n + k] = 0;
  const c = gain.map((factor, k) => (k < n ? factor * system.c[origin[k]] : 0));
  return { n, size, columns, c, lower, upper, origin, units, gain };
}

/** Writes a vector (x, y) of the balanced system in the units of the original. */
export function restoreBalanced({ size, origin, units }: Balanced, v: Float64Array, out: Float64Array): Float64Array {
  out.fill(0);
  for (let k = 0; k < size; k++) out[origin[k]] += v[k] * units[k];
  return out;
}
