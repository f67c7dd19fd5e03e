import { checkBetween, checkPositive, InputError } from "../../input.js";
import type { MethodContext } from "../method.js";

export interface FixedStepParameters {
  /** The step itself, for when the Lipschitz constant L of F is known. */
  step: number | undefined;
  /** Otherwise the step is this over L, which is estimated. */
  stepFactor: number;
}

/** Refuses a step factor that is not below `limit`, the most for which the method is proved to converge. */
export function checkFixedStep({ step, stepFactor }: FixedStepParameters, limit: number): void {
  if (step !== undefined) checkPositive("step", step);
  checkBetween("stepFactor", stepFactor, 0, limit);
}

export function fixedStep(context: MethodContext, { step, stepFactor }: FixedStepParameters): number {
  if (step !== undefined) return step;
  if (!context.problem.H.applyTranspose)
    throw new InputError("Give step outright, or give the operator applyTranspose.");
  return stepFactor / (context.lipschitz() || 1);
}

/** The most that an adaptive step grows to, so that it stays finite where F is constant. */
export const maxStep: number = 1e12;
