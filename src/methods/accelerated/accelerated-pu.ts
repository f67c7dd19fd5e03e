import { checkBetween, checkInteger } from "../../input.js";
import { defineMethod, type MethodContext, type MethodFactory } from "../method.js";
import { canFold, foldedView } from "./folding.js";
import { rescaledView } from "./rescaled-view.js";
import { AcceleratedStepper } from "./stepper.js";
import { plainView, storedH } from "./view.js";

export interface AcceleratedPuParameters {
  /** Work in units that equilibrate H and A. */
  scaling: boolean;
  /** Move a single row into the projection, if K is a box. */
  folding: boolean;
  /** Lower μ, and rebalance x against y, when the iterates show that they can. */
  restarts: boolean;
  /** How many past steps the extrapolation uses; 0 for none. */
  memory: number;
  tau: number;
}

export const acceleratedDefaults: AcceleratedPuParameters = {
  scaling: true,
  folding: true,
  restarts: true,
  memory: 20,
  tau: 1.5,
};

export function startAcceleratedPu(context: MethodContext, parameters: AcceleratedPuParameters): AcceleratedStepper {
  const stored = storedH(context) !== undefined;
  const folds = parameters.folding && canFold(context);
  // With no entries of H to go by, scaling only evens out the rows of A.
  const scales = parameters.scaling && (stored || (context.m > 0 && !folds));
  const view = scales ? rescaledView(context) : plainView(context);
  const stepper = new AcceleratedStepper(folds ? foldedView(view) : view, parameters);
  if (scales && !stored && !context.nonlinear) stepper.weighRows();
  return stepper;
}

/**
 * Pu's method, tuning itself. It needs only values of F and projections, and converges under the paper's
 * conditions: monotone F and a solution. docs/methods.md gives the argument. Two products a step.
 */
export const acceleratedPu: MethodFactory<AcceleratedPuParameters> = defineMethod<AcceleratedPuParameters>({
  name: "accelerated-pu",
  defaults: acceleratedDefaults,
  check({ memory, tau }: AcceleratedPuParameters): void {
    checkInteger("memory", memory, 0, 100);
    checkBetween("tau", tau, 0, 2);
  },
  start: startAcceleratedPu,
});
