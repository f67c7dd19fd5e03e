import { InputError, refuseAsync, show } from "../input.js";
import { distance, maxAbs, norm } from "../linalg/vector.js";
import { type Judged, partOf, rounding, type SetBehaviour } from "./behaviour.js";
import type { Block, ConvexSet, CustomSet, Projection, Prox, Shape } from "./set.js";

/**
 * A closed convex set that is known by its projection. `project` either overwrites x with the nearest point of the set,
 * or returns that point. x is a reused buffer: copy it if you keep it. If the problem has `weights`, the point must be
 * nearest in the weighted norm.
 *
 * Only methods that need no more than projections run on such a set, and a problem on it that has no solution may end
 * as `stalled`, without a certificate.
 */
export function customSet(project: (x: Float64Array) => unknown): ConvexSet {
  if (typeof project !== "function") throw new InputError(`customSet takes a function, not ${show(project)}.`);
  return { kind: "custom", project };
}

/** The set that has this shape. Its own `project` keeps its workspace, and so can start from where it last ended. */
export function shapedSet<Kind extends Shape>(shape: Kind, projection: SetBehaviour<Kind>["projection"]): CustomSet {
  let last: { readonly size: number; readonly project: Projection } | undefined;
  const project = (x: Float64Array): void => {
    const own =
      last?.size === x.length
        ? last
        : { size: x.length, project: projection({ set: shape, start: 0, size: x.length }) };
    // An interrupt may leave the workspace half updated, and then it must not be used again.
    last = undefined;
    own.project(x);
    last = own;
  };
  return { kind: "custom", shape, project };
}

/** Applies a user's function, which changes its argument in place or returns a new point, to a block. `what` names it. */
export function onBlock(map: (x: Float64Array, t: number) => unknown, start: number, size: number, what: string): Prox {
  const part = new Float64Array(size);
  return (x, t) => {
    for (let i = 0; i < size; i++) part[i] = x[start + i];
    const returned = refuseAsync(map(part, t), what);
    const nearest = (typeof returned === "object" && returned !== null ? returned : part) as ArrayLike<number>;
    if (nearest.length !== size)
      throw new InputError(`${what} returned ${nearest.length} entries for a point of ${size}.`);
    for (let i = 0; i < size; i++) x[start + i] = nearest[i];
  };
}

function ontoCustom({ set: { project }, start, size }: Block<CustomSet>): Projection {
  const apply = onBlock((x) => project(x), start, size, "The projection of a custom set");
  return (x) => apply(x, 1);
}

/**
 * The verdict on a block that is known only by its prox or projection. The normal, or subgradient, is what that takes
 * from x − tF, for one t that suits the block as a whole. False if x is the origin and is moved by more than rounding:
 * it has no size to measure a move by.
 */
export function balanceByProx(prox: Prox, { x, violations: F, terms, epsilon }: Judged): boolean {
  const force = Math.max(norm(terms), norm(F));
  const t = (norm(x) || 1) / (force || 1);
  const trial = x.map((value, j) => value - t * F[j]);
  const nearest = trial.slice();
  prox(nearest, t);
  if (maxAbs(x) === 0 && maxAbs(nearest) > rounding * maxAbs(trial)) return false;
  for (let j = 0; j < x.length; j++) {
    if (nearest[j] === trial[j]) continue;
    F[j] += (trial[j] - nearest[j]) / t;
    terms[j] += (rounding / epsilon) * force;
  }
  return true;
}

export const customBehaviour: SetBehaviour<CustomSet> = {
  check: ({ project }: CustomSet): ConvexSet => customSet(project),
  projection: ontoCustom,

  judge({ set, start, size }: Block<CustomSet>, point: Judged): number {
    const part = partOf(point, start, size);
    const project = ontoCustom({ set, start: 0, size });
    const nearest = part.x.slice();
    project(nearest);
    if (maxAbs(part.violations) > 0) balanceByProx(project, part);
    return distance(part.x, nearest) / norm(part.x) || 0;
  },

  support: (): number => Infinity,

  stretched(set: CustomSet, roots: Float64Array): ConvexSet {
    const prox = stretchedProx(ontoCustom({ set, start: 0, size: roots.length }), roots);
    return customSet((z) => prox(z, 1));
  },
};

/** A prox of x, as one of z = roots∘x. An entry that it leaves alone stays exactly as it was. */
export function stretchedProx(prox: Prox, roots: Float64Array): Prox {
  return (z, t) => {
    const x = roots.map((root, j) => z[j] / root);
    const moved = x.slice();
    prox(moved, t);
    for (let j = 0; j < roots.length; j++) if (moved[j] !== x[j]) z[j] = roots[j] * moved[j];
  };
}
