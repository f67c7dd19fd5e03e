import { checkBetween, checkPositive } from "../../input.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";

export interface ProjectionContractionParameters {
  beta: number;
  gamma: number;
}

/**
 * He, "A projection and contraction method for a class of linear complementarity problems and its application in
 * convex quadratic programming", Applied Mathematics and Optimization 25 (1992), applied to βF. Converges for monotone
 * H, any β > 0 and 0 < γ < 2 if a solution exists. Two products a step, one of them with Hᵀ.
 */
export const projectionContraction: MethodFactory<ProjectionContractionParameters> =
  defineMethod<ProjectionContractionParameters>({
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
