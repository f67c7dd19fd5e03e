import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep, proxOf } from "./step-size.js";

/**
 * The method of Popov, "A modification of the Arrow-Hurwicz method for search of saddle points", Mathematical Notes 28
 * (1980). With v = u at the start,
 *
 *     v⁺ = P[v − tF(u)],   u⁺ = P[v⁺ − tF(u)]
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges if F is monotone
 * and L-Lipschitz, a solution exists and t < 1/(2L); Popov's own proof asks for 1/(3L). A step evaluates F once. The
 * iterate reported is u, which is not Fejér monotone. It accepts a convex term, whose proximal map replaces P. Its name
 * is "popov".
 *
 * - `stepFactor` (default 0.4): sets t = stepFactor/L, for an estimated L. It must lie in (0, ½).
 * - `step` (optional): t itself, which a nonlinear problem requires.
 */
export const popov: MethodFactory<FixedStepParameters> = defineBuiltIn<FixedStepParameters>({
  name: "popov",
  convexTerm: true,
  defaults: { step: undefined, stepFactor: 0.4 },
  check: (parameters: FixedStepParameters): void => checkFixedStep(parameters, 0.5),
  start(context: MethodContext, parameters: FixedStepParameters): Stepper {
    const { u, Fu, addScaled, vector } = context;
    const prox = proxOf(context);
    const t = fixedStep(context, parameters);
    const base = vector();
    base.set(u);
    return {
      rho: t,
      step(): void {
        addScaled(base, base, -t, Fu);
        prox(base, t);
        addScaled(u, base, -t, Fu);
        prox(u, t);
      },
    };
  },
});
