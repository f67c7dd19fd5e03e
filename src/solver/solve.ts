import { reusingMemory } from "../linalg/factor/memory.js";
import { testMonotonicity } from "../linalg/monotonicity.js";
import { distance, dot } from "../linalg/vector.js";
import { defaultMethod } from "../methods/auto/auto.js";
import {
  type Halt,
  type Stepper,
  type SubproblemOptions,
  type SubproblemResult,
  startMethod,
  takeStep,
} from "../methods/method.js";
import { checkCertificate } from "../problem/check-certificate.js";
import { asInequality, type Inequality } from "../problem/inequality.js";
import { type AnyProblem, checkAnyProblem, type Problem } from "../problem/problem.js";
import { type Evaluation, evaluate, Residual } from "../problem/residual.js";
import { type Safekept, safekeep } from "../problem/safekeeping.js";
import { defaultEpsilon } from "../verdict/judge.js";
import { describeFinding } from "../verdict/verdict.js";
import { type Acceptance, ByTolerance, ByVerdict } from "./acceptance.js";
import { createIterate, type Iterate, type Run } from "./context.js";
import { type HistoryOptions, type HistoryRecorder, recorderFor } from "./history.js";
import { describeOutcome } from "./messages.js";
import { readSettings, type Settings, type SolveOptions, writeStart } from "./options.js";
import { builtInMethods } from "./registry.js";
import type { History, Result, Status } from "./result.js";
import { smallDataWarning } from "./small-data.js";
import { stoppingMeasure } from "./stopping.js";
import { type SolveState, Watch } from "./watch.js";

/** A residual this many times the first one, or than 1, is divergence. */
const RUNAWAY = 1e20;

/** Thrown by a checkpoint to leave a step half done. */
class Interruption {
  readonly status: Status;

  constructor(status: Status) {
    this.status = status;
  }
}

function objectiveAt({ affine }: Inequality, x: Float64Array): number | undefined {
  if (!affine?.objective) return undefined;
  const { H, c, n, objective } = affine;
  const Hx = new Float64Array(n);
  H.apply(x, Hx);
  return (objective.sense === "maximize" ? -1 : 1) * (dot(x, Hx) / 2 + dot(c, x)) + objective.constant;
}

/** The one loop that every method runs under. It owns stopping, time, progress and the verdict. */
class Driver {
  private readonly began = performance.now();
  private readonly given: AnyProblem;
  private readonly safekept: Safekept | undefined;
  private readonly problem: Inequality;
  private readonly settings: Settings;
  private readonly shared: Run;
  private readonly iterate: Iterate;
  private readonly meter: Residual;
  private readonly acceptance: Acceptance;
  private readonly history: HistoryRecorder | undefined;
  private readonly nested: boolean;
  private readonly watch: Watch | undefined;
  private firstResidual = 0;
  private residual = Number.NaN;
  private stepper: Stepper | undefined;
  /** Why no point of this problem may be called solved, whatever its residual. */
  private refusal: Halt | undefined;
  private iterations = 0;
  private setupProducts = 0;
  private stoppedEarly = false;
  private best: Float64Array | undefined;
  private answer: Evaluation | undefined;
  private readonly countProduct = (): void => {
    this.shared.counter.products++;
  };

