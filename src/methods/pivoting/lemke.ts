import { checkInteger, InputError, unknownName } from "../../input.js";
import { testMonotonicity } from "../../linalg/monotonicity.js";
import { verdictTolerances } from "../../verdict/judge.js";
import { generatorStepper } from "../generator-stepper.js";
import { meterOf } from "../kkt/linear-system.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { canPivot, maxPivotingSize, PivotingRun } from "./pivoting-run.js";
import { type TieRule, tieRules } from "./tableau.js";

export interface LemkeParameters {
  /**
   * Which variable leaves the basis when several reach their bounds together: "lexicographic", "least-index" or
   * "greatest-index". Only the first cannot cycle, and none is always the quickest. The default is "lexicographic".
   */
  ties: TieRule;
  /**
   * How many more paths may follow the first, each from another vertex with a seeded random covering vector. One begins
   * after a ray or a cycle and, if H is not monotone, when a path is long; the last is followed to its end. 0 gives the
   * classical method, with a covering vector of ones unless the scales of the rows differ by more than a million. The
   * default is 40.
   */
  restarts: number;
}

/**
 * Lemke's method ("Bimatrix equilibrium points and mathematical programming", Management Science 11, 1965), started at
 * a vertex of the feasible set, after Cao and Ferris (Mathematics of Operations Research 21, 1996). It adds t times a
 * covering vector to Hx + c so that this vertex is a solution, and follows the solution until t = 0. A step is a pivot,
 * and there can be exponentially many. Its name is "lemke".
 *
 * It is for linear problems with K made of boxes and simplices, and up to 5,000 variables, rows of A and simplices in
 * all. It ends at a solution for any H if the feasible set is bounded, for a linear complementarity problem whose
 * matrix is positive, and for Lemke and Howson's form of a bimatrix game. For monotone H it ends at a solution or with
 * a certificate that there is none. Otherwise it may end on a ray that proves nothing, as `stalled`. Unless you give a
 * `tolerance`, a point is solved if it passes `verdict`.
 *
 * - `ties` (default "lexicographic"): which variable leaves the basis when several reach their bounds together:
 *   "lexicographic", "least-index" or "greatest-index". Only the first cannot cycle, and none is always the quickest.
 * - `restarts` (default 40): how many more paths may follow the first, each from another vertex with a seeded random
 *   covering vector. One begins after a ray or a cycle and, if H is not monotone, when a path is long; the last is
 *   followed to its end. 0 gives the classical method, with a covering vector of ones unless the scales of the rows
 *   differ by more than a million.
 */
export const lemke: MethodFactory<LemkeParameters> = defineBuiltIn<LemkeParameters>({
  name: "lemke",
  defaults: { ties: "lexicographic", restarts: 40 },
  tolerances: verdictTolerances,
  check({ ties, restarts }: LemkeParameters): void {
    if (!tieRules.includes(ties)) throw unknownName("rule for ties", ties, tieRules);
    checkInteger("restarts", restarts, 0);
  },
  start(context: MethodContext, parameters: LemkeParameters): Stepper {
    if (context.nonlinear || !canPivot(context.problem)) {
      throw new InputError(
        `lemke needs a linear problem with K made of boxes and simplices, and at most ${maxPivotingSize} variables and rows in all. Use the default method.`,
      );
    }
    const meter = meterOf(context);
    const impatient = testMonotonicity(context.problem.H, context.checkpoint).verdict === "not-monotone";
    return generatorStepper(
      () => new PivotingRun(context, meter).paths({ ...parameters, impatient, maxPivots: Infinity }),
      meter.details,
    );
  },
});
