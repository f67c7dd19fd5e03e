import { checkBetween, checkNumber, checkPositive, InputError } from "../../input.js";
import type { TransposableOperator } from "../../linalg/matrix/operator.js";
import { estimateNorm } from "../../linalg/spectral-norm.js";
import { addScaled, combine, dot } from "../../linalg/vector.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { startNonlinearPu } from "./nonlinear-pu.js";

/**
 * Equations (4) to (7) of the paper. The solver has already computed Fx = Hx + c − Aᵀy and r = Ax − b for its stopping
 * test, and `addScaled(out, a, t, b)` writes a + tb to out.
 */
function startPu(context: MethodContext, details: { mu: number }, tau: number): Stepper {
  const { n, m, H, A, x, y, Fx, Fy: r, project, vector } = context;
  const { mu } = details;
  const [xBar, e, Ae, ATAe, Be, rBar] = [vector(n), vector(n), vector(m), vector(n), vector(n), vector(m)];
  return {
    details,
    rho: Number.NaN,
    predictorResidual: Number.NaN,
    step(): void {
      // (4)  x̄ = P_K[(Bx − c + Aᵀy + Aᵀb)/μ] = P_K[x − (Fx + Aᵀr)/μ]
      A.applyTranspose(r, xBar);
      addScaled(xBar, Fx, 1, xBar);
      addScaled(xBar, x, -1 / mu, xBar);
      project(xBar);

      // e = x − x̄,  r̄ = Ax̄ − b = r − Ae,  Be = μe − (He + AᵀAe)
      addScaled(e, x, -1, xBar);
      A.apply(e, Ae);
      addScaled(rBar, r, -1, Ae);
      H.apply(e, Be);
      A.applyTranspose(Ae, ATAe);
      addScaled(Be, Be, 1, ATAe);
      combine(Be, mu, e, -1, Be);

      // (5)  ρ = (eᵀBe + ‖r̄‖²)/(‖Be‖² + ‖r̄‖²)
      const rBarSquared = dot(rBar, rBar);
      const denominator = dot(Be, Be) + rBarSquared;
      const rho = denominator === 0 ? 0 : (dot(e, Be) + rBarSquared) / denominator;

      // (6)  x⁺ = P_K[x − τρBe]
      addScaled(x, x, -tau * rho, Be);
      project(x);

      // (7)  y⁺ = y − τρr̄
      addScaled(y, y, -tau * rho, rBar);

      this.rho = rho;
      this.predictorResidual = Math.sqrt(dot(e, e) + rBarSquared);
    },
  };
}

export interface PuParameters {
  /**
   * The value of μ itself, in place of `muFactor`. It must exceed ‖H + AᵀA‖₂. On a nonlinear problem it is raised, with
   * a warning, only for a step at which it is too small.
   */
  mu: number | undefined;
  /**
   * Sets μ = muFactor·‖H + AᵀA‖₂, and must be above 1. The norm is estimated from below, which needs Hᵀ, so a factor
   * very near 1 is raised to give a bound from above. A nonlinear problem refuses it. The default is 30, as in the
   * paper.
   */
  muFactor: number | undefined;
  /** The relaxation factor τ, with 0 < τ < 2. The default is 1. */
  tau: number;
}

/** H + AᵀA, by products alone. */
function augmentedOperator({ n, m, H, A }: MethodContext): TransposableOperator {
  const Av = new Float64Array(m);
  const ATAv = new Float64Array(m > 0 ? n : 0);
  const addATA = (v: Float64Array, out: Float64Array): void => {
    if (m === 0) return;
    A.apply(v, Av);
    A.applyTranspose(Av, ATAv);
    addScaled(out, out, 1, ATAv);
  };
  return {
    rows: n,
    columns: n,
    apply(v: Float64Array, out: Float64Array): void {
      H.apply(v, out);
      addATA(v, out);
    },
    applyTranspose(v: Float64Array, out: Float64Array): void {
      H.applyTranspose(v, out);
      addATA(v, out);
    },
  };
}

