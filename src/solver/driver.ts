import { withCheckpoint } from "../linalg/checkpoint.js";
import { reusingMemory } from "../linalg/factor/pool.js";
import { isExplicit } from "../linalg/matrix/matrix.js";
import { Vector } from "../linalg/plain-vector.js";
import { distance, maxAbs } from "../linalg/vector.js";
import {
  type Followed,
  type Halt,
  type MethodContext,
  type Stepper,
  type SubproblemOptions,
  type SubproblemResult,
  startMethod,
  takeStep,
} from "../methods/method.js";
import { mapPoints } from "../problem/certificate.js";
import { checkCertificate } from "../problem/check-certificate.js";
import { asInequality, type Inequality } from "../problem/inequality.js";
import { ownTerms } from "../problem/own-terms.js";
import { type AnyProblem, isNonlinear, type Problem } from "../problem/problem.js";
import { type Evaluation, evaluate, Residual } from "../problem/residual.js";
import { type Safekept, safekeep } from "../problem/safekeeping.js";
import { euclidean } from "../problem/weights.js";
import type { Coordinates } from "../sets/coordinates.js";
import { defaultEpsilon } from "../verdict/judge.js";
import { describeFinding } from "../verdict/verdict.js";
import { type Acceptance, ByTolerance, ByVerdict } from "./acceptance.js";
import { Clock } from "./clock.js";
import { createIterate, type Iterate, type Run } from "./context.js";
import { knownSolutionWarning, objectiveWarning, smallDataWarning, weakTermWarning } from "./doubts.js";
import { type HistoryRecorder, recorderFor } from "./history.js";
import { Measuring } from "./measures.js";
import { describeOutcome, proxWarning, slackWarning, stepWarning, stuckStep } from "./messages.js";
import { findNonconvexity, objectiveAt } from "./objective.js";
import { type MeasuredOptions, type Progress, readSettings, type Settings, writeStart } from "./options.js";
import { checkTakesConvexTerm, isBuiltIn } from "./registry.js";
import type { MeasuredResult, Result, Status } from "./result.js";
import { stoppingMeasure } from "./stopping.js";
import { type SolveState, Watch } from "./watch.js";

/** A residual this many times the first one, or than 1, is divergence. */
const RUNAWAY = 1e20;
/** The seconds that projections may still take, to judge the point of a run that is cut short. */
const GRACE = 0.25;

/** Thrown by a checkpoint to leave a step half done. */
class Interruption {
  readonly status: Status;

  constructor(status: Status) {
    this.status = status;
  }
}

type Writable<Fields> = { -readonly [Key in keyof Fields]: Fields[Key] };
type Ending = MeasuredResult["status"];

/** What a solve within another shares with it. */
interface Within {
  readonly checkpoint: () => void;
  readonly depth: number;
}

function asSubproblem(result: Result | MeasuredResult): Followed & SubproblemResult {
  return Object.assign(result, { solved: result.status === "solved" });
}

/** The one loop that every method runs under. It owns stopping, time, progress and the verdict. */
export class Driver {
  private readonly clock: Clock;
  private readonly given: AnyProblem;
  private readonly safekept: Safekept | undefined;
  /** The problem with the plain inner product, in which all the work is done. */
  private readonly plain: AnyProblem;
  private readonly coordinates: Coordinates;
  private readonly problem: Inequality;
  private readonly settings: Settings;
  private readonly shared: Run;
  private readonly iterate: Iterate;
  private readonly meter: Residual;
  private readonly acceptance: Acceptance;
  private readonly history: HistoryRecorder | undefined;
  private readonly measuring: Measuring | undefined;
  private readonly nested: boolean;
  private readonly watch: Watch | undefined;
  private firstResidual = 0;
  private leastResidual = Infinity;
  private residual = Number.NaN;
  private stepper: Stepper | undefined;
  private otherRule: (() => number) | undefined;
  private progress: Writable<Progress> | undefined;
  /** Why no point of this problem may be called solved, whatever its residual. */
  private refusal: Halt | undefined;
  private iterations = 0;
  private setupProducts = 0;
  private stoppedEarly = false;
  private best: Float64Array | undefined;
  private answer: Evaluation | undefined;
  /** Counts a product that the driver makes for itself. */
  private readonly countProduct = (): void => {
    if (!this.settings.asWritten) this.shared.counter.products++;
  };

