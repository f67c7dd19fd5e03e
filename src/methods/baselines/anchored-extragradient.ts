import { checkNumber } from "../../input.js";
import { combine } from "../../linalg/vector.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { checkFixedStep, type FixedStepParameters, fixedStep, trialStep } from "./step-size.js";

export interface AnchoredExtragradientParameters extends FixedStepParameters {
  /**
   * The anchor moves to the iterate when ‖u − P[u − tF(u)]‖ has fallen below this fraction of its value at the anchor.
   * It is at least 0 and below 1, and 0 gives the published method, which never restarts. The default is 0.2.
   */
  restart: number;
}

/**
 * The extra anchored gradient method of Yoon and Ryu (ICML 2021), projected as by Cai, Oikonomou and Zheng,
 * "Accelerated algorithms for constrained nonconvex-nonconcave min-max optimization and comonotone inclusion" (ICML
 * 2024). In the kth step after the anchor u₀,
 *
 *     w = u + (u₀ − u)/(k + 1),   ū = P[w − tF(u)],   u⁺ = P[w − tF(ū)]
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. If F is monotone and
 * L-Lipschitz, a solution exists and t < 1/(√3·L), the residual is O(1/k). The anchor keeps it from falling faster even
 * on an easy problem, hence the restarts. A step evaluates F twice, and the iterates are not Fejér monotone. Its name
 * is "anchored-extragradient".
 *
 * - `stepFactor` (default 0.5): sets t = stepFactor/L, for an estimated L. It must lie in (0, 1/√3).
 * - `step` (optional): t itself, which a nonlinear problem requires.
 * - `restart` (default 0.2): the anchor moves to the iterate when ‖u − P[u − tF(u)]‖ has fallen below this fraction of
 *   its value at the anchor. It is at least 0 and below 1, and 0 gives the published method, which never restarts.
 */
export const anchoredExtragradient: MethodFactory<AnchoredExtragradientParameters> =
  defineBuiltIn<AnchoredExtragradientParameters>({
    name: "anchored-extragradient",
    defaults: { step: undefined, stepFactor: 0.5, restart: 0.2 },
    check(parameters: AnchoredExtragradientParameters): void {
      checkFixedStep(parameters, 1 / Math.sqrt(3));
      checkNumber("restart", parameters.restart, "at least 0 and below 1", (value) => value >= 0 && value < 1);
    },
    start(context: MethodContext, parameters: AnchoredExtragradientParameters): Stepper {
      const { u, Fu, project, addScaled, distance, vector } = context;
      const t = fixedStep(context, parameters);
      const [anchor, pulled, uBar, FuBar] = [vector(), vector(), vector(), vector()];
      let k = 0;
      let restartBelow = 0;
      return {
        rho: t,
        step(): void {
          addScaled(uBar, u, -t, Fu);
          project(uBar);
          const residual = parameters.restart > 0 ? distance(u, uBar) : 0;
          if (k === 0 || residual < restartBelow) {
            anchor.set(u);
            restartBelow = parameters.restart * residual;
            k = 0;
          }
          k++;
          combine(pulled, k / (k + 1), u, 1 / (k + 1), anchor);
          this.rho = trialStep(context, pulled, t, uBar, FuBar);
          addScaled(u, pulled, -this.rho, FuBar);
          project(u);
        },
      };
    },
  });
