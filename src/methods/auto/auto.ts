import { costlyWork } from "../../linalg/factor/limits.js";
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { countNonzeros, type ExplicitMatrix, isExplicit, toExplicit } from "../../linalg/matrix/matrix.js";
import { searchByProducts } from "../../linalg/monotonicity.js";
import { scratchVector } from "../../linalg/simd/vector-arena.js";
import { maxAbs } from "../../linalg/vector.js";
import { asInequality } from "../../problem/inequality.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import { isStored, type Problem, type StoredProblem } from "../../problem/problem.js";
import { levelled } from "../../scaling/balance.js";
import { wholeSpace } from "../../sets/box.js";
import { isBox, isConic, isPolyhedral } from "../../sets/form.js";
import { patience } from "../accelerated/until-stalled.js";
import { largeDenseSize } from "../active-set/first-guess.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { NewtonRun } from "../newton/newton.js";
import { bareLemke } from "../pivoting/bare-lemke.js";
import { canPivot, PivotingRun, pivotingSize } from "../pivoting/pivoting-run.js";
import { isSmall } from "../pivoting/small-system.js";
import { firstOrderPhase } from "./first-order-phase.js";
import { nonlinearStepper } from "./nonlinear.js";
import { PhasedStepper, tightTolerances } from "./phased.js";
import { restatedStepper } from "./restated.js";
import { type Phase, type SecondOrderRun, tooLarge } from "./second-order-run.js";
import { splittingPhase } from "./splitting-phase.js";

/** First-order steps to try before a factorisation that is costly. */
const TRIAL_STEPS = 500;
/** Pivots times the square of the size: about a second's worth before the interior point, and a minute's in all. */
const BRIEF_PIVOTING_WORK = 4e8;
const LONG_PIVOTING_WORK = 2e10;
const MAX_SIZE_TO_PIVOT_SOON = 1000;
const RESTARTS = 40;
/** With rows, the trial steps seldom reach the tolerance, so a costlier factorisation is made at once. */
const COSTLY_WITH_ROWS = 10 * costlyWork;

/** With bounds only, a few factorisations of so many variables cost less than a path. */
const ACTIVE_SET_QUICKER_BEYOND = 100;

/** Products with which to look for a sign that a large dense H is not monotone. */
const QUICK_LOOK = 3;

function hasBoundsOnly(problem: Problem): boolean {
  return problem.m === 0 && isBox(problem);
}

/** Whether the default begins with a bare path of Lemke's. */
export function pivotsFirst(problem: Problem): problem is StoredProblem {
  return isSmall(problem) && (problem.n <= ACTIVE_SET_QUICKER_BEYOND || !hasBoundsOnly(problem));
}

/**
 * To prove a large dense H monotone costs more than the active set takes to solve the problem, so the proof can wait,
 * unless a few products already speak against it. Pivoting needs no proof, and a subproblem's warning is not shown.
 */
function canTestLater({ problem, checkpoint }: MethodContext, depth: number): boolean {
  const { H, n } = problem;
  if (depth > 0 && pivotsFirst(problem)) return true;
  if (!(H instanceof DenseMatrix) || n < largeDenseSize || !hasBoundsOnly(problem)) return false;
  return searchByProducts(H, checkpoint, QUICK_LOOK).verdict === "unknown";
}

/** The order in which methods are tried on a linear problem. */
class Choice {
  private readonly context: MethodContext;
  private readonly run: SecondOrderRun;
  private readonly stepper: PhasedStepper;
  /** How many solves this one lies within. */
  private readonly depth: number;

  constructor(context: MethodContext, run: SecondOrderRun, stepper: PhasedStepper, depth: number) {
    this.context = context;
    this.run = run;
    this.stepper = stepper;
    this.depth = depth;
  }

  *phases(): Phase {
    const { context, run } = this;
    const { problem } = context;
    if (pivotsFirst(problem)) yield* this.as("lemke", this.pivotBare(problem));
    if (!canWriteOut(problem)) return yield* this.firstOrder(Infinity);
    if (!isConic(problem)) {
      const halt = yield* this.firstOrder(Infinity);
      if (!halt.certificate) yield* this.lookInsideK();
      return halt;
    }
    const stored = isStored(problem);
    const round = !isPolyhedral(problem);
    // On cones and balls a few hundred products solve most problems that have an H, and only they gain from a warm start.
    const coldProgram =
      isExplicit(problem.H) && countNonzeros(problem.H) === 0 && problem.m > 0 && maxAbs(context.y) === 0;
    if (stored && (!round || coldProgram)) {
      run.meter.maxWork = problem.m > 0 ? COSTLY_WITH_ROWS : costlyWork;
      const halt = yield* this.secondOrder();
      if (halt !== tooLarge) return halt;
      run.meter.maxWork = Infinity;
    }
    // A matrix-free problem first gets as many more steps as writing it out would take products.
    const trial = yield* this.firstOrder(TRIAL_STEPS + (stored ? 0 : problem.n));
    if (trial.certificate) return trial;
    const halt = yield* this.secondOrder();
    return halt === tooLarge || (round && !halt.certificate) ? yield* this.firstOrder(Infinity) : halt;
  }

  private as<Outcome>(name: string, steps: Generator<void, Outcome>): Generator<void, Outcome> {
    this.stepper.delegate = name;
    return steps;
  }

  /** Offers the end of a path as one step. If that is no solution, the other methods begin where this one did. */
  private *pivotBare(problem: StoredProblem): Generator<void, void> {
    const { u, x, y, checkpoint } = this.context;
    const start = scratchVector(u.length);
    start.set(u);
    const pivots = bareLemke(problem, x, y, checkpoint);
    if (pivots !== undefined) {
      Object.assign(this.run.details, { factorizations: 1, pivots });
      yield;
      u.set(start);
    }
    this.stepper.findWitness();
  }

