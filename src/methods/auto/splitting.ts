import { FactorTooLarge } from "../../linalg/factor/limits.js";
import { addScaled, distance, norm } from "../../linalg/vector.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import { untilStalled } from "../accelerated/until-stalled.js";
import { startAdmm } from "../baselines/admm.js";
import { proxOf } from "../baselines/step-size.js";
import type { MethodContext, Stepper } from "../method.js";
import type { Stage, Steps, Work } from "./plan.js";

/** The factor between the penalties of two runs, and the most runs. */
const GROWTH = 100;
const MAX_RUNS = 5;

/** ADMM, with the measure of progress that `untilStalled` reads. */
function measuredAdmm(context: MethodContext, sigma: number): Stepper {
  const { u, Fu, vector } = context;
  const [inner, predictor] = [startAdmm(context, sigma), vector()];
  return {
    step(): void {
      addScaled(predictor, u, -1 / sigma, Fu);
      proxOf(context)(predictor, 1 / sigma);
      this.predictorResidual = distance(u, predictor);
      inner.step();
    },
  };
}

/**
 * ADMM, from the point at which a first-order method has stalled. Its linear solve takes a long step where H is nearly
 * flat, as in a lasso with a small weight, and it needs no more of K or g than that method did. The penalty begins at
 * ‖F‖/‖x‖, which lets x travel, and rises to ‖c‖/‖x‖, which settles its small entries.
 */
function* split({ context, stepper }: Work): Steps {
  const { u, x, c, Fu, Fx, F } = context;
  F(u, Fu);
  const [force, length] = [norm(Fx), norm(x) || 1];
  const runs = Math.min(MAX_RUNS, 1 + Math.max(0, Math.floor(Math.log(norm(c) / force) / Math.log(GROWTH))));
  try {
    for (let run = 0; run < runs && force / length > 0 && norm(u) < Infinity; run++) {
      const inner = measuredAdmm(context, (force / length) * GROWTH ** run);
      stepper.delegate = "admm";
      for (const _ of untilStalled(context, inner, stepper)) yield;
    }
  } catch (error) {
    if (!(error instanceof FactorTooLarge)) throw error;
  }
}

export const admm: Stage = {
  name: "ADMM",
  applies: ({ context }: Work): boolean => !context.nonlinear && canWriteOut(context.problem),
  run: split,
};
