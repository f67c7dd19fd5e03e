import { addScaled, combine, dot, norm } from "../../linalg/vector.js";
import type { MethodContext, Stepper } from "../method.js";
import { predictorOf } from "./predictor.js";
import { leastMu, raisedMu, secantOperator, undefinedAhead } from "./secant.js";

/** Backtracking accepts μ once ‖g‖ ≤ ν·μ‖e‖. */
const NU = 0.9;

/**
 * Pu's step with a continuous, monotone f for Hx + c. With e = x − x̄ and g = f(x) − f(x̄) + AᵀAe, the vector
 * d = μe − g takes the place of Be, and (12) holds whenever ‖g‖ < μ‖e‖. The distance in (12) does not involve μ, so μ
 * may rise and fall from step to step. Two products a step, and one more each time μ is raised.
 */
export function startNonlinearPu(context: MethodContext, given: number | undefined, tau: number): Stepper {
  const { n, A, x, y, project, vector, warn } = context;
  const secant = secantOperator(context);
  const { e, Ae, rBar, predict } = predictorOf(context);
  const [g, d] = [vector(n), vector(n)];
  /** Predicts with this μ, and returns ‖g‖/‖e‖. */
  const slopeAt = (mu: number): number => {
    predict(1 / mu);
    secant.apply(e, g);
    A.applyTranspose(Ae, d);
    addScaled(g, g, 1, d);
    const length = norm(e);
    return length === 0 ? 0 : norm(g) / length;
  };
  // A μ that is given is held to no more than the paper asks.
  const nu = given === undefined ? NU : 1;
  const details = { mu: given ?? 1 };
  let next = details.mu;
  return {
    details,
    rho: Number.NaN,
    predictorResidual: Number.NaN,
    step(): void {
      let mu = next;
      let slope = slopeAt(mu);
      while (!(slope < nu * mu)) {
        if (given !== undefined && slope < Infinity && norm(e) > 1e-10 * norm(x)) {
          warn(`μ = ${given} is too small for the slope of F at some steps, and was raised for those.`);
        }
        mu = raisedMu(mu, slope);
        if (mu === Infinity) {
          this.halt = { reason: undefinedAhead };
          return;
        }
        slope = slopeAt(mu);
      }
      combine(d, mu, e, -1, g);
      const infeasibility = dot(rBar, rBar);
      const length = dot(d, d) + infeasibility;
      const rho = length === 0 ? 0 : (dot(e, d) + infeasibility) / length;
      addScaled(x, x, -tau * rho, d);
      project(x);
      addScaled(y, y, -tau * rho, rBar);
      this.rho = rho;
      this.predictorResidual = Math.sqrt(dot(e, e) + infeasibility);
      details.mu = mu;
      // While only y moves, nothing has been learnt about f.
      const idle = infeasibility > 0 && dot(e, e) === 0;
      next = given ?? (idle ? mu : Math.min(mu, Math.max(1.5 * Math.sqrt(slope * mu), mu / 10, leastMu)));
    },
  };
}