  /** A driver for a subproblem is given the checkpoint of the solve that it serves, and leaves interruptions to that. */
  constructor(given: AnyProblem, options: SolveOptions, outerCheckpoint?: () => void, depth: number = 0) {
    this.settings = readSettings(options);
    // A user's method is handed the problem itself and may write to it, so it is judged on a copy.
    const isOurs = depth > 0 || builtInMethods.some(({ definition }) => definition === this.settings.method.definition);
    this.safekept = isOurs ? undefined : safekeep(given);
    this.given = this.safekept?.copy ?? given;
    const problem = asInequality(this.given);
    this.problem = problem;
    this.nested = outerCheckpoint !== undefined;
    this.watch = this.nested ? undefined : Watch.begin(() => this.state(false));
    const { timeLimit, signal } = this.settings;
    const checkpoint =
      outerCheckpoint ??
      ((): void => {
        if (signal?.aborted) throw new Interruption("cancelled");
        if (timeLimit < Infinity && this.seconds() >= timeLimit) throw new Interruption("time-limit");
        if (this.watch?.cancels()) throw new Interruption("cancelled");
      });
    const solveLinear = (subproblem: Problem, limits: SubproblemOptions = {}): SubproblemResult => {
      const result = reusingMemory(() =>
        new Driver(subproblem, { method: defaultMethod(depth + 1), ...limits }, checkpoint, depth + 1).run(),
      );
      return { ...result, solved: result.status === "solved" };
    };
    this.shared = { checkpoint, solveLinear, counter: { products: 0 }, warnings: [] };
    this.iterate = createIterate(given, this.settings, this.shared);
    const { start = problem.start } = options;
    writeStart(problem, start, this.iterate.point.x, this.iterate.point.y);
    this.iterate.settle();
    this.meter = new Residual(problem, this.iterate.context.vector);
    this.acceptance = this.settings.ownUnits
      ? new ByVerdict(problem, this.settings.relativeTolerance || defaultEpsilon, this.countProduct)
      : new ByTolerance(problem, this.settings, this.countProduct);
    this.history = recorderFor(options.history, problem.n + problem.m);
  }

