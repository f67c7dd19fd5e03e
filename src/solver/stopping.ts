import { InputError } from "../input.js";
import { distance, maxAbs, norm } from "../linalg/vector.js";
import type { Stepper } from "../methods/method.js";

/**
 * The readings of the paper's ‖e(u)‖ ≤ ε. "natural" is the Euclidean norm of u − P[u − F(u)], and the only one that
 * decides `solved`. "predictor" is the size of the method's own (x − x̄, Ax̄ − b), and "step" is ‖u⁺ − u‖.
 */
export const stoppingRules = [
  "natural",
  "natural-max",
  "natural-squared",
  "predictor",
  "predictor-squared",
  "step",
] as const;

export type StoppingRule = (typeof stoppingRules)[number];

/** What a rule compares with the tolerance, to be called once for each iterate. NaN until there is something to say. */
export function stoppingMeasure(
  rule: Exclude<StoppingRule, "natural">,
  u: Float64Array,
  e: Float64Array,
  stepper: Stepper,
): () => number {
  switch (rule) {
    case "natural-max":
      return () => maxAbs(e);
    case "natural-squared":
      return () => norm(e) ** 2;
    case "predictor":
    case "predictor-squared":
      if (stepper.predictorResidual === undefined) {
        throw new InputError(`The stopping rule "${rule}" needs a method that reports its predictor, such as pu.`);
      }
      return () => (stepper.predictorResidual as number) ** (rule === "predictor" ? 1 : 2);
    case "step": {
      const previous = new Float64Array(u.length).fill(Number.NaN);
      return () => {
        const length = distance(u, previous);
        previous.set(u);
        // A method that searches and hands over has steps in which it does other work than moving.
        return length === 0 && stepper.keepBest ? Number.NaN : length;
      };
    }
  }
}
