import { looksSymmetric } from "../../linalg/matrix/matrix.js";
import { addScaled, dot } from "../../linalg/vector.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { predictorOf } from "./predictor.js";

/**
 * The method of He and Zhou, "A modified alternating direction method for convex minimization problems", Applied
 * Mathematics Letters 13 (2000), as the introduction of Pu's paper states it. With r = Ax − b,
 *
 *     x̄ = P_K[x − (Hx + c − Aᵀy + Aᵀr)],   e = x − x̄,   r̄ = Ax̄ − b
 *     ρ = (‖e‖² + ‖r‖²)/(eᵀ(I + H + AᵀA)e + ‖r̄‖²),   x⁺ = x − ρe,   y⁺ = y − ρr̄
 *
 * It is for linear problems, and converges for symmetric positive semidefinite H if a solution exists. It warns if H is
 * not symmetric. A step takes two products with H. It has no parameters, and its name is "he-zhou".
 */
export const heZhou: MethodFactory<Record<never, never>> = defineBuiltIn({
  name: "he-zhou",
  start(context: MethodContext): Stepper {
    const { n, H, x, y, Fy, vector, warn } = context;
    if (!looksSymmetric(H)) warn("H is not symmetric. He-Zhou is proved for symmetric H only, and may diverge.");
    const { e, Ae, rBar, predict } = predictorOf(context);
    const He = vector(n);
    return {
      rho: Number.NaN,
      predictorResidual: Number.NaN,
      step(): void {
        predict(1);
        H.apply(e, He);
        const ee = dot(e, e);
        const gain = ee + dot(Fy, Fy);
        const length = ee + dot(e, He) + dot(Ae, Ae) + dot(rBar, rBar);
        const rho = length === 0 ? 0 : gain / length;
        addScaled(x, x, -rho, e);
        addScaled(y, y, -rho, rBar); // y − ȳ = Ax̄ − b
        this.rho = rho;
        this.predictorResidual = Math.sqrt(gain);
      },
    };
  },
});
