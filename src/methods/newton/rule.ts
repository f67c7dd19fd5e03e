import type { Certificate } from "../../problem/certificate.js";
import type { BoxForm, Point } from "./box-form.js";
import type { Linearisation } from "./linearisation.js";

/** One way to move on from a linearisation. */
export interface Rule {
  /** Undefined if it is stuck. */
  next(from: Linearisation): Point | undefined;
  /** Steps without a gain after which it is given up. */
  readonly patience: number;
  /** Set if the constraints have been found to conflict. */
  readonly certificate?: Certificate;
}

/** Rather than go on to a shorter step, a proximal term is added or raised. */
export const shortestStep: number = 1e-3;
/** Armijo's constant: a step of length t must lower the merit by this fraction of t. */
export const sufficientDecrease: number = 1e-4;
/** A step is also taken if F differs from its linearisation by at most this fraction of what the step set out to do. */
export const modelAgreement: number = 0.3;

/** Iterations that a rule's linear subproblem may take. Each pivot counts as one. */
const ITERATIONS = { least: 200, perUnknown: 20, most: 2000 };

export function subproblemIterations({ size }: BoxForm): number {
  return Math.min(ITERATIONS.least + ITERATIONS.perUnknown * size, ITERATIONS.most);
}
