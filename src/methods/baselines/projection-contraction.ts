import { checkBetween, checkPositive } from "../../input.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";

export interface ProjectionContractionParameters {
  /** The factor β > 0 by which F is scaled. The default is 1. */
  beta: number;
  /** The relaxation factor γ, with 0 < γ < 2. The default is 1.8. */
  gamma: number;
}

/**
 * The method of He, "A projection and contraction method for a class of linear complementarity problems and its
 * application in convex quadratic programming", Applied Mathematics and Optimization 25 (1992), applied to βF. With M
 * the matrix of the affine map F,
 *
 *     e = u − P[u − βF(u)],   ρ = ‖e‖²/‖e + βMᵀe‖²,   u⁺ = P[u − γρβ(Mᵀe + F(u))]
 *
 * Here u = (x, y), F(u) = (Hx + c − Aᵀy, Ax − b), and P is the projection onto K × Rᵐ. It is for linear problems, and
 * converges for monotone H if a solution exists. A step takes one product with H and one with Hᵀ. Its name is
 * "projection-contraction".
 *
 * - `beta` (default 1): the factor β > 0 by which F is scaled.
 * - `gamma` (default 1.8): the relaxation factor γ, with 0 < γ < 2.
 */
export const projectionContraction: MethodFactory<ProjectionContractionParameters> =
  defineBuiltIn<ProjectionContractionParameters>({
    name: "projection-contraction",
    defaults: { beta: 1, gamma: 1.8 },
    check({ beta, gamma }: ProjectionContractionParameters): void {
      checkPositive("beta", beta);
      checkBetween("gamma", gamma, 0, 2);
    },
    start(context: MethodContext, { beta, gamma }: ProjectionContractionParameters): Stepper {
      const { u, Fu, M, project, addScaled, dot, vector } = context;
      const [e, MTe, d] = [vector(), vector(), vector()];
      return {
        rho: Number.NaN,
        step(): void {
          addScaled(e, u, -beta, Fu);
          project(e);
          addScaled(e, u, -1, e);
          M.applyTranspose(e, MTe);
          addScaled(d, e, beta, MTe);
          this.rho = dot(e, e) / (dot(d, d) || 1);
          addScaled(d, MTe, 1, Fu);
          addScaled(u, u, -gamma * this.rho * beta, d);
          project(u);
        },
      };
    },
  });
