import { norm } from "../../linalg/vector.js";
import { boundsOf } from "../../problem/polyhedral.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import type { RoundBlock } from "../../sets/behaviour.js";
import type { MethodContext } from "../method.js";
import { BoxForm } from "./box-form.js";
import { type Linearisation, Lineariser } from "./linearisation.js";

/** How far from the boundary, beside the size of the set or of x, the Jacobian is taken. Newton's rate is about this. */
const INSET = 1e-4;

/** Moves a block of x away from the boundary if it is near, and returns a distance that it can then go in any direction. */
function moveInside({ radius, center }: RoundBlock, x: Float64Array): number {
  if (radius === undefined) {
    const spread = norm(x.subarray(1));
    x[0] = Math.max(x[0], spread + INSET * (x[0] || 1));
    return (x[0] - spread) / Math.SQRT2;
  }
  const offset = x.map((value, j) => value - (center?.[j] ?? 0));
  const length = norm(offset);
  const allowed = Math.min(length, (1 - INSET) * radius);
  if (allowed < length) for (let j = 0; j < x.length; j++) x[j] -= (1 - allowed / length) * offset[j];
  return radius - allowed;
}

/**
 * Jacobians on a K with balls or cones. At their boundary some variable can move neither way, so the Jacobian is taken
 * just inside, in a small box that fits there, on which differences and the check work as on any other.
 */
export function curvedLineariser(
  problem: NonlinearProblem,
  context: MethodContext,
  counts: { jacobians: number },
): (x: Float64Array, y: Float64Array) => Linearisation | undefined {
  const [form, { round }] = [new BoxForm(problem), boundsOf(problem)];
  const lineariser = new Lineariser(form, context, counts);
  return (x, y) => {
    const inside = x.slice();
    for (const block of round) {
      const { start, size } = block;
      const halfWidth = moveInside(block, inside.subarray(start, start + size)) / Math.sqrt(size);
      for (let j = start; j < start + size; j++)
        [form.lower[j], form.upper[j]] = [inside[j] - halfWidth, inside[j] + halfWidth];
    }
    const point = form.pointFrom(inside, y);
    return point && lineariser.at(point);
  };
}
