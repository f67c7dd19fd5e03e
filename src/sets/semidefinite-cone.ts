import { InputError } from "../input.js";
import { keepPositivePart, symmetrise } from "../linalg/eigen/positive-part.js";
import { addScaled, dot, maxAbs, norm } from "../linalg/vector.js";
import { type Computed, type ConicForm, type Judged, partOf, rounding, type SetBehaviour } from "./behaviour.js";
import { shapedSet } from "./custom.js";
import type { Block, ConvexSet, Projection, SemidefiniteCone } from "./set.js";

/** A projection takes seconds at this order. */
export const maxOrder: number = 1000;

/**
 * The cone of symmetric positive semidefinite k × k matrices, for k up to 1,000. x holds all k² entries, by rows. It
 * cannot be used in a problem with `weights`.
 */
export function semidefiniteCone(): ConvexSet {
  return shapedSet({ kind: "semidefinite-cone" }, ontoCone);
}

function orderOf(size: number, reason: string = `the point has ${size} entries`): number {
  const k = Math.sqrt(size);
  if (!Number.isInteger(k))
    throw new InputError(`A semidefinite cone holds the k² entries of a matrix, but ${reason}, which is no square.`);
  if (k > maxOrder)
    throw new InputError(`The order of a semidefinite cone is at most ${maxOrder}, but ${reason}, which is ${k}².`);
  return k;
}

function ontoCone({ start, size }: Block): Projection {
  const k = orderOf(size);
  return (x) => keepPositivePart(x.subarray(start, start + size), k);
}

function projected(M: Float64Array): Float64Array {
  const nearest = M.slice();
  keepPositivePart(nearest, orderOf(M.length));
  return nearest;
}

/** √|Mᵢᵢ Mⱼⱼ| for each entry, which bounds that of a semidefinite matrix, and changes with the units as it does. */
function diagonalMeans(M: Float64Array): Float64Array {
  const k = orderOf(M.length);
  const roots = Float64Array.from({ length: k }, (_, i) => Math.sqrt(Math.abs(M[i * k + i])));
  return M.map((_, p) => roots[Math.floor(p / k)] * roots[p % k]);
}

/** The most that projecting moves an entry of X, as a fraction of its diagonal mean and `floor` times ‖X‖. */
function excess(X: Float64Array, floor: number): number {
  const [means, least] = [diagonalMeans(X), floor * norm(X)];
  return maxAbs(projected(X).map((value, p) => (value === X[p] ? 0 : (value - X[p]) / (means[p] + least))));
}

/** The most that an entry exceeds its diagonal mean, relatively. An entry that has run away cannot hide this in rounding. */
function excessOfMinors(X: Float64Array): number {
  return maxAbs(diagonalMeans(X).map((mean, p) => (Math.abs(X[p]) > mean ? Math.abs(X[p]) / mean - 1 : 0)));
}

export const semidefiniteBehaviour: SetBehaviour<SemidefiniteCone> = {
  check(_: SemidefiniteCone, n: number, reason: string): ConvexSet {
    orderOf(n, reason);
    return semidefiniteCone();
  },

  projection: ontoCone,

  /**
   * The multiplier S ⪰ 0 is what the projection adds to X − tF, over t. The skew part of F is normal to the cone.
   * To have XS = 0 within ε can take a duality gap of ε², so in a program, t is infinite and the gap is judged instead.
   */
  judge({ start, size }: Block, point: Judged): number {
    const { x: X, violations: F, terms, epsilon } = partOf(point, start, size);
    for (const M of [F, terms]) symmetrise(M, orderOf(size));
    const force = Math.max(norm(terms), norm(F));
    const length = norm(X) || 1;
    const S = projected(point.gaps ? F : F.map((value, p) => value - (X[p] / length) * force));
    point.gaps?.push(Math.abs(dot(X, S)));
    const means = diagonalMeans(terms.map((own, p) => Math.max(own, S[p])));
    for (let p = 0; p < size; p++)
      terms[p] = Math.max(terms[p], means[p]) + (S[p] === 0 ? 0 : (rounding / epsilon) * force);
    const direction = X.map((value) => value / length);
    if (point.gaps || !(dot(direction, S) > epsilon * dot(direction.map(Math.abs), terms))) addScaled(F, F, -1, S);
    return Math.max(excess(X, rounding / epsilon), point.gaps ? excessOfMinors(X) : 0);
  },

  /** Only the diagonal grows, by enough to dominate what projecting would add, so that zeros stay exact. */
  retract({ start, size }: Block, x: Float64Array): void {
    const [X, k] = [x.subarray(start, start + size), orderOf(size)];
    symmetrise(X, k);
    const lacking = projected(X).map((value, p) => Math.abs(value - X[p]));
    for (let i = 0; i < k; i++) {
      const rowOf = (M: Float64Array): Float64Array => M.subarray(i * k, (i + 1) * k);
      if (maxAbs(rowOf(X)) > 0) X[i * k + i] += rowOf(lacking).reduce((sum, value) => sum + value);
    }
  },

  /** Zero if changes within the slack make G negative semidefinite: those tried lower the diagonal, or clear an entry. */
  support(_: SemidefiniteCone, { values, terms }: Computed, slack: number): number {
    const k = orderOf(values.length);
    const [G, sizes] = [values.map((value) => -value), terms.slice()];
    for (const M of [G, sizes]) symmetrise(M, k);
    const moved = G.map((value, p) => {
      if (p % (k + 1) === 0) return value + slack * sizes[p];
      return Math.abs(value) <= slack * sizes[p] ? 0 : value;
    });
    return isSemidefinite(moved, rounding) ? 0 : Infinity;
  },

  holdsRay: (_: SemidefiniteCone, d: Float64Array, slack: number): boolean => isSemidefinite(d, slack),

  form: ({ start, size }: Block): ConicForm =>
    size === 1
      ? { lower: 0, upper: Infinity }
      : { lower: -Infinity, upper: Infinity, round: { start, size, order: orderOf(size) } },
};

/** Whether M is in the cone, to within `slack` once it is scaled to a unit diagonal. */
function isSemidefinite(M: Float64Array, slack: number): boolean {
  const means = diagonalMeans(M);
  const scaled = M.map((value, p) => (value === 0 ? 0 : value / means[p]));
  return maxAbs(projected(scaled).map((value, p) => value - scaled[p])) <= slack;
}
