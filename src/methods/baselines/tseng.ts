import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep, staysInK, trialStep } from "./step-size.js";

/**
 * The forward-backward-forward method of Tseng, "A modified forward-backward splitting method for maximal monotone
 * mappings", SIAM Journal on Control and Optimization 38 (2000):
 *
 *     ū = P[u − tF(u)],   u⁺ = ū − t(F(ū) − F(u))
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges if F is monotone
 * and L-Lipschitz, a solution exists and t < 1/L. A step evaluates F twice and projects once. The iterates may leave K,
 * but on a nonlinear problem they are projected back, as Tseng allows, unless `asWritten` is set. It accepts a convex
 * term, whose proximal map replaces P. Its name is "tseng".
 *
 * - `stepFactor` (default 0.7): sets t = stepFactor/L, for an estimated L. It must lie in (0, 1).
 * - `step` (optional): t itself, which a nonlinear problem requires.
 */
export const tseng: MethodFactory<FixedStepParameters> = defineBuiltIn<FixedStepParameters>({
  name: "tseng",
  convexTerm: true,
  defaults: { step: undefined, stepFactor: 0.7 },
  check: (parameters: FixedStepParameters): void => checkFixedStep(parameters, 1),
  start(context: MethodContext, parameters: FixedStepParameters): Stepper {
    const { u, Fu, project, addScaled, vector } = context;
    const t = fixedStep(context, parameters);
    const [uBar, change] = [vector(), vector()];
    return {
      rho: t,
      step(): void {
        this.rho = trialStep(context, u, t, uBar, change);
        addScaled(change, change, -1, Fu);
        addScaled(u, uBar, -this.rho, change);
        if (staysInK(context)) project(u);
      },
    };
  },
});
