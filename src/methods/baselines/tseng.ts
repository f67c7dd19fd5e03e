import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep } from "./step-size.js";

/**
 * The forward-backward-forward method of Tseng, "A modified forward-backward splitting method for maximal monotone
 * mappings", SIAM Journal on Control and Optimization 38 (2000). Converges for monotone H if a solution exists and
 * the step is below 1/L. Two products and one projection a step; the iterates may leave K.
 */
export const tseng: MethodFactory<FixedStepParameters> = defineMethod<FixedStepParameters>({
  name: "tseng",
  defaults: { step: undefined, stepFactor: 0.7 },
  check: (parameters: FixedStepParameters): void => checkFixedStep(parameters, 1),
  start(context: MethodContext, parameters: FixedStepParameters): Stepper {
    const { u, Fu, F, project, addScaled, vector } = context;
    const t = fixedStep(context, parameters);
    const change = vector();
    return {
      rho: t,
      step(): void {
        addScaled(u, u, -t, Fu);
        project(u);
        F(u, change);
        addScaled(change, change, -1, Fu);
        addScaled(u, u, -t, change);
      },
    };
  },
});
