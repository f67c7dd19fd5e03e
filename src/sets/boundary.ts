import { dot } from "../linalg/vector.js";
import type { Judged } from "./behaviour.js";

/**
 * The verdict at a smooth point of a set's boundary, whose block begins at `start`: F + μ·normal = 0 for one μ ≥ 0.
 * The entries of such a set share a unit, so the multiplier's term in each of them is μ·`radius`.
 */
export function balanceOnBoundary(start: number, normal: Float64Array, radius: number, point: Judged): void {
  const { violations: F, terms } = point;
  let outwards = 0;
  for (let j = 0; j < normal.length; j++) outwards -= normal[j] * F[start + j];
  const rough = Math.max(0, outwards / dot(normal, normal));
  // Least squares would pass the errors of large entries on to small ones, so μ is read from the most telling entry.
  let mu = 0;
  for (let j = 0, most = 0; j < normal.length; j++) {
    const weight = Math.abs(normal[j]) / (terms[start + j] + rough * radius);
    if (weight > most) [most, mu] = [weight, Math.max(0, -F[start + j] / normal[j])];
  }
  for (let j = 0; j < normal.length; j++) {
    F[start + j] += mu * normal[j];
    terms[start + j] += mu * radius;
  }
}
