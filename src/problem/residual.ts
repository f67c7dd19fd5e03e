import type { VectorInput } from "../linalg/matrix/input.js";
import { type Allocator, scratchVector } from "../linalg/simd/vector-arena.js";
import { clamp, norm } from "../linalg/vector.js";
import type { BlockResidual } from "../sets/behaviour.js";
import { behaviourOf } from "../sets/kinds.js";
import { type Block, blocksOf } from "../sets/set.js";
import { asInequality, type Inequality } from "./inequality.js";
import { readPoint } from "./input.js";
import { type AnyProblem, type Constraints, checkAnyProblem } from "./problem.js";

/** A point with its values Fx = f(x) − Aᵀy and Ax. The vectors may be longer than the problem needs. */
export interface Evaluation {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly Fx: Float64Array;
  readonly Ax: Float64Array;
}

export interface Tolerances {
  readonly tolerance: number;
  readonly relativeTolerance: number;
  /** Judge by the default verdict, a backward error of at most `relativeTolerance`, unless a tolerance is given. */
  readonly ownUnits?: boolean;
}

/** Evaluates a point afresh from the problem's own data. */
export function evaluate(problem: Inequality, x: Float64Array, y: Float64Array): Evaluation {
  const { n, m, A } = problem;
  const Fx = scratchVector(n);
  const Ax = scratchVector(m);
  problem.F(x, Fx);
  if (m > 0) {
    const ATy = scratchVector(n);
    A.apply(x, Ax);
    A.applyTranspose(y, ATy);
    for (let j = 0; j < n; j++) Fx[j] -= ATy[j];
  }
  return { x, y, Fx, Ax };
}

/** x − P[x − F], arranged so that a huge x cannot swallow F and pass for a solution. */
function blockResidual(block: Block): BlockResidual {
  const { residual, projection } = behaviourOf(block.set);
  if (residual) return residual(block);
  const project = projection(block);
  const [start, end] = [block.start, block.start + block.size];
  return (x, Fx, e) => {
    for (let j = start; j < end; j++) e[j] = x[j] - Fx[j];
    project(e);
    for (let j = start; j < end; j++)
      e[j] = Math.abs(x[j]) > Math.abs(Fx[j]) ? x[j] - Fx[j] - e[j] + Fx[j] : x[j] - e[j];
  };
}

/** The natural residual e = (x − P_K[x − Fx], Ax − P_rows[Ax − y]), which is zero exactly at a solution. */
export class Residual {
  /** The residual at the point last measured. */
  readonly e: Float64Array;
  private readonly problem: Constraints;
  private readonly blocks: BlockResidual[];

  constructor(problem: Constraints, vector: Allocator = scratchVector) {
    this.problem = problem;
    this.e = vector(problem.n + problem.m);
    this.blocks = blocksOf(problem.K, problem.n).map(blockResidual);
  }

  /** ‖e‖₂. */
  measure({ x, y, Fx, Ax }: Evaluation): number {
    const { blocks, e } = this;
    const { n, m, rowLower, rowUpper } = this.problem;
    for (let k = 0; k < blocks.length; k++) blocks[k](x, Fx, e);
    for (let i = 0; i < m; i++) e[n + i] = clamp(y[i], Ax[i] - rowUpper[i], Ax[i] - rowLower[i]);
    return norm(e);
  }
}

/** ‖e(x, y)‖₂ from the problem's data. y may be left out if the problem has no rows. */
export function residual(problem: AnyProblem, x: VectorInput, y: VectorInput = []): number {
  checkAnyProblem(problem);
  const point = readPoint({ x, y }, "point", problem);
  return new Residual(problem).measure(evaluate(asInequality(problem), point.x, point.y as Float64Array));
}
