import { clamp } from "../linalg/vector.js";
import { type ConvexTerm, proxOfTerm } from "../problem/convex-term.js";
import { type Judged, partOf } from "../sets/behaviour.js";
import { boundAt } from "../sets/box.js";
import { balanceByProx } from "../sets/custom.js";

/** An error may be this fraction of the weight of an ℓ¹ term, but need not be below this fraction of its own terms. */
const OF_WEIGHT = 1e-3;
const LEAST_ERROR = 1e-13;

/** Adds to F the subgradient of g at x that best balances it, as one more term of each entry, and returns its size. */
export function addSubgradient(g: ConvexTerm, n: number, point: Judged): Float64Array {
  const part = partOf(point, 0, n);
  const { x, violations: F, terms } = part;
  const sizes = F.slice();
  if (g.kind === "l1") {
    for (let j = 0; j < n; j++) {
      const weight = boundAt(g.weight, j);
      F[j] += x[j] === 0 ? clamp(-F[j], -weight, weight) : Math.sign(x[j]) * weight;
    }
  } else if (!balanceByProx(proxOfTerm(g, n), part)) F.fill(Number.NaN);
  for (let j = 0; j < n; j++) {
    sizes[j] = Math.abs(F[j] - sizes[j]) || 0;
    terms[j] += sizes[j];
    // An error that ε allows in F could outweigh a small g, which alone picks x where F is flat.
    const weight = g.kind === "l1" ? boundAt(g.weight, j) : 0;
    if (weight > 0) terms[j] = Math.min(terms[j], Math.max(OF_WEIGHT * weight, LEAST_ERROR * terms[j]) / point.epsilon);
  }
  return sizes;
}