  /** A driver `within` another leaves interruptions to that one. */
  constructor(given: AnyProblem, options: MeasuredOptions, within?: Within) {
    this.settings = readSettings(options);
    this.clock = new Clock(this.settings.asWritten);
    const { method, timeLimit, signal, gauges } = this.settings;
    if (given.g) checkTakesConvexTerm(method);
    // A user's method is handed the problem itself and may write to it, so it is judged on a copy.
    this.safekept = within || isBuiltIn(method) ? undefined : safekeep(given);
    this.given = given;
    const handed = euclidean(given);
    this.plain = this.safekept ? euclidean(this.safekept.copy).problem : handed.problem;
    this.coordinates = handed.coordinates;
    const problem = asInequality(this.plain);
    this.problem = problem;
    this.nested = within !== undefined;
    this.watch = within ? undefined : Watch.begin(() => this.state(false));
    const checkpoint =
      within?.checkpoint ??
      ((): void => {
        if (signal?.aborted) throw new Interruption("cancelled");
        if (this.clock.hasReached(timeLimit)) throw new Interruption("time-limit");
        if (this.watch?.cancels()) throw new Interruption("cancelled");
      });
    const depth = within?.depth ?? 0;
    const inner = (subproblem: AnyProblem, limits: SubproblemOptions, level: number): Driver => {
      // A method may pass on its own `tolerances`, in which `ownUnits` stands for giving no tolerance.
      const { ownUnits, tolerance, ...others } = limits;
      const options = { tolerance: ownUnits ? undefined : tolerance, ...others };
      return new Driver(subproblem, options, { checkpoint, depth: level });
    };
    this.shared = {
      checkpoint,
      solveLinear: (subproblem: Problem, limits: SubproblemOptions = {}): SubproblemResult =>
        asSubproblem(reusingMemory(() => inner(subproblem, limits, depth + 1).run())),
      // The same problem in other words is no deeper.
      follow: (restated: AnyProblem, limits: SubproblemOptions): Generator<Followed, Followed & SubproblemResult> =>
        inner(restated, limits, depth).steps(this.iterate.context),
      depth,
      counter: { products: 0, projections: 0, proxes: 0 },
      warnings: [],
    };
    this.iterate = createIterate(given, handed, this.settings, this.shared);
    const { x, y } = this.iterate.point;
    const { start = isNonlinear(given) ? given.start : undefined } = options;
    writeStart(problem, start, { x, y, warn: this.iterate.context.warn });
    if (given.weights) x.set(this.coordinates.enter(x));
    this.meter = new Residual(problem, this.iterate.context.vector);
    this.acceptance = this.settings.ownUnits
      ? new ByVerdict(problem, this.settings.relativeTolerance || defaultEpsilon, this.countProduct)
      : new ByTolerance(problem, this.settings, this.countProduct);
    this.history = recorderFor(options.history, problem.n + problem.m);
    this.measuring = gauges && new Measuring(gauges, given, this.coordinates.restore(x), y);
  }

  run(): Result | MeasuredResult {
    try {
      this.watch?.watcher({ ...this.state(false), began: true });
      return withCheckpoint(this.shared.checkpoint, () => {
        let ending = this.start();
        while (!ending) ending = this.advance();
        return this.conclude(ending);
      });
    } catch (error) {
      if (error instanceof Interruption && !this.nested) return this.cutShort(error);
      throw error;
    } finally {
      const changed = this.safekept?.restore() ?? [];
      if (changed.length > 0) {
        this.shared.warnings.push(
          `The method wrote to ${changed.join(", ")} of the problem. The result is judged on the data as you gave them, which have been put back.`,
        );
      }
      this.watch?.watcher(this.state(true));
    }
  }

