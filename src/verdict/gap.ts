import { scratchVector } from "../linalg/simd/vector-arena.js";
import { dot, maxAbs } from "../linalg/vector.js";
import type { Inequality } from "../problem/inequality.js";
import type { Evaluation } from "../problem/residual.js";
import { rounding } from "../sets/behaviour.js";
import type { BackwardError } from "./backward-error.js";
import { heldByK, linkedShares } from "./constants.js";

/** The most that an error may be beside the constants. An ill-conditioned problem needs some; a runaway, all of them. */
const BESIDE_CONSTANTS = 1e-5;

/**
 * The second line of the verdict: the errors are small beside the constants in the data. Far along a direction in which
 * F is flat, the terms are huge and cancel, and the first line alone would pass any point. Returns the entry most at
 * fault, if it fails.
 */
export function entryBeyondConstants(
  problem: Inequality,
  point: Evaluation,
  c: Float64Array,
  found: BackwardError,
  epsilon: number,
): number | undefined {
  const { n, m } = problem;
  const { x, y } = point;
  const { violations, terms, targets } = found;
  const [weights, shares, errors] = [scratchVector(n + m), scratchVector(n + m), scratchVector(n + m)];
  let [gap, size, data, worst, leastShare] = [0, 0, 0, 0, 1];
  for (let k = 0; k < n + m; k++) {
    const constant = Math.abs(k < n ? c[k] : targets[k - n]);
    if (!(terms[k] > 0 && constant < Infinity)) continue;
    const entry = Math.abs(k < n ? x[k] : y[k - n]);
    weights[k] = entry * terms[k];
    shares[k] = Math.min(1, constant / terms[k]);
    // Even a violation of zero is uncertain by its rounding.
    errors[k] = Math.max(Math.abs(violations[k]) / terms[k], Number.EPSILON / 4);
    if (constant > 0 && shares[k] < leastShare) leastShare = shares[k];
    if (weights[k] * errors[k] > weights[worst] * errors[worst]) worst = k;
    gap += entry * Math.abs(violations[k]);
    size += weights[k];
    data += entry * constant;
  }
  const mayHaveRunAway = maxAbs(errors) > BESIDE_CONSTANTS * leastShare;
  if (!mayHaveRunAway && gap <= epsilon * data) return undefined;

  const held = heldByK(problem, x);
  const allowed = epsilon * (data + dot(held, weights));
  if (gap > allowed + rounding * size) return worst;
  // With no constant at all, any multiple of a solution is one.
  const linked = linkedShares(problem, point, terms, shares, held).map((share) => share || 1);
  const runaway = errors.findIndex((error, k) => error > BESIDE_CONSTANTS * linked[k]);
  if (runaway >= 0) return runaway;
  return gap <= allowed + BESIDE_CONSTANTS * Math.abs(dot(c, x)) + epsilon * dot(linked, weights) ? undefined : worst;
}
