// Josephy's Newton method where K has balls or cones, which the merit and the units of a box form do not fit.
import { matrixToFactor } from "../../linalg/factor/factorization.js";
import { countNonzeros, type ExplicitMatrix, factsOf } from "../../linalg/matrix/matrix.js";
import { addScaled, distance, maxAbs, norm } from "../../linalg/vector.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import { type Evaluation, evaluate, Residual } from "../../problem/residual.js";
import { project } from "../../sets/projection.js";
import type { MethodContext } from "../method.js";
import { CurvedLineariser } from "./curved-linearisation.js";

/** Steps in which the length of Newton's step must halve. */
const PATIENCE = 12;
/** Proximal weights to try in turn, as multiples of the Jacobian's largest entry. */
const WEIGHTS: readonly number[] = [0, 1e-3, 1e-1, 10];
const SHORTEST = 1e-3;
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
  take(from: Evaluation, J: ExplicitMatrix): Evaluation | undefined {
    const slope = factsOf(J).largest || maxAbs(from.Fx) / (maxAbs(from.x) || 1) || 1;
    const before = this.merit(from, slope);
    for (const weight of WEIGHTS) {
      const target = this.solveLinearised(from, J, slope, weight, before);
      for (let t = 1; target && t >= SHORTEST; t /= 2) {
        const x = project(this.problem.K, between(from.x, target.x, t));
        const point = evaluate(this.problem, x, between(from.y, target.y, t));
        if (this.merit(point, slope) <= (1 - 1e-4 * t) * before) return point;
      }
    }
    return undefined;
  }

  /** The natural residual with F and y divided by the slope, which gives them the units of x. */
  private merit({ x, y, Fx, Ax }: Evaluation, slope: number): number {
    const divided = (v: Float64Array): Float64Array => v.map((value) => value / slope);
    return maxAbs(Fx) < Infinity ? this.meter.measure({ x, y: divided(y), Fx: divided(Fx), Ax }) : Infinity;
  }

  private solveLinearised(
    { x, y, Fx }: Evaluation,
    J: ExplicitMatrix,
    slope: number,
    weight: number,
    merit: number,
  ): Pick<Evaluation, "x" | "y"> | undefined {
    const { n, m, A, rowLower, rowUpper, K } = this.problem;
    const entries = (add: (i: number, j: number, value: number) => void): void => {
      J.forEachNonzero((i, j, value) => add(i, j, value / slope));
      for (let j = 0; j < n && weight > 0; j++) add(j, j, weight);
    };
    const H = matrixToFactor(n, countNonzeros(J), entries, this.context.checkpoint);
    const [c, Hx] = [new Float64Array(n), new Float64Array(n)];
    A.applyTranspose(y, c);
    H.apply(x, Hx);
    for (let j = 0; j < n; j++) c[j] = (c[j] + Fx[j]) / slope;
    addScaled(c, c, -1, Hx);
    const start = { x, y: y.map((value) => value / slope) };
    const tolerance = Math.max(1e-4 * merit, Number.EPSILON * norm(x));
    const options = { start, tolerance, maxIterations: SUBPROBLEM_ITERATIONS };
    const result = this.context.solveLinear({ n, m, H, c, A, rowLower, rowUpper, K }, options);
    return result.residual < merit / 2 ? { x: result.x, y: result.y.map((value) => value * slope) } : undefined;
  }
}

/** Yields after each step, until none gains. */
export function* curvedNewtonSteps(
  problem: NonlinearProblem,
  context: MethodContext,
  counts: { jacobians: number },
): Generator<void, undefined> {
  const [lineariser, step] = [new CurvedLineariser(problem, context, counts), new CurvedStep(problem, context)];
  let point = evaluate(problem, context.x.slice(0, problem.n), context.y.slice());
  for (let waited = 0, shortest = Infinity; waited < PATIENCE; waited++) {
    const J = lineariser.jacobian(point.x, point.y);
    const next = J && step.take(point, J);
    if (!next) break;
    const length = distance(next.x, point.x);
    if (length < shortest / 2) [shortest, waited] = [length, 0];
    point = next;
    context.x.set(point.x);
    context.y.set(point.y);
    yield;
  }
  return undefined;
}
