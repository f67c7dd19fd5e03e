import { FactorTooLarge } from "../../linalg/factor/limits.js";
import type { Halt, MethodContext, Stepper } from "../method.js";

/** What the stages of one run share. */
export interface Work {
  readonly context: MethodContext;
  readonly stepper: Stepper;
}

/** Yields after each step. A halt, such as a proof that there is no solution, ends the whole plan. */
// biome-ignore lint/suspicious/noConfusingVoidType: a stage that gives up simply ends
export type Steps = Generator<void, Halt | void>;

/** One attempt at a solution. The solver ends it as soon as a step has found one. */
export interface Stage<Shared extends Work = Work> {
  /** Its name in docs/methods.md. */
  readonly name: string;
  /** The result's `method` from this stage on. */
  readonly method?: string;
  applies?(work: Shared): boolean;
  run(work: Shared): Steps;
}

export interface Plan<Shared extends Work> {
  readonly stages: readonly Stage<Shared>[];
  /** What to say if they all give up. */
  readonly failure: string;
  /** The plan to change to if a factorisation is past its budget. */
  readonly ifTooLarge?: Plan<Shared>;
}

export function* carryOut<Shared extends Work>(plan: Plan<Shared>, work: Shared): Generator<void, Halt> {
  try {
    for (const stage of plan.stages) {
      if (stage.applies?.(work) === false) continue;
      if (stage.method) work.stepper.delegate = stage.method;
      const halt = yield* stage.run(work);
      if (halt) return halt;
    }
    return { reason: plan.failure };
  } catch (error) {
    if (!(error instanceof FactorTooLarge)) throw error;
    return plan.ifTooLarge ? yield* carryOut(plan.ifTooLarge, work) : { reason: error.message };
  }
}
