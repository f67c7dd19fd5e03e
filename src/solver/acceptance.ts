import { clamp, maxAbs } from "../linalg/vector.js";
import type { Inequality } from "../problem/inequality.js";
import { type Evaluation, evaluate, Residual, type Tolerances } from "../problem/residual.js";
import type { BackwardError } from "../verdict/backward-error.js";
import { defaultEpsilon, Judge } from "../verdict/judge.js";
import { describeFinding } from "../verdict/verdict.js";
import { Screen } from "./screen.js";
import { Snapper } from "./snapping.js";

/** Decides when a solve has its answer. */
export abstract class Acceptance {
  protected readonly problem: Inequality;
  protected readonly tolerances: Tolerances;
  protected readonly countProduct: () => void;
  protected readonly judge: Judge;
  protected readonly screen: Screen;

  constructor(problem: Inequality, tolerances: Tolerances, countProduct: () => void) {
    this.problem = problem;
    this.tolerances = tolerances;
    this.countProduct = countProduct;
    this.judge = new Judge(problem, tolerances.relativeTolerance || defaultEpsilon, countProduct);
    this.screen = new Screen(problem, this.judge.epsilon);
  }

  /** A cheap test of each iterate, given its natural residual and whether that is the least so far. */
  abstract isNear(point: Evaluation, residual: number, best: boolean): boolean;
  /** The point, or one that differs from it negligibly, if that is a solution. The `last` is searched harder. */
  abstract solution(point: Evaluation, residual: number, last: boolean): Evaluation | undefined;
  /** Says in words why a point is no solution. The user knows its x as `usersX`. */
  describe?(point: Evaluation, usersX: Float64Array): string;
}

/** The default: the backward error decides. */
export class ByVerdict extends Acceptance {
  private readonly snapper = new Snapper(this.problem);

  isNear(point: Evaluation, residual: number, best: boolean): boolean {
    if (best) this.snapper.note(point);
    return residual < Infinity && this.screen.passes(point, residual, best);
  }

  solution(point: Evaluation, residual: number, last: boolean): Evaluation | undefined {
    const found = this.judge.examine(point);
    if (!found.fault) return point;
    const size = this.screen.learn(point, found.terms);
    if (!(residual <= Math.sqrt(this.judge.epsilon) * size)) return undefined;
    for (const [x, y] of this.snapper.candidates(point, size, last ? 0 : residual / size)) {
      this.countProduct();
      const candidate = evaluate(this.problem, x, y);
      if (!this.judge.examine(candidate).fault) return candidate;
    }
    return undefined;
  }

  override describe(point: Evaluation, usersX: Float64Array): string {
    return describeFinding(this.problem, usersX, point.y, this.judge.examine(point));
  }
}

/** Points with an entry this large get a second look, since rounding can make their residual small. */
const HUGE = 1e8;

/** A tolerance that the caller or the method has given: the natural residual decides, in the units of the data. */
export class ByTolerance extends Acceptance {
  isNear(point: Evaluation, residual: number, best: boolean): boolean {
    const { tolerance, relativeTolerance } = this.tolerances;
    return residual <= tolerance || (relativeTolerance > 0 && this.screen.passes(point, residual - tolerance, best));
  }

  solution(point: Evaluation, residual: number): Evaluation | undefined {
    const { tolerance, relativeTolerance } = this.tolerances;
    const within = residual <= tolerance;
    if (within && Math.max(maxAbs(point.x), maxAbs(point.y)) <= HUGE) return point;
    if (!within && relativeTolerance === 0) return undefined;
    const found = this.judge.examine(point, (errors) => this.forgiven(point, errors, within ? 0 : relativeTolerance));
    this.screen.learn(point, found.terms);
    return found.fault ? undefined : point;
  }

  /** Moves of each entry by up to a fraction of its terms, if they bring the residual within the tolerance. */
  private forgiven(
    point: Evaluation,
    { violations, terms }: BackwardError,
    fraction: number,
  ): Float64Array | undefined {
    const { n } = this.problem;
    const moves = violations.map((value, k) => clamp(value, -fraction * terms[k], fraction * terms[k]));
    const Fx = point.Fx.slice(0, n).map((value, j) => value - moves[j]);
    const Ax = point.Ax.map((value, i) => value - moves[n + i]);
    return new Residual(this.problem).measure({ ...point, Fx, Ax }) <= this.tolerances.tolerance ? moves : undefined;
  }
}
