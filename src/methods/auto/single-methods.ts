import { InputError } from "../../input.js";
import { maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { isConic, isPolyhedral } from "../../sets/form.js";
import { defineMethod, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { PhasedStepper, tightTolerances } from "./phased.js";
import type { Phase, SecondOrderRun } from "./second-order-run.js";

function secondOrderMethod(
  name: string,
  suits: (problem: Problem) => boolean,
  sets: string,
  phase: (run: SecondOrderRun) => Phase,
): MethodFactory<Record<never, never>> {
  return defineMethod({
    name,
    tolerances: tightTolerances,
    start(context: MethodContext): Stepper {
      if (suits(context.problem) && canWriteOut(context.problem)) return new PhasedStepper(context, phase);
      throw new InputError(
        `${name} needs K made of ${sets}, and stored matrices beyond ${maxWrittenOut} variables. Use the default method.`,
      );
    },
  });
}

/**
 * Mehrotra's predictor-corrector method ("On the implementation of a primal-dual interior point method", SIAM Journal
 * on Optimization 2, 1992), with a presolve, centrality correctors, a final polish, and a search for a certificate if
 * it fails. For monotone H, symmetric or not, and any K but a custom set.
 */
export const interiorPoint: MethodFactory<Record<never, never>> = secondOrderMethod(
  "interior-point",
  isConic,
  "boxes, simplices, balls and second-order cones",
  (run) => run.interiorPoint(),
);

/**
 * The primal-dual active-set method, which is Newton's method on the natural residual (Hintermüller, Ito and Kunisch,
 * SIAM Journal on Optimization 13, 2002). Exact when it ends, and sure to end if H is an M-matrix; otherwise it may cycle.
 */
export const activeSet: MethodFactory<Record<never, never>> = secondOrderMethod(
  "active-set",
  isPolyhedral,
  "boxes and simplices",
  (run) => run.activeSet(),
);
