import { equilibrate, geometricScaling, largestInLines, scaledMatrix } from "../linalg/equilibrate.js";
import type { Polyhedral } from "./polyhedral.js";

/** A system in better units. Its unknowns, times `units`, are those of the original. */
export interface Scaled extends Polyhedral {
  readonly units: Float64Array;
}

/** Equilibrates K, then rescales H and c together so that the larger of them is typically near 1. */
export function scaled(system: Polyhedral, geometric: boolean, checkpoint: () => void): Scaled {
  const { n, K, c } = system;
  const units = (geometric ? geometricScaling : equilibrate)(K, checkpoint);
  const inH = largestInLines(K, units.slice().fill(0, n));
  let typical = 0;
  for (let j = 0; j < n; j++) typical += Math.max(inH[j], Math.abs(c[j]) * units[j]) / n;
  const gain = typical > 0 && n < system.size ? 1 / typical : 1;
  for (let k = n; k < system.size; k++) units[k] /= gain;
  const scaleBound = (bound: number, k: number): number => (k < n ? bound / units[k] : bound * units[k] * gain);
  return {
    ...system,
    units,
    K: scaledMatrix(K, units, gain, checkpoint),
    c: c.map((value, j) => value * units[j] * gain),
    lower: system.lower.map(scaleBound),
    upper: system.upper.map(scaleBound),
  };
}
