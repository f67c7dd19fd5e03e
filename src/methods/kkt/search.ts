import { clamp } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import type { MethodContext } from "../method.js";

/**
 * Yields points (x, y) in the system's original units, in a vector that is reused. Each costs about one factorisation,
 * and the consumer stops the search when it has what it wants.
 */
export type Search<Outcome = void> = Generator<Float64Array, Outcome>;

/** Scaling there and back would round a variable on a bound to just beside it. */
function withinBounds(value: number, lower: number, upper: number): number {
  const rounding = 2 * Number.EPSILON * Math.abs(value);
  if (Math.abs(value - lower) < rounding) return lower;
  return Math.abs(upper - value) < rounding ? upper : clamp(value, lower, upper);
}

/** Writes to u the (x, y) of a system, for the w = (x, −y) of a copy of it in these units. */
export function restoreUnits(
  { n, size, lower, upper }: Polyhedral,
  w: Float64Array,
  units: Float64Array | undefined,
  u: Float64Array,
): Float64Array {
  for (let k = 0; k < size; k++) {
    const value = units ? w[k] * units[k] : w[k];
    u[k] = k < n ? withinBounds(value, lower[k], upper[k]) : 0 - value;
  }
  return u;
}

/** Makes a point (x, y) of the problem's system the iterate. */
export function moveTo({ problem, x, y }: MethodContext, u: Float64Array): void {
  for (let j = 0; j < problem.n; j++) x[j] = u[j];
  for (let i = 0; i < problem.m; i++) y[i] = u[problem.n + i];
}