  private cutShort(interruption: Interruption): Result | MeasuredResult {
    const deadline = this.clock.elapsed() + GRACE;
    const checkpoint = (): void => {
      if (this.clock.elapsed() > deadline) throw interruption;
    };
    try {
      return withCheckpoint(checkpoint, () => this.conclude(interruption.status));
    } catch (error) {
      if (error !== interruption) throw error;
      return this.conclude(interruption.status, false);
    }
  }

  private *steps({
    warn,
    countProducts,
    nonlinear,
    problem,
  }: MethodContext): Generator<Followed, Followed & SubproblemResult> {
    let charged = 0;
    const charge = (): void => {
      if (!nonlinear && isExplicit(problem.H)) countProducts(this.shared.counter.products - charged);
      charged = this.shared.counter.products;
    };
    let ending = this.start();
    while (!ending) {
      ending = this.advance();
      charge();
      for (const warning of this.shared.warnings) warn(warning);
      const { x, y } = this.iterate.point;
      if (!ending) yield { x, y, method: this.state(false).method };
    }
    const result = asSubproblem(this.conclude(ending));
    charge();
    return result;
  }

  private state(done: boolean): SolveState {
    const { settings, stepper, iterations: iteration, residual } = this;
    const chosen = settings.method;
    return {
      method: stepper?.delegate ?? chosen.name,
      chosen,
      iteration,
      residual,
      seconds: this.clock.elapsed(),
      done,
    };
  }

  /** A copy of x as the user knows it. */
  private userX(x: Float64Array): Float64Array {
    return new Float64Array(this.given.weights ? this.coordinates.restore(x) : x);
  }

  /** Starts the method and looks at the start point. Like `advance`, it returns an ending if the run is over. */
  private start(): Ending | undefined {
    const { iterate, settings, problem } = this;
    const { context, point } = iterate;
    const { counter } = this.shared;
    iterate.settle();
    this.measuring?.begin(this.coordinates.restore(point.x));
    // As written, F need not be defined at a start that the method will first project.
    if (!settings.asWritten || !Number.isFinite(maxAbs(this.evaluated(point).Fx))) iterate.checkStart();
    if (problem.affine?.objective) {
      // This stands if the test is interrupted.
      this.refusal = { reason: "Convexity has not been established." };
      this.refusal = findNonconvexity(context);
    }
    if (settings.asWritten) counter.products = 0;
    if (this.refusal) return "stalled";
    if (settings.asWritten && context.n > problem.n) context.warn(slackWarning);
    const stepper = this.clock.timeMethod(() => startMethod(settings.method, context, true));
    this.stepper = stepper;
    this.setupProducts = counter.products;
    if (settings.stopping !== "natural")
      this.otherRule = stoppingMeasure(settings.stopping, context.u, this.meter.e, stepper);
    if (stepper.keepBest) {
      this.best = context.vector();
      this.best.set(context.u);
    }
    return this.examine(stepper);
  }

  private advance(): Ending | undefined {
    const stepper = this.stepper as Stepper;
    const { charged, context } = this.iterate;
    const { name } = this.settings.method;
    if (charged) context.checkpoint();
    this.clock.markStep(true);
    if (charged) {
      this.clock.timeMethod(() => {
        charged.beforeStep();
        takeStep(stepper, name);
      });
    } else takeStep(stepper, name);
    this.clock.markStep(false);
    this.iterations++;
    return this.examine(stepper);
  }

  private examine(stepper: Stepper): Ending | undefined {
    const { iterate, settings, iterations } = this;
    if (!settings.asWritten) iterate.evaluate();
    const point = settings.asWritten ? this.evaluated(iterate.point) : iterate.point;
    const residual = this.meter.measure(point);
    this.residual = residual;
    if (iterations === 0) this.firstResidual = residual;
    const isBest = residual < this.leastResidual;
    if (isBest) {
      this.leastResidual = residual;
      this.best?.set(iterate.context.u);
    }
    // A method that keeps its best point may pass through wild ones, and says itself when it has failed.
    const diverged = (!stepper.keepBest || iterations === 0) && this.hasRunAway(point);
    const met = iterations > 0 && this.takeMeasures(point, stepper);
    if (this.history?.wants(iterations)) this.record(point, residual, false);
    if (settings.onProgress?.(this.progressAt(stepper)) === false) return "cancelled";
    if (met && !diverged) return "stopped";
    const near = this.acceptance.isNear(point, residual, isBest);
    if (this.otherRule) this.stoppedEarly = this.otherRule() <= settings.tolerance;
    else if (near && !stepper.refining && !settings.gauges?.stops && this.findAnswer()) return "solved";
    if (this.stoppedEarly || stepper.halt) return "stalled";
    if (diverged) return "diverged";
    return iterations >= settings.maxIterations ? "iteration-limit" : undefined;
  }