  run(): Result {
    try {
      this.iterate.checkStart();
      if (this.problem.affine?.objective) this.checkConvexity();
      return this.conclude(this.refusal ? "stalled" : this.loop(this.start()));
    } catch (error) {
      if (error instanceof Interruption && !this.nested) return this.conclude(error.status);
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

  private state(done: boolean): SolveState {
    const { settings, stepper, iterations: iteration, residual } = this;
    const chosen = settings.method;
    return { method: stepper?.delegate ?? chosen.name, chosen, iteration, residual, seconds: this.seconds(), done };
  }

  private seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  /** A zero residual is a stationary point, which is an optimum only if the objective is convex. */
  private checkConvexity(): void {
    const { checkpoint, problem, warn } = this.iterate.context;
    this.refusal = { reason: "Convexity has not been established." };
    const monotonicity = testMonotonicity(problem.H, checkpoint);
    this.refusal = undefined;
    if (monotonicity.verdict === "not-monotone") {
      const certificate = { kind: "not-monotone", witness: monotonicity.witness } as const;
      this.refusal = { reason: "The quadratic program is not convex.", certificate };
    } else if (monotonicity.verdict === "monotone-within-rounding") {
      warn(
        "The objective is not convex, but by no more than rounding of its entries explains. It was taken as convex.",
      );
    } else if (monotonicity.verdict === "unknown") {
      warn("Convexity was tested by products alone, which found nothing against it but cannot prove it.");
    }
  }

  private start(): Stepper {
    this.stepper = startMethod(this.settings.method, this.iterate.context);
    this.setupProducts = this.shared.counter.products;
    return this.stepper;
  }

  private loop(stepper: Stepper): Status {
    const { iterate, meter, settings, history } = this;
    const { point, context } = iterate;
    const { counter } = this.shared;
    const { stopping, onProgress } = settings;
    const otherRule = stopping === "natural" ? undefined : stoppingMeasure(stopping, context.u, meter.e, stepper);
    const progress = { iteration: 0, residual: 0, rho: 0, products: 0, seconds: 0, x: point.x, y: point.y };
    let runaway = Infinity;
    let leastResidual = Infinity;
    if (stepper.keepBest) {
      this.best = context.vector();
      this.best.set(context.u);
    }
    for (; ; this.iterations++) {
      iterate.evaluate();
      const residual = meter.measure(point);
      this.residual = residual;
      if (this.iterations === 0) this.firstResidual = residual;
      const isBest = residual < leastResidual;
      if (isBest) {
        leastResidual = residual;
        this.best?.set(context.u);
      }
      if (history?.wants(this.iterations)) this.record(point, residual, false);
      if (onProgress) {
        progress.iteration = this.iterations;
        progress.residual = residual;
        progress.rho = stepper.rho ?? Number.NaN;
        progress.products = counter.products;
        progress.seconds = this.seconds();
        if (onProgress(progress) === false) return "cancelled";
      }
      const near = this.acceptance.isNear(point, residual, isBest);
      if (otherRule) this.stoppedEarly = otherRule() <= settings.tolerance;
      else if (near && !stepper.refining && this.findAnswer()) return "solved";
      if (this.stoppedEarly || stepper.halt) return "stalled";
      if (this.iterations === 0) runaway = RUNAWAY * Math.max(1, residual);
      // A method that keeps its best point may pass through wild ones, and says itself when it has failed.
      if ((!stepper.keepBest || this.iterations === 0) && !(residual < runaway)) return "diverged";
      if (this.iterations >= settings.maxIterations) return "iteration-limit";
      takeStep(stepper, settings.method.name);
    }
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
    const { solution } = this.given;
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
      seconds: this.seconds(),
    };
    this.history?.record(row, point, final);
  }

  private conclude(ending: Status): Result {
    const { problem, given, settings, stepper, meter, acceptance } = this;
    const { point, context } = this.iterate;
    const { counter, warnings } = this.shared;
    const halt = this.refusal ?? stepper?.halt;
    const claimed = halt?.certificate;
    const certificate = claimed && checkCertificate(given, claimed) ? claimed : undefined;
    let final = this.answer;
    if (!final) {
      if (this.best) context.u.set(this.best);
      final = this.evaluated(point);
      const disproved = this.refusal || (certificate && certificate.kind !== "not-monotone");
      this.answer = disproved ? undefined : acceptance.solution(final, meter.measure(final), true);
      final = this.answer ?? final;
    }
    const { x, y } = final;
    const residual = meter.measure(final);
    this.residual = residual;
    const status = this.answer ? "solved" : (certificate?.kind ?? ending);
    let reason = halt?.reason;
    if (this.stoppedEarly) {
      reason = `The stopping rule "${settings.stopping}" was met, but the point is not a solution. Use "natural".`;
    }
    let message = describeOutcome(status, residual, this.iterations, settings, problem, reason);
    if (
      acceptance instanceof ByVerdict &&
      ["stalled", "iteration-limit", "time-limit"].includes(status) &&
      !this.refusal
    ) {
      message += ` ${describeFinding(problem, x, y, acceptance.judge.examine(final))}`;
    }
    if (status === "solved" && !settings.ownUnits && !this.nested) {
      const residuals = { first: this.firstResidual, last: residual };
      const warning = smallDataWarning(problem, final, residuals, settings.tolerance, this.countProduct);
      if (warning) context.warn(warning);
    }
    const objective = certificate ? undefined : objectiveAt(problem, x);
    if (objective !== undefined) counter.products++;
    if (this.history) this.record(final, residual, true);
    const result: { -readonly [Key in keyof Result]: Result[Key] } = {
      status,
      x,
      y,
      residual,
      iterations: this.iterations,
      products: counter.products,
      setupProducts: stepper ? this.setupProducts : counter.products,
      seconds: this.seconds(),
      message,
      warnings,
      method: stepper?.delegate ?? settings.method.name,
      details: stepper?.details ?? {},
    };
    if (given.solution) result.error = distance(x, given.solution.x);
    if (objective !== undefined) result.objective = objective;
    if (status === certificate?.kind) result.certificate = certificate;
    if (this.stoppedEarly && status !== "solved") result.stoppedEarly = true;
    if (this.history) result.history = this.history.finish();
    return result;
  }
}

/** Solves a problem. Bad input throws an InputError before any step; every other ending is a status in the result. */
export function solve(
  problem: AnyProblem,
  options: SolveOptions & { history: { iterates: true } },
): Result & { readonly history: Required<History> };
export function solve(
  problem: AnyProblem,
  options: SolveOptions & { history: true | number | HistoryOptions },
): Result & { readonly history: History };
export function solve(problem: AnyProblem, options?: SolveOptions): Result;
export function solve(problem: AnyProblem, options: SolveOptions = {}): Result {
  checkAnyProblem(problem);
  return reusingMemory(() => new Driver(problem, options).run());
}
