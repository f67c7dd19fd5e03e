import { type ExplicitMatrix, isExplicit } from "../../linalg/matrix/matrix.js";
import type { TransposableOperator } from "../../linalg/matrix/operator.js";
import type { MethodContext } from "../method.js";
import { secantOperator } from "../paper/secant.js";

/** An equivalent problem for a method to work on in place of the one that the solver watches. */
export interface View
  extends Pick<MethodContext, "n" | "m" | "A" | "b" | "x" | "y" | "Fx" | "Fy" | "project" | "vector" | "nonlinear"> {
  /** For a nonlinear f, its product with e is f(x) − f(x − e). */
  readonly H: Pick<TransposableOperator, "apply">;
  /** Brings Fx and Fy up to date with the solver's, before a step. */
  enter(): void;
  /** Hands x and y to the solver, after a step. */
  restore(): void;
  /** Hears that the last projection was of x − t·Fx. */
  predicted(t: number): void;
}

const nothing = (): void => {};

export function plainView(context: MethodContext): View {
  const H = context.nonlinear ? secantOperator(context) : context.H;
  // To name Fx says that it is used, which a copy of the context does not.
  return { ...context, Fx: context.Fx, H, enter: nothing, restore: nothing, predicted: nothing };
}

/** H, if the problem has one whose entries are known. */
export function storedH({ nonlinear, problem }: MethodContext): ExplicitMatrix | undefined {
  return !nonlinear && isExplicit(problem.H) ? problem.H : undefined;
}