  private hasRunAway({ x, y }: Evaluation): boolean {
    const { residual, firstResidual } = this;
    // As written, the residual may be undefined at an iterate from which the method can go on.
    if (Number.isNaN(residual) && this.settings.asWritten) return !Number.isFinite(maxAbs(x) + maxAbs(y));
    return !(residual < RUNAWAY * Math.max(1, firstResidual || 0));
  }

  /** Returns whether the caller's own stopping rule is met. */
  private takeMeasures({ x, y }: Evaluation, { values = {} }: Stepper): boolean {
    const { measuring, clock, iterations: iteration, residual } = this;
    if (!measuring) return false;
    const { products, projections } = this.shared.counter;
    const counts = { iteration, residual, products, projections, seconds: clock.charged() };
    return clock.timeMeasures(() =>
      measuring.afterStep({ x: this.coordinates.restore(x), y: new Vector(y), values, ...counts }),
    );
  }

  private progressAt({ rho = Number.NaN }: Stepper): Progress {
    const { x, y } = this.iterate.point;
    this.progress ??= { iteration: 0, residual: 0, rho: 0, products: 0, seconds: 0, x, y };
    const { progress } = this;
    progress.iteration = this.iterations;
    progress.residual = this.residual;
    progress.rho = rho;
    progress.products = this.shared.counter.products;
    progress.seconds = this.clock.charged();
    if (this.given.weights) progress.x = this.userX(x);
    return progress;
  }

  /** Judges the iterate on the problem's own data, whatever the loop believed. */
  private findAnswer(): boolean {
    const { point } = this.iterate;
    const final = this.evaluated(point);
    this.answer = this.acceptance.solution(final, this.meter.measure(final), false);
    return this.answer !== undefined;
  }

  private evaluated({ x, y }: Evaluation): Evaluation {
    this.countProduct();
    return evaluate(this.problem, x.slice(), y.slice());
  }

  private record(point: Evaluation, residual: number, final: boolean): void {
    const { counter } = this.shared;
    const { solution } = this.plain;
    const gap = solution
      ? Math.hypot(distance(point.x, solution.x), solution.y ? distance(point.y, solution.y) : 0)
      : Number.NaN;
    const rho = this.stepper?.rho ?? Number.NaN;
    const row = {
      iteration: this.iterations,
      residual,
      rho,
      distance: gap,
      products: counter.products,
      seconds: this.clock.charged(),
      ...(this.measuring && { projections: counter.projections, measures: this.measuring.latest }),
    };
    this.history?.record(row, () => ({ x: this.userX(point.x), y: point.y.slice() }), final);
  }

  /** The point to return: the answer, or else the best or last iterate, which gets one more search for an answer. */
  private finalPoint(ending: Ending, disproved: boolean): Evaluation {
    if (this.answer) return this.answer;
    const final = this.evaluated(this.iterate.point);
    if (ending !== "stopped" && !disproved)
      this.answer = this.acceptance.solution(final, this.meter.measure(final), true);
    return this.answer ?? final;
  }

