import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep, proxOf, trialStep } from "./step-size.js";

/**
 * The method of Korpelevich, "The extragradient method for finding saddle points and other problems", Ekonomika i
 * Matematicheskie Metody 12 (1976):
 *
 *     ū = P[u − tF(u)],   u⁺ = P[u − tF(ū)]
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges if F is monotone
 * and L-Lipschitz, a solution exists and t < 1/L. A step evaluates F twice. It accepts a convex term, whose proximal
 * map replaces P. Its name is "extragradient".
 *
 * - `stepFactor` (default 0.7): sets t = stepFactor/L, for an estimated L. It must lie in (0, 1).
 * - `step` (optional): t itself, which a nonlinear problem requires.
 */
export const extragradient: MethodFactory<FixedStepParameters> = defineBuiltIn<FixedStepParameters>({
  name: "extragradient",
  convexTerm: true,
  defaults: { step: undefined, stepFactor: 0.7 },
  check: (parameters: FixedStepParameters): void => checkFixedStep(parameters, 1),
  start(context: MethodContext, parameters: FixedStepParameters): Stepper {
    const { u, addScaled, vector } = context;
    const prox = proxOf(context);
    const t = fixedStep(context, parameters);
    const [uBar, FuBar] = [vector(), vector()];
    return {
      rho: t,
      step(): void {
        this.rho = trialStep(context, u, t, uBar, FuBar);
        addScaled(u, u, -this.rho, FuBar);
        prox(u, this.rho);
      },
    };
  },
});
