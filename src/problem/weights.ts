import { checkPositive } from "../input.js";
import { scaledOperator } from "../linalg/matrix/diagonal-scaling.js";
import { checkLength, toVector, type VectorInput } from "../linalg/matrix/input.js";
import type { ExplicitMatrix } from "../linalg/matrix/matrix.js";
import { weightedVectors } from "../linalg/plain-vector.js";
import { boundAt } from "../sets/box.js";
import { Coordinates, stretchedSet, unweighted } from "../sets/coordinates.js";
import { stretchedProx } from "../sets/custom.js";
import type { ConvexSet } from "../sets/set.js";
import { type ConvexTerm, proxOfTerm } from "./convex-term.js";
import { type AnyProblem, isNonlinear } from "./problem.js";

/** A problem with the plain inner product, and the coordinates in which it is the user's. */
export interface Euclidean {
  readonly problem: AnyProblem;
  readonly coordinates: Coordinates;
}

export function readWeights(given: VectorInput, K: ConvexSet, n: number, reason: string): Float64Array {
  const weights = checkLength(toVector(given, "weights"), "weights", n, reason);
  for (const [j, weight] of weights.entries()) checkPositive(`weights[${j}]`, weight);
  // This refuses a set that takes no weights.
  stretchedSet(K, weights.map(Math.sqrt));
  return weights;
}

function stretchedTerm(g: ConvexTerm, roots: Float64Array): ConvexTerm {
  if (g.kind === "custom") return { kind: "custom", prox: stretchedProx(proxOfTerm(g, roots.length), roots) };
  return { kind: "l1", weight: roots.map((root, j) => root * boundAt(g.weight, j)) };
}

/** The problem in z = √w∘x, where residuals, multipliers and the iterates of every method are what they are in x. */
export function euclidean(given: AnyProblem): Euclidean {
  if (!given.weights) return { problem: given, coordinates: unweighted };
  const { weights, ...rest } = given;
  const { n, m, A, K, g, solution } = given;
  const roots = weights.map(Math.sqrt);
  const inverses = roots.map((root) => 1 / root);
  const coordinates = new Coordinates(weightedVectors(roots), K);
  const constraints = {
    ...rest,
    A: scaledOperator(A, new Float64Array(m).fill(1), inverses),
    K: stretchedSet(K, roots),
    g: g && stretchedTerm(g, roots),
    solution: solution && { ...solution, x: coordinates.enter(solution.x) },
  };
  if (!isNonlinear(given)) {
    return {
      coordinates,
      problem: { ...constraints, H: scaledOperator(given.H, roots, inverses), c: coordinates.enter(given.c) },
    };
  }
  const { jacobian, start } = given;
  const F = (z: Float64Array, out: Float64Array): void => {
    given.F(coordinates.restore(z), out);
    for (let j = 0; j < n; j++) out[j] *= roots[j];
  };
  const slopes = (z: Float64Array): ExplicitMatrix | undefined => {
    const J = jacobian?.(new Float64Array(coordinates.restore(z)));
    return J && scaledOperator(J, roots, inverses);
  };
  return {
    coordinates,
    problem: { ...constraints, F, jacobian: jacobian && slopes, start: start && coordinates.enter(start) },
  };
}