  /** Warns of what the status does not say. */
  private doubt(status: Ending, final: Evaluation): void {
    const { problem, settings, residual } = this;
    const doubts: (string | false | undefined)[] = [
      status === "stopped" && this.measuring?.stopsOnXAlone && stepWarning,
    ];
    if (status === "solved") {
      const residuals = { first: this.firstResidual, last: residual };
      doubts.push(
        settings.ownUnits
          ? objectiveWarning(problem, final, settings.relativeTolerance || defaultEpsilon)
          : smallDataWarning(problem, final, residuals, settings.tolerance, this.countProduct),
        weakTermWarning(problem, final, residual),
      );
    } else if (problem.g && this.shared.counter.proxes === 0 && this.iterations > 0 && this.safekept) {
      doubts.push(proxWarning);
    }
    const { solution } = this.plain;
    // Like a measure, this is no part of the run's work.
    try {
      if (solution) doubts.push(this.clock.timeMeasures(() => knownSolutionWarning(problem, solution, this.answer)));
    } catch (error) {
      // Nor is it worth the loss of an answer.
      if (!(error instanceof Interruption)) throw error;
    }
    for (const warning of doubts) if (warning) this.iterate.context.warn(warning);
  }

  /** Unless there is time to `judge` the point, nothing is projected, and its residual is given only if it is known. */
  private conclude(ending: Ending, judge: boolean = true): Result | MeasuredResult {
    const { problem, plain, settings, stepper, meter, acceptance } = this;
    const { point, context } = this.iterate;
    const { counter, warnings } = this.shared;
    const halt = this.refusal ?? stepper?.halt;
    const claimed = ending === "stopped" ? undefined : halt?.certificate;
    const certificate = claimed && checkCertificate(plain, claimed) ? claimed : undefined;
    const disproved = Boolean(this.refusal || (certificate && certificate.kind !== "not-monotone"));
    if (this.best && ending !== "stopped") context.u.set(this.best);
    if (!judge) this.answer = undefined;
    const final = judge ? this.finalPoint(ending, disproved) : { ...point, x: point.x.slice(), y: point.y.slice() };
    const { y } = final;
    const x = this.given.weights ? this.userX(final.x) : final.x;
    const known = this.best && this.leastResidual < Infinity ? this.leastResidual : undefined;
    const measured = judge ? meter.measure(final) : known;
    const residual = measured ?? Number.NaN;
    this.residual = residual;
    const status = this.answer ? "solved" : (certificate?.kind ?? ending);
    let reason = halt?.reason;
    if (status === "time-limit")
      reason = this.clock.isStuck() ? stuckStep(settings.method, this.iterations + 1) : undefined;
    if (this.stoppedEarly) {
      reason = `The stopping rule "${settings.stopping}" was met, but the point is not a solution. Use "natural".`;
    }
    let message = describeOutcome(status, measured, this.iterations, settings, problem, reason);
    if (
      judge &&
      acceptance instanceof ByVerdict &&
      ["stalled", "iteration-limit", "time-limit"].includes(status) &&
      !this.refusal
    ) {
      message += ` ${describeFinding(problem, x, y, acceptance.judge.examine(final))}`;
    }
    const inOwnTerms = ownTerms.get(this.given)?.[status];
    if (inOwnTerms) message = certificate ? `${inOwnTerms} ${message}` : `${message} ${inOwnTerms}`;
    if (judge && !this.nested) this.doubt(status, final);
    const objective = certificate ? undefined : objectiveAt(problem, x);
    if (objective !== undefined) this.countProduct();
    if (this.history) this.record(final, residual, true);
    const result: Writable<Omit<Result, "status">> & { status: Ending } = {
      status,
      x,
      y,
      residual,
      iterations: this.iterations,
      products: counter.products,
      setupProducts: stepper ? this.setupProducts : counter.products,
      seconds: this.clock.charged(),
      message,
      warnings,
      method: stepper?.delegate ?? settings.method.name,
      details: stepper?.details ?? {},
    };
    if (plain.solution) result.error = distance(final.x, plain.solution.x);
    if (objective !== undefined) result.objective = objective;
    if (status === certificate?.kind) result.certificate = mapPoints(certificate, (z) => this.userX(z));
    if (this.stoppedEarly && status !== "solved") result.stoppedEarly = true;
    if (this.history) result.history = this.history.finish();
    if (this.measuring) Object.assign(result, { projections: counter.projections, measures: this.measuring.latest });
    return result as Result | MeasuredResult;
  }
}
