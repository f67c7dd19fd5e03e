import { isExplicit } from "../linalg/matrix.js";
import { maxAbs } from "../linalg/vector.js";
import { canWriteOut, isPolyhedral } from "../problem/polyhedral.js";
import { blocksOf } from "../sets/set.js";
import { firstOrderPhase } from "./first-order-phase.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "./method.js";
import { type Phase, type SecondOrderRun, tooLarge } from "./newton/run.js";
import { PhasedStepper, tightTolerances } from "./phased.js";

function* choose(context: MethodContext, run: SecondOrderRun, stepper: Stepper): Phase {
  const { problem } = context;
  const as = (name: string, phase: Phase): Phase => {
    stepper.delegate = name;
    return phase;
  };
  const polyhedral = isPolyhedral(problem);
  if (polyhedral && isExplicit(problem.H) && isExplicit(problem.A)) {
    // Without rows, or from a warm start, a few active-set steps often finish before an interior point has begun.
    const boundsOnly = problem.m === 0 && blocksOf(problem.K, problem.n).every(({ set }) => set.kind === "box");
    if (boundsOnly || maxAbs(context.y) > 0) yield* as("active-set", run.activeSet());
    const halt = yield* as("interior-point", run.interiorPoint());
    if (halt !== tooLarge) return halt;
    return yield* as("accelerated-pu", firstOrderPhase(context, Infinity));
  }
  // Once the products spent would have written the matrices out, a second-order method is the better bet.
  const canSwitch = polyhedral && canWriteOut(problem);
  const halt = yield* as("accelerated-pu", firstOrderPhase(context, canSwitch ? 500 + problem.n : Infinity));
  return canSwitch && !halt.certificate ? yield* as("interior-point", run.interiorPoint()) : halt;
}

/** The default: picks a method from the form of the problem, and hands over to another if that one fails. */
export const auto: MethodFactory<Record<never, never>> = defineMethod({
  name: "auto",
  tolerances: tightTolerances,
  start: (context: MethodContext): Stepper =>
    new PhasedStepper(context, (run, stepper) => choose(context, run, stepper)),
});
