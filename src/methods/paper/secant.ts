import type { Operator } from "../../linalg/matrix/operator.js";
import { addScaled, clamp } from "../../linalg/vector.js";
import type { MethodContext } from "../method.js";

/** Keeps μ away from zero, as the proof of convergence requires. */
export const leastMu: number = 1e-100;

/** e ↦ f(x) − f(x − e) at the iterate x, which takes the place of He when the map f is nonlinear. One product. */
export function secantOperator({ n, x, y, Fx, tryF, project, vector }: MethodContext): Pick<Operator, "apply"> {
  const [uBar, FuBar] = [vector(), vector()];
  const [xBar, yBar, FxBar] = [uBar.subarray(0, n), uBar.subarray(n), FuBar.subarray(0, n)];
  return {
    apply(e: Float64Array, out: Float64Array): void {
      addScaled(xBar, x, -1, e);
      // Rounding can leave x − e just outside K.
      project(xBar);
      yBar.set(y);
      tryF(uBar, FuBar);
      addScaled(out, Fx, -1, FxBar);
    },
  };
}

/**
 * The μ to try after one that was too small for the slope ‖g‖/‖e‖ of a nonlinear map. It goes only part of the way,
 * since the slope over a shorter step may be far less. A slope that is not finite means that f is undefined at x̄.
 */
export function raisedMu(mu: number, slope: number): number {
  return mu * (slope < Infinity ? clamp(1.5 * Math.sqrt(slope / mu), 1.5, 100) : 4);
}

export const undefinedAhead: string =
  "F is not finite however short the step: either it overflows, or it is undefined on part of K.";