function chooseMu(context: MethodContext, { mu, muFactor = 30 }: PuParameters): { mu: number; norm?: number } {
  if (mu !== undefined && !context.problem.H.applyTranspose) {
    context.warn("H has no applyTranspose, so μ > ‖H + AᵀA‖ was not checked.");
    return { mu };
  }
  const { estimate, upperBound } = estimateNorm(augmentedOperator(context));
  // The estimate is from below, so a multiple very near 1 is raised to the bound from above.
  if (mu === undefined) return { mu: estimate === 0 ? 1 : Math.max(muFactor * estimate, upperBound), norm: estimate };
  if (mu <= estimate * (1 + 1e-14)) {
    throw new InputError(`mu must exceed ‖H + AᵀA‖ = ${estimate}, not ${mu}. Raise it, or give muFactor instead.`);
  }
  if (mu < upperBound)
    context.warn(`μ = ${mu} may be below ‖H + AᵀA‖, which is between ${estimate} and ${upperBound}.`);
  return { mu, norm: estimate };
}

/**
 * The method of Pu Zhiqin, "A simple alternating direction method for linear variational inequality problems", Journal
 * of Nanjing Normal University (Natural Science Edition) 2007, no. 3, 21-25. With B = μI − (H + AᵀA), which is never
 * formed, its equations (4) to (7) are
 *
 *     x̄ = P_K[x − (Hx + c − Aᵀy + Aᵀ(Ax − b))/μ],   e = x − x̄,   r̄ = Ax̄ − b
 *     ρ = (eᵀBe + ‖r̄‖²)/(‖Be‖² + ‖r̄‖²),   x⁺ = P_K[x − τρBe],   y⁺ = y − τρr̄
 *
 * It converges for monotone H if a solution exists, μ > ‖H + AᵀA‖₂ and 0 < τ < 2. A step takes two products with H, and
 * the result's `details.mu` is the μ used. Its name is "pu".
 *
 * On a nonlinear problem, μe − g replaces Be, where g = F(x) − F(x̄) + AᵀAe. Unless it is given, μ starts at 1, is
 * raised until ‖g‖ < 0.9μ‖e‖, and falls again where F flattens. It then converges for monotone, locally Lipschitz F.
 *
 * - `muFactor` (default 30, as in the paper): sets μ = muFactor·‖H + AᵀA‖₂, and must be above 1. The norm is estimated
 *   from below, which needs Hᵀ, so a factor very near 1 is raised to give a bound from above. A nonlinear problem
 *   refuses it.
 * - `mu` (optional): the value of μ itself, in place of `muFactor`. It must exceed ‖H + AᵀA‖₂. On a nonlinear problem
 *   it is raised, with a warning, only for a step at which it is too small.
 * - `tau` (default 1): the relaxation factor τ, with 0 < τ < 2.
 */
export const pu: MethodFactory<PuParameters> = defineBuiltIn<PuParameters>({
  name: "pu",
  defaults: { mu: undefined, muFactor: undefined, tau: 1 },
  check({ mu, muFactor, tau }: PuParameters): void {
    checkBetween("tau", tau, 0, 2);
    if (mu !== undefined && muFactor !== undefined) throw new InputError("Give either mu or muFactor, not both.");
    if (mu !== undefined) checkPositive("mu", mu);
    if (muFactor !== undefined) {
      checkNumber("muFactor", muFactor, "above 1, so that μ > ‖H + AᵀA‖", (factor) => factor > 1 && factor < Infinity);
    }
  },
  start(context: MethodContext, parameters: PuParameters): Stepper {
    if (!context.nonlinear) return startPu(context, chooseMu(context, parameters), parameters.tau);
    if (parameters.muFactor === undefined) return startNonlinearPu(context, parameters.mu, parameters.tau);
    throw new InputError("muFactor needs ‖H + AᵀA‖, which a nonlinear problem does not have. Give mu, or neither.");
  },
});
