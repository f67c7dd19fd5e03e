import { InputError } from "../../input.js";
import { maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { isConic, isPolyhedral } from "../../sets/form.js";
import { verdictTolerances } from "../../verdict/judge.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import * as stages from "./linear.js";
import { type LinearWork, startLinear } from "./linear-work.js";
import type { Stage } from "./plan.js";

/** A stage of the default method as a method by itself. */
function alone(
  name: string,
  suits: (problem: Problem) => boolean,
  sets: string,
  { run }: Stage<LinearWork>,
  failure: string,
): MethodFactory<Record<never, never>> {
  const plan = { stages: [{ name, run }], failure };
  return defineBuiltIn({
    name,
    tolerances: verdictTolerances,
    start(context: MethodContext): Stepper {
      if (suits(context.problem) && canWriteOut(context.problem)) return startLinear(context, () => plan);
      throw new InputError(
        `${name} needs K made of ${sets}, and stored matrices beyond ${maxWrittenOut} variables. Use the default method.`,
      );
    },
  });
}

/**
 * Mehrotra's predictor-corrector method ("On the implementation of a primal-dual interior point method", SIAM Journal
 * on Optimization 2, 1992), with a presolve, Gondzio's centrality correctors, Nesterov-Todd scaling on cones, and a
 * final refinement. If it fails, it searches for a certificate. A step is a factorisation, and 10 to 50 usually
 * suffice. It ignores `start`, has no parameters, and its name is "interior-point".
 *
 * It is for linear problems with a monotone H, symmetric or not, and K made of boxes, simplices, balls, second-order
 * cones and semidefinite cones. A semidefinite cone may have an order of up to 500 if H is zero on it, and otherwise
 * 60. A matrix-free problem may have up to 5,000 variables. Unless you give a `tolerance`, a point is solved if it
 * passes `verdict`.
 */
export const interiorPoint: MethodFactory<Record<never, never>> = alone(
  "interior-point",
  isConic,
  "boxes, simplices, balls, and second-order and semidefinite cones",
  stages.interiorPoint(stages.anyCost),
  stages.noProgress,
);

/**
 * The primal-dual active-set method, which is Newton's method on the natural residual (Hintermüller, Ito and Kunisch,
 * SIAM Journal on Optimization 13, 2002). A step guesses which bounds are active, solves the remaining equations by a
 * factorisation, and revises the guess. It is exact when it ends, and sure to end if H is an M-matrix; otherwise it may
 * cycle. It has no parameters, and its name is "active-set".
 *
 * It is for linear problems with K made of boxes and simplices. A matrix-free problem may have up to 5,000 variables.
 * Unless you give a `tolerance`, a point is solved if it passes `verdict`.
 */
export const activeSet: MethodFactory<Record<never, never>> = alone(
  "active-set",
  isPolyhedral,
  "boxes and simplices",
  stages.activeSet(stages.anyCost),
  "The active set does not settle. Use interior-point, or the default method.",
);
