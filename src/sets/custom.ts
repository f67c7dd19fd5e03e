import { InputError, show } from "../input.js";
import { distance, maxAbs, norm } from "../linalg/vector.js";
import { type Judged, rounding, type SetBehaviour } from "./behaviour.js";
import type { Block, ConvexSet, CustomSet, Projection } from "./set.js";

/** A closed convex set known by its projection, which either changes x in place or returns the nearest point. */
export function customSet(project: (x: Float64Array) => unknown): ConvexSet {
  if (typeof project !== "function") throw new InputError(`customSet takes a function, not ${show(project)}.`);
  return { kind: "custom", project };
}

function ontoCustom({ set, start, size }: Block<CustomSet>): Projection {
  const project: (x: Float64Array) => unknown = set.project;
  const part = new Float64Array(size);
  return (x) => {
    for (let i = 0; i < size; i++) part[i] = x[start + i];
    const returned = project(part);
    const nearest = (typeof returned === "object" && returned !== null ? returned : part) as ArrayLike<number>;
    if (nearest.length !== size) {
      throw new InputError(`The projection of a custom set returned ${nearest.length} entries for a point of ${size}.`);
    }
    for (let i = 0; i < size; i++) x[start + i] = nearest[i];
  };
}

export const customBehaviour: SetBehaviour<CustomSet> = {
  check: ({ project }: CustomSet): ConvexSet => customSet(project),
  projection: ontoCustom,

  /** The normal is what the projection takes from x − tF, for one t that suits the block as a whole. */
  judge({ set, start, size }: Block<CustomSet>, point: Judged): number {
    const [x, F, terms] = [point.x, point.violations, point.terms].map((whole) => whole.subarray(start, start + size));
    const project = ontoCustom({ set, start: 0, size });
    const nearest = x.slice();
    project(nearest);
    const outside = distance(x, nearest) / norm(x) || 0;
    const force = Math.max(norm(terms), norm(F));
    if (force === 0) return outside;
    const t = (norm(x) || 1) / force;
    const trial = x.map((value, j) => value - t * F[j]);
    nearest.set(trial);
    project(nearest);
    // The origin has no size to measure a move by.
    if (maxAbs(x) === 0 && maxAbs(nearest) > 0) return outside;
    for (let j = 0; j < size; j++) {
      if (nearest[j] === trial[j]) continue;
      F[j] += (trial[j] - nearest[j]) / t;
      terms[j] += (rounding / point.epsilon) * force;
    }
    return outside;
  },

  support: (): number => Infinity,
};
