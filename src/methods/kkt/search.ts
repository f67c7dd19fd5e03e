import { clamp } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";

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

export function toOriginal(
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