  private *firstOrder(maxSteps: number): Phase {
    const halt = yield* this.as("accelerated-pu", firstOrderPhase(this.context, this.stepper, maxSteps));
    if (maxSteps === Infinity && !halt.certificate) yield* splittingPhase(this.context, this.stepper);
    return halt;
  }

  /** Pivoting is sure to solve many problems that are not monotone but slow on large ones, so others get a turn between. */
  private *secondOrder(): Phase {
    const { context, run, stepper } = this;
    const { problem, y, checkpoint } = context;
    // Without rows, or from a warm start, a few active-set steps often finish before an interior point has begun.
    const activeSetFirst = isPolyhedral(problem) && (hasBoundsOnly(problem) || maxAbs(y) > 0 || !run.monotone);
    if (activeSetFirst && (yield* this.as("active-set", run.activeSet())) === tooLarge) return tooLarge;
    const monotone = !stepper.findWitness();
    const pivoting = canPivot(problem) ? new PivotingRun(context, run.meter) : undefined;
    const size = pivotingSize(problem);
    const pivot = (paths: PivotingRun, work: number, restarts: number = RESTARTS): Phase =>
      this.as("lemke", paths.paths({ ties: "lexicographic", restarts, impatient: true, maxPivots: work / size ** 2 }));
    const soon = size <= MAX_SIZE_TO_PIVOT_SOON ? pivoting : undefined;
    const early = soon && !monotone ? yield* pivot(soon, BRIEF_PIVOTING_WORK) : undefined;
    if (early?.certificate) return early;
    const halt = yield* this.as("interior-point", run.interiorPoint());
    if (halt.certificate || halt === tooLarge) return halt;
    yield* this.solveInstead(levelled(problem, checkpoint));
    if (!isPolyhedral(problem)) yield* this.lookInsideK();
    if (monotone || !pivoting) {
      // Pivoting scales rows and columns apart, which copes with units that the interior point cannot.
      const late = soon && (yield* pivot(soon, BRIEF_PIVOTING_WORK, 0));
      return late?.certificate ? late : halt;
    }
    yield* this.as("lemke", pivoting.everyBasis());
    if (this.depth === 0) yield* this.as("newton", this.asNonlinear());
    return yield* pivot(pivoting, LONG_PIVOTING_WORK);
  }

  /** Without K each variable can have a unit of its own, which serves if the solution lies inside it. */
  private lookInsideK(): Generator<void, void> {
    return this.solveInstead({ ...this.context.problem, K: wholeSpace() });
  }

  /** Offers the solution of a related problem, as one step. */
  private *solveInstead(related: Problem | undefined): Generator<void, void> {
    if (!related || this.depth > 1) return;
    const { x, y, project, solveLinear, tolerances } = this.context;
    const found = solveLinear(related, {
      maxIterations: patience,
      ...(tolerances.ownUnits && { relativeTolerance: tolerances.relativeTolerance }),
    });
    x.set(found.x);
    y.set(found.y);
    project(x);
    yield;
  }

  /** Newton's rules need no monotonicity, and reach solutions that no pivoting path leads to. */
  private asNonlinear(): Generator<void, unknown> {
    const { context, stepper } = this;
    const H = toExplicit(context.problem.H);
    const { F, ...constraints } = asInequality({ ...context.problem, H });
    const counted = (x: Float64Array, out: Float64Array): void => {
      context.countProducts(1);
      F(x, out);
    };
    context.u.fill(0);
    return new NewtonRun(context, stepper, { jacobians: 0 }).attempts({
      ...constraints,
      F: counted,
      jacobian: (): ExplicitMatrix => H,
    });
  }
}

/** The default method for a solve that lies within `depth` others, which limits the subproblems that it may pose. */
export function defaultMethod(depth: number): MethodFactory<Record<never, never>> {
  return defineMethod({
    name: "auto",
    tolerances: tightTolerances,
    start: (context: MethodContext): Stepper =>
      restatedStepper(context) ??
      (context.nonlinear
        ? nonlinearStepper(context.nonlinear, context)
        : new PhasedStepper(
            context,
            (run, stepper) => new Choice(context, run, stepper, depth).phases(),
            canTestLater(context, depth),
          )),
  });
}

/**
 * The default method, which accepts every problem and has no parameters. It chooses from the form of the problem, and
 * hands over to another method if one fails. The choice is the same on every machine, and the result's `method` names
 * the last to run. Its name is "auto".
 *
 * - With stored matrices, on boxes and simplices, it uses `lemke` for small problems and where H is not monotone,
 *   `activeSet` if there are only bounds or a warm start, and `interiorPoint`.
 * - On balls and cones, on matrix-free problems, and where a factorisation is costly, it combines `acceleratedPu` with
 *   those. On a custom set it uses `acceleratedPu`.
 * - A polyhedron, a half-space or `l1Norm` is first restated by linear constraints. Any other convex term gets Tseng's
 *   method, with backtracking and Anderson's extrapolation.
 * - Where `acceleratedPu` or Tseng's method stalls on a linear problem, `admm` goes on from there.
 * - A nonlinear problem gets Josephy's Newton method, then on boxes and simplices the Levenberg-Marquardt method and
 *   other starts, and lastly `acceleratedPu`. Only the last is used on a custom set or a semidefinite cone, and beyond
 *   5,000 variables with neither `jacobian` nor `sparsity`.
 *
 * Unless you give a `tolerance`, a point is solved if it passes `verdict`. If there is no solution, it searches for a
 * certificate.
 */
export const auto: MethodFactory<Record<never, never>> = defaultMethod(0);
