import { maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { type Random, seededRandom } from "../../linalg/random.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import { isConic, isPolyhedral } from "../../sets/form.js";
import type { Halt, MethodContext, Stepper } from "../method.js";
import { BoxForm, type Point } from "./box-form.js";
import { curvedNewtonSteps } from "./curved.js";
import { findConflict, firstOrderSteps } from "./fallback.js";
import { JosephyRule } from "./josephy.js";
import { LeastSquaresRule } from "./least-squares.js";
import { type Linearisation, Lineariser } from "./linearisation.js";
import { merit } from "./merit.js";
import type { Rule } from "./rule.js";

const MAX_STEPS = 1000;
/** A rule that stalls with a merit below this has found a solution, as nearly as rounding in F allows. */
const ROUNDING = 1e-11;
/** Unless it has run this many of the start's units away, where everything looks small. */
const RUNAWAY = 1e8;
const MAX_RESTARTS = 12;
/** Restarts times unknowns, so that a large problem gets few or none. */
const RESTART_BUDGET = 2000;

const needsJacobian = `Newton's method was not used: beyond ${maxWrittenOut} variables it needs jacobian or sparsity.`;
const rounding: Halt = { reason: "Rounding in F keeps the residual above the tolerance: loosen it." };
const notFound: Halt = {
  reason: "No solution was found. There may be none, or F may not be monotone: try another start.",
};

/** It yields after each step, and returns a halt if nothing else is worth trying. */
type Attempt = Generator<void, Halt | undefined>;

/** A random point within the bounds, from a hundredth to ten times the size of the start. */
function scattered({ n, lower, upper }: BoxForm, { w, units }: Linearisation, { uniform }: Random): Float64Array {
  const spread = 10 ** uniform(-2, 1);
  return w.map((value, j) => {
    if (j >= n) return value;
    const distance = Math.min(spread * units.w[j], upper[j] - lower[j]) * uniform();
    if (lower[j] > -Infinity && (upper[j] === Infinity || uniform() < 0.5)) return lower[j] + distance;
    return upper[j] < Infinity ? upper[j] - distance : distance * Math.sign(uniform(-1, 1));
  });
}

/** The default method on a nonlinear problem: Newton's, by one rule after another, and then the first-order method. */
export class NewtonStepper implements Stepper {
  readonly keepBest: boolean = true;
  readonly details: { jacobians: number } = { jacobians: 0 };
  halt: Halt | undefined;
  refining = false;
  delegate = "newton";
  private readonly context: MethodContext;
  private readonly steps: Generator<void, Halt>;

  constructor(context: MethodContext) {
    this.context = context;
    this.steps = this.all(context.nonlinear as NonlinearProblem);
  }

  step(): void {
    this.halt = this.steps.next().value ?? undefined;
  }

  private *all(problem: NonlinearProblem): Generator<void, Halt> {
    const { context } = this;
    const start = context.u.slice();
    const halt = isPolyhedral(context.problem) ? yield* this.newton(new BoxForm(problem)) : undefined;
    if (halt) return halt;
    if (!isPolyhedral(context.problem) && isConic(context.problem))
      yield* curvedNewtonSteps(problem, context, this.details);
    this.delegate = "accelerated-pu";
    context.u.set(start);
    return (yield* firstOrderSteps(context)) ?? findConflict(context) ?? notFound;
  }

  private *newton(form: BoxForm): Attempt {
    const { context } = this;
    const lineariser = new Lineariser(form, context, this.details);
    const first = form.pointFrom(context.x, context.y);
    const start = first && lineariser.at(first);
    if (!start) {
      if (form.n > maxWrittenOut) context.warn(needsJacobian);
      return undefined;
    }
    const rules = [
      (): Rule => new JosephyRule(form, context, false),
      (): Rule => new LeastSquaresRule(form, context),
      (): Rule => new JosephyRule(form, context, true),
    ];
    const random = seededRandom(1);
    const restarts = Math.min(MAX_RESTARTS, Math.floor(RESTART_BUDGET / form.size));
    for (let k = 0; k < rules.length + restarts; k++) {
      const elsewhere = k >= rules.length && form.pointAt(scattered(form, start, random));
      const from = elsewhere === false ? start : elsewhere && lineariser.at(elsewhere);
      const halt = from && (yield* this.follow(form, lineariser, rules[k % rules.length](), from));
      if (halt) return halt;
      lineariser.forget();
    }
    return undefined;
  }

  /** Steps by one rule until it stops gaining. */
  private *follow(form: BoxForm, lineariser: Lineariser, rule: Rule, start: Linearisation): Attempt {
    let [current, best] = [start, start];
    let leastResidual = form.residual(start);
    const isDone = (): boolean =>
      best.merit < ROUNDING && best.w.every((value, k) => Math.abs(value) < RUNAWAY * start.units.w[k]);
    for (let step = 0, gained = 0; step < MAX_STEPS && step - gained < (isDone() ? 3 : rule.patience); step++) {
      const point = rule.next(current);
      if (rule.certificate) return { reason: "There is no solution.", certificate: rule.certificate };
      if (!point) break;
      this.offer(form, point, current);
      yield;
      const next = lineariser.at(point);
      if (!next) break;
      current = next;
      // Units change from point to point, so two points are compared in the units of both.
      const ratio =
        (merit(form, current, best.units) / best.merit) * (current.merit / merit(form, best, current.units));
      if (ratio < 0.8) [best, gained] = [current, step + 1];
      // The merit can be kept high by entries whose every term is vanishing, such as the flows at an empty junction.
      const residual = form.residual(current);
      if (residual < leastResidual / 2) [leastResidual, gained] = [residual, step + 1];
    }
    if (this.refining) {
      // The last point was held back in the hope of a better one.
      this.refining = false;
      yield;
    }
    return isDone() ? rounding : undefined;
  }

  /** Hands a point to the driver. While steps gain fast, the default test's allowance for large data is not taken. */
  private offer(form: BoxForm, point: Point, from: Linearisation): void {
    const { x, y, tolerances } = this.context;
    x.set(point.w.subarray(0, form.n));
    y.set(point.w.subarray(form.n, form.n + y.length));
    this.refining =
      tolerances.ownUnits === true &&
      form.residual(point) > tolerances.tolerance &&
      merit(form, point, from.units) < from.merit / 2;
  }
}
