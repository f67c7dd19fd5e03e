import type { VectorInput } from "../linalg/matrix/input.js";
import { type Allocator, scratchVector } from "../linalg/simd/vector-arena.js";
import { addScaled, clamp, norm } from "../linalg/vector.js";
import type { BlockResidual } from "../sets/behaviour.js";
import { boundAt } from "../sets/box.js";
import { behaviourOf } from "../sets/kinds.js";
import { type Block, blocksOf, type Projection } from "../sets/set.js";
import { type ConvexTerm, proxOfTerm } from "./convex-term.js";
import { asInequality, type Inequality } from "./inequality.js";
import { readPoint } from "./input.js";
import { type AnyProblem, type Constraints, checkAnyProblem } from "./problem.js";
import { euclidean } from "./weights.js";

/** A point with its values Fx = f(x) − Aᵀy and Ax. The vectors may be longer than the problem needs. */
export interface Evaluation {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly Fx: Float64Array;
  readonly Ax: Float64Array;
}

/** The test that a point must pass to be called solved. */
export interface Tolerances {
  /** The bound on the norm of the natural residual. */
  readonly tolerance: number;
  /** The relative error that is allowed in each equation, as for the option of `solve` with this name. */
  readonly relativeTolerance: number;
  /**
   * If true, and the caller of `solve` gives no `tolerance`, the test is instead that of `verdict`: a componentwise
   * backward error of at most `relativeTolerance`.
   */
  readonly ownUnits?: boolean;
}

/** Brings Fx and Ax up to date with x and y, from the problem's own data. `ATy` is room for n numbers if it has rows. */
export function evaluateInPlace({ m, A, F }: Inequality, point: Evaluation, ATy: Float64Array): Evaluation {
  F(point.x, point.Fx);
  if (m === 0) return point;
  A.apply(point.x, point.Ax);
  A.applyTranspose(point.y, ATy);
  addScaled(point.Fx, point.Fx, -1, ATy);
  return point;
}

/** Evaluates a point afresh from the problem's own data. */
export function evaluate(problem: Inequality, x: Float64Array, y: Float64Array): Evaluation {
  const { n, m } = problem;
  return evaluateInPlace(problem, { x, y, Fx: scratchVector(n), Ax: scratchVector(m) }, scratchVector(m > 0 ? n : 0));
}

/** x − P[x − F], arranged so that a huge x cannot swallow F and pass for a solution. */
function residualOf(project: Projection, start: number, end: number): BlockResidual {
  return (x, Fx, e) => {
    for (let j = start; j < end; j++) e[j] = x[j] - Fx[j];
    project(e);
    for (let j = start; j < end; j++)
      e[j] = Math.abs(x[j]) > Math.abs(Fx[j]) ? x[j] - Fx[j] - e[j] + Fx[j] : x[j] - e[j];
  };
}

function blockResidual(block: Block): BlockResidual {
  const { residual, projection } = behaviourOf(block.set);
  return residual ? residual(block) : residualOf(projection(block), block.start, block.start + block.size);
}

/** x − prox[x − F] for g alone. K is a box, so the whole residual is that of K with this in place of F. */
function termResidual(g: ConvexTerm, n: number): BlockResidual {
  const prox = proxOfTerm(g, n);
  if (g.kind === "custom") return residualOf((v) => prox(v, 1), 0, n);
  return (x, Fx, e) => {
    for (let j = 0; j < n; j++) e[j] = clamp(x[j], Fx[j] - boundAt(g.weight, j), Fx[j] + boundAt(g.weight, j));
  };
}

/** The natural residual e = (x − P_K[x − Fx], Ax − P_rows[Ax − y]), which is zero exactly at a solution. */
export class Residual {
  /** The residual at the point last measured. */
  readonly e: Float64Array;
  private readonly problem: Constraints;
  private readonly blocks: BlockResidual[];
  private readonly term: BlockResidual | undefined;

  constructor(problem: Constraints, vector: Allocator = scratchVector) {
    this.problem = problem;
    this.e = vector(problem.n + problem.m);
    this.blocks = blocksOf(problem.K, problem.n).map(blockResidual);
    this.term = problem.g && termResidual(problem.g, problem.n);
  }

  /** ‖e‖₂. */
  measure({ x, y, Fx, Ax }: Evaluation): number {
    const { blocks, term, e } = this;
    const { n, m, rowLower, rowUpper } = this.problem;
    term?.(x, Fx, e);
    for (let k = 0; k < blocks.length; k++) blocks[k](x, term ? e : Fx, e);
    for (let i = 0; i < m; i++) e[n + i] = clamp(y[i], Ax[i] - rowUpper[i], Ax[i] - rowLower[i]);
    return norm(e);
  }
}

/** A user's point, checked and evaluated, with the problem in the form that measures and judges it. */
export function evaluateGiven(given: AnyProblem, x: VectorInput, y: VectorInput): [Inequality, Evaluation] {
  checkAnyProblem(given);
  const point = readPoint({ x, y }, "point", given);
  const { problem, coordinates } = euclidean(given);
  const inequality = asInequality(problem);
  return [inequality, evaluate(inequality, coordinates.enter(point.x), point.y as Float64Array)];
}

/**
 * Returns the norm of the natural residual, which is zero exactly at a solution:
 *
 *     e = (x − P_K[x − (F(x) − Aᵀy)], Ax − P_R[Ax − y])
 *
 * F(x) is Hx + c or the nonlinear map, and P_R is the projection onto the box from rowLower to rowUpper. With a convex
 * term, its proximal map on K replaces P_K. The norm is Euclidean, or weighted if the problem has `weights`. y may be
 * left out if there is no A.
 */
export function residual(problem: AnyProblem, x: VectorInput, y: VectorInput = []): number {
  const [inequality, point] = evaluateGiven(problem, x, y);
  return new Residual(inequality).measure(point);
}
