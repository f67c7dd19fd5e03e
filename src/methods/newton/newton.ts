import { maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { type Random, seededRandom } from "../../linalg/random.js";
import type { Inequality } from "../../problem/inequality.js";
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

/** Newton's method on boxes and simplices, by one rule after another. It keeps `stepper` informed. */
export class NewtonRun {
  private readonly context: MethodContext;
  private readonly stepper: Stepper;
  private readonly counts: { jacobians: number };

  constructor(context: MethodContext, stepper: Stepper, counts: { jacobians: number }) {
    this.context = context;
    this.stepper = stepper;
    this.counts = counts;
  }

  *attempts(problem: Inequality): Attempt {
    const { context } = this;
    const form = new BoxForm(problem);
    const lineariser = new Lineariser(form, context, this.counts);
    const first = form.pointFrom(context.x, context.y);
    const start = first && lineariser.at(first);
    if (!start) {
      if (form.n > maxWrittenOut) context.warn(needsJacobian);
      return undefined;
    }
    const leastSquares = (): Rule => new LeastSquaresRule(form, context);
    const josephy = (cautious: boolean) => (): Rule => new JosephyRule(form, context, cautious);
    // An affine map is its own linearisation, so Josephy's step would only pose the same problem again.
    const rules = problem.affine ? [leastSquares] : [josephy(false), leastSquares, josephy(true)];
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
    for (
      let step = 0, gained = 0;
      step < MAX_STEPS && step - gained < (isDone() ? PATIENCE_AT_ROUNDING : rule.patience);
      step++
    ) {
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

  /** Hands a point to the driver. One more step is cheap while they gain fast, and gives the last digits. */
  private offer(form: BoxForm, point: Point, from: Linearisation): void {
    const { x, y, tolerances } = this.context;
    x.set(point.w.subarray(0, form.n));
    y.set(point.w.subarray(form.n, form.n + y.length));
    this.stepper.refining =
      tolerances.ownUnits === true &&
      form.residual(point) > tolerances.tolerance &&
      merit(form, point, from.units) < from.merit / 2;
  }
}
