import { checkBetween } from "../../input.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { staysInK, trialStep } from "./step-size.js";

export interface SolodovTsengParameters {
  /** The relaxation factor θ, with 0 < θ < 2. The default is 1.5. */
  theta: number;
  /** The constant ρ of the line search, with 0 < ρ < 1. The default is 0.5. */
  rho: number;
  /** The factor β by which the line search cuts α, with 0 < β < 1. The default is 0.5. */
  beta: number;
}

/**
 * The line-search method of Solodov and Tseng, "Modified projection-type methods for monotone variational
 * inequalities", SIAM Journal on Control and Optimization 34 (1996), with the identity as its scaling matrix. With
 * α = 1 at the start,
 *
 *     ū = P[u − αF(u)],   e = u − ū,   with α cut by β until αeᵀ(F(u) − F(ū)) ≤ (1 − ρ)‖e‖²
 *     d = e − α(F(u) − F(ū)),   u⁺ = u − θρ(‖e‖²/‖d‖²)d
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It converges for monotone F if a
 * solution exists. A step evaluates F twice, and once more each time α is cut. The iterates may leave K, but on a
 * nonlinear problem they are projected back unless `asWritten` is set. Its name is "solodov-tseng".
 *
 * - `theta` (default 1.5): the relaxation factor θ, with 0 < θ < 2.
 * - `rho` (default 0.5): the constant ρ of the line search, with 0 < ρ < 1.
 * - `beta` (default 0.5): the factor β by which the line search cuts α, with 0 < β < 1.
 */
export const solodovTseng: MethodFactory<SolodovTsengParameters> = defineBuiltIn<SolodovTsengParameters>({
  name: "solodov-tseng",
  defaults: { theta: 1.5, rho: 0.5, beta: 0.5 },
  check({ theta, rho, beta }: SolodovTsengParameters): void {
    checkBetween("theta", theta, 0, 2);
    checkBetween("rho", rho, 0, 1);
    checkBetween("beta", beta, 0, 1);
  },
  start(context: MethodContext, { theta, rho, beta }: SolodovTsengParameters): Stepper {
    const { u, Fu, project, addScaled, dot, vector, nonlinear } = context;
    const [e, d] = [vector(), vector()];
    let alpha = 1;
    // e = u − ū and d = F(u) − F(ū). For an affine F, d = Me keeps its digits however small e is.
    const predict = (): void => {
      if (nonlinear) {
        alpha = trialStep(context, u, alpha, e, d);
        addScaled(e, u, -1, e);
        addScaled(d, Fu, -1, d);
        return;
      }
      addScaled(e, u, -alpha, Fu);
      project(e);
      addScaled(e, u, -1, e);
      context.M.apply(e, d);
    };
    return {
      rho: Number.NaN,
      step(): void {
        for (; ; alpha *= beta) {
          predict();
          if (!(alpha * dot(e, d) > (1 - rho) * dot(e, e))) break;
        }
        addScaled(d, e, -alpha, d);
        this.rho = (theta * rho * dot(e, e)) / (dot(d, d) || 1);
        addScaled(u, u, -this.rho, d);
        if (staysInK(context)) project(u);
      },
    };
  },
});
