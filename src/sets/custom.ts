import { InputError, show } from "../input.js";
import type { SetBehaviour } from "./behaviour.js";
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
  support: (): number => Infinity,
};
