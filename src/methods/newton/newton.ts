import { maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { type Random, seededRandom } from "../../linalg/random.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import { faded } from "../accelerated/until-stalled.js";
import type { Halt, MethodContext, Stepper } from "../method.js";
import { BoxForm, type Point } from "./box-form.js";
import { JosephyRule } from "./josephy.js";
import { LeastSquaresRule } from "./least-squares.js";
import { type Linearisation, Lineariser } from "./linearisation.js";
import { merit } from "./merit.js";
import type { Rule } from "./rule.js";

const MAX_STEPS = 1000;
/** A step gains if it brings the merit to this fraction of the best so far, or halves the residual. */
const GAIN = 0.8;
/** A rule that stalls with a merit below this has found a solution, as nearly as rounding in F allows. */
const ROUNDING = 1e-11;
const PATIENCE_AT_ROUNDING = 3;
/** Unless it has run this many of the start's units away, where everything looks small. */
const RUNAWAY = 1e8;
const MAX_RESTARTS = 12;
/** Restarts times unknowns, so that a large problem gets few or none. */
const RESTART_BUDGET = 2000;
/** A restart is between these powers of ten times the size of the start. */
const [NEAREST_RESTART, FARTHEST_RESTART] = [-2, 1];

const needsJacobian = `Newton's method was not used: beyond ${maxWrittenOut} variables it needs jacobian or sparsity.`;
const rounding: Halt = {
  reason: "Rounding in F allows no further progress. If the point is good enough, loosen the tolerance.",
};

/** It yields after each step, and returns a halt if nothing else is worth trying. */
type Attempt = Generator<void, Halt | undefined>;

/** A random point within the bounds. */
function scattered({ n, lower, upper }: BoxForm, { w, units }: Linearisation, { uniform }: Random): Float64Array {
  const spread = 10 ** uniform(NEAREST_RESTART, FARTHEST_RESTART);
  return w.map((value, j) => {
    if (j >= n) return value;
    const distance = Math.min(spread * units.w[j], upper[j] - lower[j]) * uniform();
    if (lower[j] > -Infinity && (upper[j] === Infinity || uniform() < 0.5)) return lower[j] + distance;
    return upper[j] < Infinity ? upper[j] - distance : distance * Math.sign(uniform(-1, 1));
  });
}

type MakeRule = (form: BoxForm, context: MethodContext) => Rule;

/** In the order in which they are tried. */
export const rules: Readonly<Record<"josephy" | "leastSquares" | "cautious", MakeRule>> = {
  josephy: (form: BoxForm, context: MethodContext): Rule => new JosephyRule(form, context, false),
  leastSquares: (form: BoxForm, context: MethodContext): Rule => new LeastSquaresRule(form, context),
  cautious: (form: BoxForm, context: MethodContext): Rule => new JosephyRule(form, context, true),
};

/** Newton's method on boxes and simplices, from the iterate at which it is made. It keeps `stepper` informed. */
export class NewtonRun {
  private readonly context: MethodContext;
  private readonly stepper: Stepper;
  private readonly form: BoxForm;
  private readonly lineariser: Lineariser;
  /** Undefined if there is no Jacobian to be had, and then no step is taken. */
  private readonly start: Linearisation | undefined;

  constructor(problem: NonlinearProblem, context: MethodContext, stepper: Stepper, counts: { jacobians: number }) {
    this.context = context;
    this.stepper = stepper;
    this.form = new BoxForm(problem);
    this.lineariser = new Lineariser(this.form, context, counts);
    const first = this.form.pointFrom(context.x, context.y);
    this.start = first && this.lineariser.at(first);
    if (!this.start && problem.n > maxWrittenOut) context.warn(needsJacobian);
  }

  *fromStart(rule: MakeRule): Attempt {
    const halt = this.start && (yield* this.follow(rule(this.form, this.context), this.start));
    this.lineariser.forget();
    return halt;
  }

  /** From random points, by each of these rules in turn. */
  *fromElsewhere(turns: readonly MakeRule[]): Attempt {
    const { form, lineariser, start } = this;
    const random = seededRandom(1);
    for (let k = 0; start && k < Math.min(MAX_RESTARTS, Math.floor(RESTART_BUDGET / form.size)); k++) {
      const point = form.pointAt(scattered(form, start, random));
      const from = point && lineariser.at(point);
      const halt = from && (yield* this.follow(turns[k % turns.length](form, this.context), from));
      if (halt) return halt;
      lineariser.forget();
    }
    return undefined;
  }

  /** Steps by one rule until it stops gaining. */
  private *follow(rule: Rule, start: Linearisation): Attempt {
    const { form, lineariser } = this;
    let [current, best] = [start, start];
    let leastResidual = form.residual(start);
    const isDone = (): boolean =>
      best.merit < ROUNDING && best.w.every((value, k) => Math.abs(value) < RUNAWAY * start.units.w[k]);
    for (
      let step = 0, gained = 0;
      step < MAX_STEPS && step - gained < (isDone() ? PATIENCE_AT_ROUNDING : rule.patience);
      step++
    ) {
      const point = rule.next(current);
      if (rule.certificate) return { reason: "There is no solution.", certificate: rule.certificate };
      if (!point) break;
      this.offer(point, current);
      yield;
      const next = lineariser.at(point);
      if (!next) break;
      current = next;
      // Units change from point to point, so two points are compared in the units of both.
      const ratio =
        (merit(form, current, best.units) / best.merit) * (current.merit / merit(form, best, current.units));
      if (ratio < GAIN) [best, gained] = [current, step + 1];
      // The merit can be kept high by entries whose every term is vanishing, such as the flows at an empty junction.
      const residual = form.residual(current);
      if (residual <= faded * form.residual(start)) break;
      if (residual < leastResidual / 2) [leastResidual, gained] = [residual, step + 1];
    }
    if (this.stepper.refining) {
      // The last point was held back in the hope of a better one.
      this.stepper.refining = false;
      yield;
    }
    return isDone() ? rounding : undefined;
  }

  /** Hands a point to the solver. One more step is cheap while they gain fast, and gives the last digits. */
  private offer(point: Point, from: Linearisation): void {
    const { form } = this;
    const { x, y, tolerances } = this.context;
    x.set(point.w.subarray(0, form.n));
    y.set(point.w.subarray(form.n, form.n + y.length));
    this.stepper.refining =
      tolerances.ownUnits === true &&
      form.residual(point) > tolerances.tolerance &&
      merit(form, point, from.units) < from.merit / 2;
  }
}
