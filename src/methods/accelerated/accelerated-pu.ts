import { checkBetween, checkInteger } from "../../input.js";
import { defineBuiltIn, type MethodContext, type MethodFactory } from "../method.js";
import { canFold, foldedView } from "./folding.js";
import { rescaledView } from "./rescaled-view.js";
import { AcceleratedStepper } from "./stepper.js";
import { plainView, storedH } from "./view.js";

export interface AcceleratedPuParameters {
  /**
   * Whether to equilibrate H and A by diagonal scaling before the first step. If H is matrix-free or F is nonlinear,
   * only the rows of A are scaled. The default is true.
   */
  scaling: boolean;
  /**
   * Whether, when K is a box and A has a single row, to project onto their intersection instead of treating the row by
   * a multiplier. The default is true.
   */
  folding: boolean;
  /**
   * Whether to lower μ, and change the weight of y against x, when the iterates allow it. The metric is fixed after 100
   * such changes. The default is true.
   */
  restarts: boolean;
  /**
   * The number of past steps that Anderson's extrapolation uses, from 0, for none, to 100. On very large problems it is
   * reduced, to as few as 3. The default is 20.
   */
  memory: number;
  /** The relaxation factor τ, with 0 < τ < 2. The default is 1.5. */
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
 * The method `pu` with an adaptive μ, diagonal scaling, restarts and safeguarded Anderson extrapolation. In place of
 * μ > ‖G‖, where G = H + AᵀA, each step checks that ‖Ge‖ ≤ 0.95μ‖e‖ for e = x − x̄, and raises μ if not.
 *
 * It needs only values of F and projections, so it accepts matrix-free and nonlinear problems on any set K. It
 * converges for monotone F if a solution exists. A step evaluates F twice, and once more each time μ is raised. Its
 * name is "accelerated-pu".
 *
 * - `scaling` (default true): whether to equilibrate H and A by diagonal scaling before the first step. If H is
 *   matrix-free or F is nonlinear, only the rows of A are scaled.
 * - `folding` (default true): whether, when K is a box and A has a single row, to project onto their intersection
 *   instead of treating the row by a multiplier.
 * - `restarts` (default true): whether to lower μ, and change the weight of y against x, when the iterates allow it.
 *   The metric is fixed after 100 such changes.
 * - `memory` (default 20): the number of past steps that Anderson's extrapolation uses, from 0, for none, to 100. On
 *   very large problems it is reduced, to as few as 3.
 * - `tau` (default 1.5): the relaxation factor τ, with 0 < τ < 2.
 */
export const acceleratedPu: MethodFactory<AcceleratedPuParameters> = defineBuiltIn<AcceleratedPuParameters>({
  name: "accelerated-pu",
  defaults: acceleratedDefaults,
  check({ memory, tau }: AcceleratedPuParameters): void {
    checkInteger("memory", memory, 0, 100);
    checkBetween("tau", tau, 0, 2);
  },
  start: startAcceleratedPu,
});
