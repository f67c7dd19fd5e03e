import { checkBetween } from "../../input.js";
import { addScaled, dot } from "../../linalg/vector.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { predictorOf } from "./predictor.js";

export interface HanLoParameters {
  /** The relaxation factor γ, with 0 < γ < 2. The default is 1. */
  gamma: number;
}

function reconstruction(name: string, projected: boolean): MethodFactory<HanLoParameters> {
  return defineBuiltIn<HanLoParameters>({
    name,
    defaults: { gamma: 1 },
    check({ gamma }: HanLoParameters): void {
      checkBetween("gamma", gamma, 0, 2);
    },
    start(context: MethodContext, { gamma }: HanLoParameters): Stepper {
      const { n, H, A, x, y, Fy, project, vector } = context;
      const { e, Ae, rBar, predict } = predictorOf(context);
      const [d, ATAe] = [vector(n), vector(n)];
      return {
        rho: Number.NaN,
        predictorResidual: Number.NaN,
        step(): void {
          predict(1);
          H.applyTranspose(e, d);
          A.applyTranspose(Ae, ATAe);
          addScaled(d, d, 1, ATAe);
          addScaled(d, d, 1, e); // (I + Hᵀ + AᵀA)e
          const gain = dot(e, e) + dot(Fy, Fy);
          const length = dot(d, d) + dot(rBar, rBar);
          const rho = length === 0 ? 0 : gain / length;
          addScaled(x, x, -gamma * rho, d);
          if (projected) project(x);
          addScaled(y, y, -gamma * rho, rBar);
          this.rho = rho;
          this.predictorResidual = Math.sqrt(gain);
        },
      };
    },
  });
}

/**
 * A reconstruction of Han and Lo's method (Applied Mathematics Letters 15, 2002, 181-185), which Pu's paper compares
 * with but does not state. It was made without seeing their article, from He and Zhou's predictor and a direction that
 * is provably right for a nonsymmetric H. With r = Ax − b,
 *
 *     x̄ = P_K[x − (Hx + c − Aᵀy + Aᵀr)],   e = x − x̄,   d = ((I + Hᵀ + AᵀA)e, Ax̄ − b)
 *     ρ = (‖e‖² + ‖r‖²)/‖d‖²,   (x⁺, y⁺) = (x, y) − γρd
 *
 * It is for linear problems, and its iterates are Fejér monotone if H is monotone. A step takes one product with H and
 * one with Hᵀ. Its name is "han-lo".
 *
 * - `gamma` (default 1): the relaxation factor γ, with 0 < γ < 2.
 */
export const hanLo: MethodFactory<HanLoParameters> = reconstruction("han-lo", false);

/**
 * The method `hanLo` with x⁺ projected onto K after each step, under the same conditions and at the same number of
 * products. Its name is "han-lo-projected".
 *
 * - `gamma` (default 1): the relaxation factor γ, with 0 < γ < 2.
 */
export const hanLoProjected: MethodFactory<HanLoParameters> = reconstruction("han-lo-projected", true);
