// Josephy's Newton method where K has balls or cones, which the merit and the units of a box form do not fit.

import { matrixToFactor } from "../../linalg/factor/factorization.js";
import { countNonzeros, type ExplicitMatrix, factsOf } from "../../linalg/matrix/matrix.js";
import { addScaled, distance, maxAbs, norm } from "../../linalg/vector.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import { type Evaluation, evaluate, Residual } from "../../problem/residual.js";
import { levelled } from "../../scaling/balance.js";
import { project } from "../../sets/projection.js";
import { faded } from "../accelerated/until-stalled.js";
import type { MethodContext } from "../method.js";
import { CurvedLineariser } from "./curved-linearisation.js";
import type { Linearisation } from "./linearisation.js";
import { modelAgreement, shortestStep, sufficientDecrease } from "./rule.js";
import type { Units } from "./units.js";

/** Steps in which the length of Newton's step must halve. */
const PATIENCE = 12;
/** Proximal weights to try in turn, each relative to the units of its own entry. */
const WEIGHTS: readonly number[] = [0, 1e-3, 1e-1, 10];
const SUBPROBLEM_ACCURACY = 1e-11;
const SUBPROBLEM_ITERATIONS = 2000;

function between(from: Float64Array, to: Float64Array, t: number): Float64Array {
  return t === 1 ? to : from.map((value, k) => value + t * (to[k] - value));
}

class CurvedStep {
  private readonly problem: NonlinearProblem;
  private readonly context: MethodContext;
  private readonly meter: Residual;

  constructor(problem: NonlinearProblem, context: MethodContext) {
    this.problem = problem;
    this.context = context;
    this.meter = new Residual(problem);
  }

  /** The next point, or undefined if no step gains. */
  take(from: Evaluation, linearisation: Linearisation): Evaluation | undefined {
    const { J, units } = linearisation;
    const slope = factsOf(J).largest || maxAbs(from.Fx) / (maxAbs(from.x) || 1) || 1;
    const before = this.merit(from, slope);
    for (const weight of WEIGHTS) {
      const target = this.solveLinearised(from, linearisation, weight);
      for (let t = 1; target && t >= shortestStep; t /= 2) {
        const x = project(this.problem.K, between(from.x, target.x, t));
        const point = evaluate(this.problem, x, between(from.y, target.y, t));
        if (this.merit(point, slope) <= (1 - sufficientDecrease * t) * before) return point;
        if (this.agreesWithModel(from, point, J, units)) return point;
      }
    }
    return undefined;
  }

  /** The natural residual with F and y divided by the slope, which gives them the units of x. */
  private merit({ x, y, Fx, Ax }: Evaluation, slope: number): number {
    const divided = (v: Float64Array): Float64Array => v.map((value) => value / slope);
    return maxAbs(Fx) < Infinity ? this.meter.measure({ x, y: divided(y), Fx: divided(Fx), Ax }) : Infinity;
  }

  /** Whether F has changed as its Jacobian predicted, entry by entry. The merit is blind to entries in small units. */
  private agreesWithModel(from: Evaluation, to: Evaluation, J: ExplicitMatrix, units: Units): boolean {
    const [change, ofRows] = [new Float64Array(J.rows), new Float64Array(J.rows)];
    J.apply(
      to.x.map((value, j) => value - from.x[j]),
      change,
    );
    this.problem.A.applyTranspose(
      to.y.map((value, i) => value - from.y[i]),
      ofRows,
    );
    const error = change.map((value, j) => (to.Fx[j] + ofRows[j] - from.Fx[j] - value) / units.G[j]);
    return norm(error) <= modelAgreement * norm(change.map((value, j) => value / units.G[j]));
  }

  private solveLinearised(
    { x, y }: Evaluation,
    { J, units }: Linearisation,
    weight: number,
  ): Pick<Evaluation, "x" | "y"> | undefined {
    const { n, m, A, rowLower, rowUpper, K } = this.problem;
    const entries = (add: (i: number, j: number, value: number) => void): void => {
      J.forEachNonzero(add);
      for (let j = 0; j < n && weight > 0; j++) add(j, j, (weight * units.G[j]) / units.w[j]);
    };
    const H = matrixToFactor(n, countNonzeros(J), entries, this.context.checkpoint);
    const [c, Hx] = [new Float64Array(n), new Float64Array(n)];
    this.problem.F(x, c);
    H.apply(x, Hx);
    addScaled(c, c, -1, Hx);
    const options = { start: { x, y }, relativeTolerance: SUBPROBLEM_ACCURACY, maxIterations: SUBPROBLEM_ITERATIONS };
    const linear = { n, m, H, c, A, rowLower, rowUpper, K };
    const result = this.context.solveLinear(levelled(linear, this.context.checkpoint) ?? linear, options);
    return distance(result.x, x) + distance(result.y, y) > 0 ? result : undefined;
  }
}

/** Yields after each step, until none gains. */
export function* curvedNewtonSteps(
  problem: NonlinearProblem,
  context: MethodContext,
  counts: { jacobians: number },
): Generator<void, void> {
  const [lineariser, step] = [new CurvedLineariser(problem, context, counts), new CurvedStep(problem, context)];
  let point = evaluate(problem, context.x.slice(0, problem.n), context.y.slice());
  const meter = new Residual(problem);
  const first = meter.measure(point);
  for (let waited = 0, shortest = Infinity, leastResidual = Infinity; waited < PATIENCE; waited++) {
    const linearisation = lineariser.at(point.x, point.y);
    const next = linearisation && step.take(point, linearisation);
    if (!next) break;
    const length = norm(next.x.map((value, j) => (value - point.x[j]) / linearisation.units.w[j]));
    if (length < shortest / 2) [shortest, waited] = [length, 0];
    const residual = meter.measure(next);
    if (residual < leastResidual / 2 && residual > faded * first) [leastResidual, waited] = [residual, 0];
    point = next;
    context.x.set(point.x);
    context.y.set(point.y);
    yield;
  }
}
