import { norm } from "../linalg/vector.js";
import type { Computed, ConicForm, SetBehaviour } from "./behaviour.js";
import type { Block, ConvexSet, Projection, SecondOrderCone } from "./set.js";

/** ‖(x₁, x₂, …)‖ ≤ x₀: the first entry bounds the norm of the others. */
export function secondOrderCone(): ConvexSet {
  return { kind: "second-order-cone" };
}

function ontoCone({ start, size }: Block): Projection {
  const rest = new Float64Array(size - 1);
  return (x) => {
    for (let i = 1; i < size; i++) rest[i - 1] = x[start + i];
    const length = norm(rest);
    if (length <= x[start]) return;
    const height = Math.max(0, (x[start] + length) / 2);
    x[start] = height;
    for (let i = 1; i < size; i++) x[start + i] = height === 0 ? 0 : rest[i - 1] * (height / length);
  };
}

export const coneBehaviour: SetBehaviour<SecondOrderCone> = {
  check: secondOrderCone,
  projection: ontoCone,
  support: (_: SecondOrderCone, { values, terms }: Computed, slack: number): number =>
    values[0] + norm(values.subarray(1)) <= slack * norm(terms) ? 0 : Infinity,
  holdsRay: (_: SecondOrderCone, d: Float64Array, slack: number): boolean => norm(d.subarray(1)) <= d[0] * (1 + slack),
  form: ({ start, size }: Block): ConicForm =>
    size === 1 ? { lower: 0, upper: Infinity } : { lower: -Infinity, upper: Infinity, round: { start, size } },
};
