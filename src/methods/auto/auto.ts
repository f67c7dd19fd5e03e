import { costlyWork } from "../../linalg/factor/limits.js";
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { countNonzeros, isExplicit } from "../../linalg/matrix/matrix.js";
import { searchByProducts } from "../../linalg/monotonicity.js";
import { maxAbs } from "../../linalg/vector.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { isBox, isConic, isPolyhedral } from "../../sets/form.js";
import { largeDenseSize } from "../active-set/first-guess.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { NewtonStepper } from "../newton/newton.js";
import { canPivot, PivotingRun, pivotingSize } from "../pivoting/pivoting-run.js";
import { firstOrderPhase } from "./first-order-phase.js";
import { PhasedStepper, tightTolerances } from "./phased.js";
import { type Phase, type SecondOrderRun, tooLarge } from "./second-order-run.js";

/** First-order steps to try before a factorisation that is costly. */
const TRIAL_STEPS = 500;
/** Pivots times the square of the size: about a second's worth before the interior point, and a minute's in all. */
const FIRST_PIVOTING_WORK = 4e8;
const PIVOTING_WORK = 2e10;
const MAX_SIZE_TO_PIVOT_FIRST = 1000;

function as(name: string, stepper: Stepper, phase: Phase): Phase {
  stepper.delegate = name;
  return phase;
}

function firstOrder(context: MethodContext, stepper: Stepper, maxSteps: number): Phase {
  return as("accelerated-pu", stepper, firstOrderPhase(context, maxSteps));
}

function* interior(run: SecondOrderRun, stepper: Stepper): Phase {
  const halt = yield* as("interior-point", stepper, run.interiorPoint());
  // The points of the next method must not be held back for this one's sake.
  run.refining = false;
  return halt;
}

function hasBoundsOnly(problem: Problem): boolean {
  return problem.m === 0 && isBox(problem);
}

/** Pivoting is sure to solve many such problems but slow on large ones, so the interior point gets a turn between. */
function* withoutMonotonicity(context: MethodContext, run: SecondOrderRun, stepper: Stepper): Phase {
  const size = pivotingSize(context.problem);
  const pivoting = new PivotingRun(context, run.meter);
  const pivot = (work: number): Phase => {
    const maxPivots = work / size ** 2;
    return as("lemke", stepper, pivoting.paths({ ties: "lexicographic", restarts: 40, impatient: true, maxPivots }));
  };
  const early = size <= MAX_SIZE_TO_PIVOT_FIRST ? yield* pivot(FIRST_PIVOTING_WORK) : undefined;
  if (early?.certificate) return early;
  const halt = yield* interior(run, stepper);
  if (halt.certificate || halt === tooLarge) return halt;
  stepper.delegate = "lemke";
  yield* pivoting.everyBasis();
  return yield* pivot(PIVOTING_WORK);
}

function* secondOrder(context: MethodContext, run: SecondOrderRun, stepper: PhasedStepper): Phase {
  const { problem, y } = context;
  // Without rows, or from a warm start, a few active-set steps often finish before an interior point has begun.
  const activeSetFirst = isPolyhedral(problem) && (hasBoundsOnly(problem) || maxAbs(y) > 0 || !run.monotone);
  if (activeSetFirst && (yield* as("active-set", stepper, run.activeSet())) === tooLarge) return tooLarge;
  if (stepper.findWitness() && canPivot(problem)) return yield* withoutMonotonicity(context, run, stepper);
  return yield* interior(run, stepper);
}

/**
 * To prove a large dense H monotone costs more than the active set takes to solve the problem, so the proof can wait,
 * unless a few products already speak against it.
 */
function canTestLater({ problem, checkpoint }: MethodContext): boolean {
  const { H, n } = problem;
  if (!(H instanceof DenseMatrix) || n < largeDenseSize || H.facts?.monotonicity || !hasBoundsOnly(problem))
    return false;
  return searchByProducts(H, checkpoint, 3).verdict === "unknown";
}

function* choose(context: MethodContext, run: SecondOrderRun, stepper: PhasedStepper): Phase {
  const { problem } = context;
  if (!isConic(problem) || !canWriteOut(problem)) return yield* firstOrder(context, stepper, Infinity);
  const stored = isExplicit(problem.H) && isExplicit(problem.A);
  const round = !isPolyhedral(problem);
  // On cones and balls a few hundred products solve most problems that have an H, and only they gain from a warm start.
  const coldProgram =
    isExplicit(problem.H) && countNonzeros(problem.H) === 0 && problem.m > 0 && maxAbs(context.y) === 0;
  if (stored && (!round || coldProgram)) {
    // With rows, the trial steps seldom reach the tolerance.
    run.meter.maxWork = problem.m > 0 ? 10 * costlyWork : costlyWork;
    const halt = yield* secondOrder(context, run, stepper);
    if (halt !== tooLarge) return halt;
    run.meter.maxWork = Infinity;
  }
  // A matrix-free problem first gets as many more steps as writing it out would take products.
  const trial = yield* firstOrder(context, stepper, TRIAL_STEPS + (stored ? 0 : problem.n));
  if (trial.certificate) return trial;
  const halt = yield* secondOrder(context, run, stepper);
  return halt === tooLarge || (round && !halt.certificate) ? yield* firstOrder(context, stepper, Infinity) : halt;
}

/** The default: picks a method from the form of the problem, and hands over to another if that one fails. */
export const auto: MethodFactory<Record<never, never>> = defineMethod({
  name: "auto",
  tolerances: tightTolerances,
  start: (context: MethodContext): Stepper =>
    context.nonlinear
      ? new NewtonStepper(context)
      : new PhasedStepper(context, (run, stepper) => choose(context, run, stepper), canTestLater(context)),
});
