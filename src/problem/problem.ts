import { InputError } from "../input.js";
import { checkLength } from "../linalg/matrix/input.js";
import { type ExplicitMatrix, isExplicit } from "../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../linalg/matrix/operator.js";
import type { SparseMatrix } from "../linalg/matrix/sparse.js";
import type { ConvexSet } from "../sets/set.js";

/**
 * Marks a problem as the optimality conditions of minimising ½xᵀHx + cᵀx. The objective reported is that value,
 * negated if the sense is "maximize", plus the constant: H and c always describe a minimisation.
 */
export interface Objective {
  readonly constant: number;
  readonly sense: "minimize" | "maximize";
}

/** Find x in S = {x ∈ K : rowLower ≤ Ax ≤ rowUpper} with (x′ − x)ᵀ(Hx + c) ≥ 0 for every x′ in S. */
export interface Problem {
  readonly n: number;
  readonly m: number;
  readonly H: Operator;
  readonly c: Float64Array;
  /** Has no rows if the problem has none. */
  readonly A: TransposableOperator;
  /** Both equal b in an equality row. */
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly K: ConvexSet;
  readonly name?: string;
  /** A known solution, from which errors are measured. */
  readonly solution?: { readonly x: Float64Array; readonly y?: Float64Array };
  readonly objective?: Objective;
  readonly variableNames?: readonly string[];
  readonly rowNames?: readonly string[];
}

/** What linear and nonlinear problems have in common: S, and the names and notes that go with it. */
export type Constraints = Omit<Problem, "H" | "c" | "objective">;

/** Find x in S = {x ∈ K : rowLower ≤ Ax ≤ rowUpper} with (x′ − x)ᵀF(x) ≥ 0 for every x′ in S. */
export interface NonlinearProblem extends Constraints {
  /** out = F(x), for x in K. Both may be longer than n. An entry that is not finite means that F is undefined at x. */
  F(x: Float64Array, out: Float64Array): void;
  /** The matrix of ∂Fᵢ/∂xⱼ, or undefined at a point where an entry is not finite. */
  readonly jacobian?: (x: Float64Array) => ExplicitMatrix | undefined;
  /** Has an entry wherever the Jacobian can have one. */
  readonly sparsity?: SparseMatrix;
  /** Where a solve begins unless it is given a start. */
  readonly start?: Float64Array;
}

export type AnyProblem = Problem | NonlinearProblem;

export function isNonlinear(problem: AnyProblem): problem is NonlinearProblem {
  return typeof (problem as NonlinearProblem | undefined)?.F === "function";
}

export function hasOnlyEqualities({ rowLower, rowUpper }: Constraints): boolean {
  return rowLower.every((bound, i) => bound === rowUpper[i]);
}

/** Refuses raw data passed where a problem of either kind is expected. */
export function checkAnyProblem(problem: AnyProblem): void {
  const nonlinear = isNonlinear(problem);
  if (
    !(nonlinear || typeof problem?.H?.apply === "function") ||
    !(problem.rowLower?.length === problem.m && problem.K)
  ) {
    const maker = nonlinear ? "nonlinearProblem({ n, F, … })" : "createProblem({ H, c, … })";
    throw new InputError(`Expected a problem. Make one with ${maker}.`);
  }
  if (!nonlinear) checkLength(problem.c, "c", problem.n, `the problem has ${problem.n} variables`);
}

/** Whether both H and A are stored matrices, and neither is a matrix-free operator. */
export function isStored(problem: Problem): problem is Problem & Record<"H" | "A", ExplicitMatrix> {
  return isExplicit(problem.H) && isExplicit(problem.A);
}
