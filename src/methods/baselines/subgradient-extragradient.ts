import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep, staysInK, trialStep } from "./step-size.js";

/**
 * The method of Censor, Gibali and Reich, "The subgradient extragradient method for solving variational inequalities in
 * Hilbert space", Journal of Optimization Theory and Applications 148 (2011). Its second projection is onto a
 * half-space T that contains the feasible set:
 *
 *     ū = P[u − tF(u)],   T = {v : ⟨u − tF(u) − ū, v − ū⟩ ≤ 0},   u⁺ = P_T[u − tF(ū)]
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges if F is monotone
 * and L-Lipschitz, a solution exists and t < 1/L. A step evaluates F twice and uses P once. The iterates may leave K,
 * but on a nonlinear problem they are projected back unless `asWritten` is set. Its name is
 * "subgradient-extragradient".
 *
 * - `stepFactor` (default 0.7): sets t = stepFactor/L, for an estimated L. It must lie in (0, 1).
 * - `step` (optional): t itself, which a nonlinear problem requires.
 */
export const subgradientExtragradient: MethodFactory<FixedStepParameters> = defineBuiltIn<FixedStepParameters>({
  name: "subgradient-extragradient",
  defaults: { step: undefined, stepFactor: 0.7 },
  check: (parameters: FixedStepParameters): void => checkFixedStep(parameters, 1),
  start(context: MethodContext, parameters: FixedStepParameters): Stepper {
    const { u, Fu, project, addScaled, dot, vector } = context;
    const t = fixedStep(context, parameters);
    const [uBar, FuBar, normal, offset] = [vector(), vector(), vector(), vector()];
    return {
      rho: t,
      step(): void {
        this.rho = trialStep(context, u, t, uBar, FuBar);
        addScaled(normal, u, -this.rho, Fu);
        addScaled(normal, normal, -1, uBar);
        addScaled(u, u, -this.rho, FuBar);
        addScaled(offset, u, -1, uBar);
        const excess = dot(normal, offset) / (dot(normal, normal) || 1);
        if (excess > 0) addScaled(u, u, -excess, normal);
        if (staysInK(context)) project(u);
      },
    };
  },
});
