import { testMonotonicity } from "../linalg/monotonicity.js";
import type { Tolerances } from "../problem/residual.js";
import type { MethodContext, Stepper } from "./method.js";
import { type Phase, SecondOrderRun } from "./newton/run.js";

export const tightTolerances: Tolerances = { tolerance: 1e-8, relativeTolerance: 1e-9 };

/** A stepper that runs through phases. It warns if H is not monotone, and gives that as the cause if all of them fail. */
export function phasedStepper(
  context: MethodContext,
  phases: (run: SecondOrderRun, stepper: Stepper) => Phase,
): Stepper {
  const run = new SecondOrderRun(context);
  function* all(): Phase {
    const monotonicity = testMonotonicity(context.problem.H, context.checkpoint, context.countProducts);
    if (monotonicity.verdict !== "not-monotone") return yield* phases(run, stepper);
    context.warn("H is not monotone, so no method here is sure to find a solution, and there may be several.");
    const halt = yield* phases(run, stepper);
    const certificate = { kind: "not-monotone", witness: monotonicity.witness } as const;
    return halt.certificate ? halt : { reason: "No solution was found.", certificate };
  }
  const steps = all();
  const stepper: Stepper = {
    keepBest: true,
    details: run.details,
    step(): void {
      this.halt = steps.next().value ?? undefined;
      this.refining = run.refining;
    },
  };
  return stepper;
}
