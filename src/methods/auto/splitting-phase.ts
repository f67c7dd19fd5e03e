import { FactorTooLarge } from "../../linalg/factor/limits.js";
import { addScaled, distance, norm } from "../../linalg/vector.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import { untilStalled } from "../accelerated/until-stalled.js";
import { startAdmm } from "../baselines/admm.js";
import { proxOf } from "../baselines/step-size.js";
import type { MethodContext, Stepper } from "../method.js";

/**
 * ADMM, from the point at which a first-order method has stalled. Its linear solve takes a long step where H is nearly
 * flat, as in a lasso with a small weight, and it needs no more of K or g than that method did.
 */
export function* splittingPhase(context: MethodContext, driven: Stepper): Generator<void, void> {
  if (context.nonlinear || !canWriteOut(context.problem)) return;
  const { u, x, Fu, Fx, F, vector } = context;
  F(u, Fu);
  // With this penalty, the point and the normal at it weigh the same.
  const sigma = norm(Fx) / (norm(x) || 1);
  if (!(sigma > 0 && sigma < Infinity)) return;
  let admm: Stepper;
  try {
    admm = startAdmm(context, sigma);
  } catch (error) {
    if (error instanceof FactorTooLarge) return;
    throw error;
  }
  const predictor = vector();
  const measured: Stepper = {
    step(): void {
      addScaled(predictor, u, -1 / sigma, Fu);
      proxOf(context)(predictor, 1 / sigma);
      this.predictorResidual = distance(u, predictor);
      admm.step();
    },
  };
  driven.delegate = "admm";
  for (const _ of untilStalled(context, measured, driven)) yield;
}
