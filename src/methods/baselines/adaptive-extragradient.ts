import { checkBetween } from "../../input.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { maxStep, proxOf, trialStep } from "./step-size.js";

export interface AdaptiveExtragradientParameters {
  /** The constant ν of the step rule, with 0 < ν < 1. The default is 0.9. */
  nu: number;
}

/**
 * The extragradient method with the step rule of Khobotov, "Modification of the extra-gradient method for solving
 * variational inequalities and certain optimization problems", USSR Computational Mathematics and Mathematical Physics
 * 27 (1987):
 *
 *     ū = P[u − tF(u)],   u⁺ = P[u − tF(ū)],   with t cut until t‖F(u) − F(ū)‖ ≤ ν‖u − ū‖
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges for monotone F if a
 * solution exists, and needs no Lipschitz constant. A step evaluates F twice, and once more each time t is cut. It
 * accepts a nonlinear problem, and a convex term, whose proximal map replaces P. Its name is "adaptive-extragradient".
 *
 * - `nu` (default 0.9): the constant ν of the step rule, with 0 < ν < 1.
 */
export const adaptiveExtragradient: MethodFactory<AdaptiveExtragradientParameters> =
  defineBuiltIn<AdaptiveExtragradientParameters>({
    name: "adaptive-extragradient",
    convexTerm: true,
    defaults: { nu: 0.9 },
    check({ nu }: AdaptiveExtragradientParameters): void {
      checkBetween("nu", nu, 0, 1);
    },
    start(context: MethodContext, { nu }: AdaptiveExtragradientParameters): Stepper {
      const { u, Fu, addScaled, distance, vector, nonlinear } = context;
      const prox = proxOf(context);
      const [uBar, FuBar] = [vector(), vector()];
      let t = 1;
      return {
        rho: Number.NaN,
        step(): void {
          let longest: number;
          do {
            t = trialStep(context, u, t, uBar, FuBar);
            this.rho = t;
            longest = (nu * distance(u, uBar)) / distance(Fu, FuBar);
            // How steep a nonlinear F is far away says little about a shorter step.
            if (nonlinear && longest < t / 10) longest = t / 10;
            if (longest > 0) t = Math.min(0.8 * longest, 1.5 * t, maxStep);
          } while (this.rho > longest && longest > 0);
          addScaled(u, u, -this.rho, FuBar);
          prox(u, this.rho);
        },
      };
    },
  });
