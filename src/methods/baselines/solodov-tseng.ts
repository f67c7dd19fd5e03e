import { checkBetween } from "../../input.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";

export interface SolodovTsengParameters {
  theta: number;
  rho: number;
  beta: number;
}

/**
 * The line-search method of Solodov and Tseng, "Modified projection-type methods for monotone variational
 * inequalities", SIAM Journal on Control and Optimization 34 (1996), with the identity as its scaling matrix.
 * Converges for monotone H if a solution exists, 0 < θ < 2 and 0 < ρ, β < 1. Two products a step, and one more each
 * time α is cut by β. The iterates may leave K.
 */
export const solodovTseng: MethodFactory<SolodovTsengParameters> = defineMethod<SolodovTsengParameters>({
  name: "solodov-tseng",
  defaults: { theta: 1.5, rho: 0.5, beta: 0.5 },
  check({ theta, rho, beta }: SolodovTsengParameters): void {
    checkBetween("theta", theta, 0, 2);
    checkBetween("rho", rho, 0, 1);
    checkBetween("beta", beta, 0, 1);
  },
  start(context: MethodContext, { theta, rho, beta }: SolodovTsengParameters): Stepper {
    const { u, Fu, M, project, addScaled, dot, vector } = context;
    const [e, d] = [vector(), vector()];
    let alpha = 1;
    return {
      rho: Number.NaN,
      step(): void {
        for (; ; alpha *= beta) {
          addScaled(e, u, -alpha, Fu);
          project(e);
          addScaled(e, u, -1, e);
          M.apply(e, d);
          if (!(alpha * dot(e, d) > (1 - rho) * dot(e, e))) break;
        }
        addScaled(d, e, -alpha, d);
        this.rho = (theta * rho * dot(e, e)) / (dot(d, d) || 1);
        addScaled(u, u, -this.rho, d);
      },
    };
  },
});
