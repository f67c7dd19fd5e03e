import { addScaled, distance } from "../../linalg/vector.js";
import { maxStep, trialStep } from "../baselines/step-size.js";
import type { MethodContext, Stepper } from "../method.js";
import { acceleratedDefaults } from "./accelerated-pu.js";
import { Anderson } from "./anderson.js";

/** A step t is accepted if t‖F(u) − F(ū)‖ is at most this fraction of ‖u − ū‖. */
const NU = 0.9;
/** The step is doubled once it has been below a quarter of the longest allowed this many times running. */
const TOO_SHORT = 5;

/**
 * Tseng's forward-backward-forward method with backtracking and Anderson's extrapolation, for a convex term. It offers
 * the points that the prox returns, since only those are sure to be where g is finite, or to have its kinks exactly.
 */
export function startProximal(context: MethodContext): Stepper {
  const { u, Fu, F, vector } = context;
  const [leading, FuBar, move] = [vector(), vector(), vector()];
  const anderson = new Anderson(acceleratedDefaults.memory, u.length, vector, true);
  leading.set(u);
  let [t, short] = [1, 0];
  return {
    step(): void {
      F(leading, Fu);
      let longest: number;
      for (;;) {
        const taken = trialStep(context, leading, t, u, FuBar);
        longest = (NU * distance(leading, u)) / distance(Fu, FuBar);
        if (taken === t && !(t > longest)) break;
        // To shorten the step would leave a jump unjudged, and a wild jump would shorten it for good.
        if (anderson.undo(leading)) F(leading, Fu);
        else {
          t = taken > longest ? Math.max(taken / 10, Math.min(taken / 2, longest)) : taken;
          anderson.reset();
        }
      }
      this.predictorResidual = distance(leading, u) / t;
      addScaled(FuBar, FuBar, -1, Fu);
      addScaled(move, u, -t, FuBar);
      addScaled(move, move, -1, leading);
      addScaled(leading, leading, 1, move);
      anderson.advance(leading, move);
      short = 4 * t < longest && t < maxStep ? short + 1 : 0;
      if (short < TOO_SHORT) return;
      [t, short] = [2 * t, 0];
      anderson.reset();
    },
  };
}
