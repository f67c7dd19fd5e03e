import type { Scaled } from "../../scaling/system.js";
import { LinearSystem, type Meter } from "../kkt/linear-system.js";
import type { Cone } from "./cone.js";
import { newtonMatrix } from "./newton-matrix.js";
import { Orthant } from "./orthant.js";
import { SecondOrderCone } from "./second-order-cone.js";
import type { Shape } from "./variables.js";

/** What stays the same along a path: the system, its cones, and the means to solve with its matrix. */
export interface Equations extends Shape {
  readonly system: Scaled;
  readonly linear: LinearSystem;
  /** The first is `bounds`. */
  readonly cones: readonly Cone[];
  readonly bounds: Orthant;
  /** Leaves out fixed variables, and the multipliers of rows with no bounds. */
  readonly unknown: Uint8Array;
  /** Whether H is zero, so that x and the multipliers meet their own equations, and can move by different lengths. */
  readonly uncoupled: boolean;
}

export function equationsOf(system: Scaled, meter: Meter, monotone: boolean): Equations {
  const { n, size, lower, upper } = system;
  const { saddle, borders } = newtonMatrix(system);
  const linear = new LinearSystem(saddle, meter, monotone);
  const bounds = new Orthant(system);
  const cones: Cone[] = [bounds];
  let slacks = bounds.degree;
  for (const [k, block] of system.round.entries()) {
    cones.push(new SecondOrderCone(block, slacks, borders[k]));
    slacks += block.size + Number(block.radius !== undefined);
  }
  const unknown = new Uint8Array(saddle.size).fill(1);
  for (let k = 0; k < size; k++) {
    unknown[k] = Number(k < n ? lower[k] < upper[k] : lower[k] > -Infinity || upper[k] < Infinity);
  }
  return {
    system,
    linear,
    cones,
    bounds,
    unknown,
    uncoupled: !system.hasH,
    n,
    size,
    unknowns: saddle.size,
    slacks,
    vector: linear.vector,
  };
}
