// What the default method tries on each kind of problem. A test holds the table in docs/methods.md to these lists.

import { countNonzeros } from "../../linalg/matrix/matrix.js";
import { maxAbs } from "../../linalg/vector.js";
import { canWriteOut } from "../../problem/polyhedral.js";
import { type Constraints, isStored, type NonlinearProblem } from "../../problem/problem.js";
import { hasSemidefiniteFactor, isConic, isPolyhedral } from "../../sets/form.js";
import type { MethodContext } from "../method.js";
import { acceleratedPu, freshPu, freshTseng, trial } from "./first-order.js";
import * as linear from "./linear.js";
import type { LinearWork } from "./linear-work.js";
import * as nonlinear from "./nonlinear.js";
import type { Plan, Stage } from "./plan.js";
import { type RestatedWork, restated, restatedToRounding } from "./restated.js";
import { admm } from "./splitting.js";

const stalled =
  "The residual has stopped falling. Check that a solution exists, loosen the tolerance, or rescale the data.";
const stalledUntested =
  "The residual has stopped falling. Check that a solution exists and that F is monotone, or loosen the tolerance.";
const notFound =
  "No solution was found. There may be none, or F may not be monotone: try another start. " +
  "If only the ratios of some variables matter, as with prices, fix one of them by its bounds.";

/** Pivoting is sure to solve many problems that are not monotone but slow on large ones, so others get a turn between. */
const onPolyhedron = (budget: linear.Budget): Stage<LinearWork>[] => [
  linear.activeSet(budget),
  linear.briefPivoting,
  linear.interiorPoint(budget),
  linear.levelling,
  linear.latePivoting,
  linear.everyBasis,
  linear.asNonlinear,
  linear.longPivoting,
];

const productsOnly: Plan<LinearWork> = { stages: [acceleratedPu, admm], failure: stalled };
const costly: Plan<LinearWork> = {
  stages: [trial, ...onPolyhedron(linear.anyCost)],
  failure: linear.noProgress,
  ifTooLarge: productsOnly,
};
// On cones and balls a few hundred products solve most problems that have an H, and only they gain from a warm start.
const round: Plan<LinearWork> = {
  stages: [trial, linear.interiorPoint(linear.anyCost), linear.levelling, linear.withoutK, acceleratedPu, admm],
  failure: stalled,
  ifTooLarge: productsOnly,
};

export const linearPlans = {
  polyhedral: {
    stages: [linear.bareLemke, ...onPolyhedron(linear.cheap)],
    failure: linear.noProgress,
    ifTooLarge: costly,
  },
  costly,
  coneProgram: {
    stages: [linear.interiorPoint(linear.cheap), linear.withoutK],
    failure: linear.noProgress,
    ifTooLarge: round,
  },
  round,
  custom: { stages: [acceleratedPu, admm, linear.withoutK], failure: stalled },
  productsOnly,
} satisfies Record<string, Plan<LinearWork>>;

export function linearPlanFor({ problem, y }: MethodContext): Plan<LinearWork> {
  if (!canWriteOut(problem)) return productsOnly;
  if (!isConic(problem)) return linearPlans.custom;
  if (isPolyhedral(problem)) return isStored(problem) ? linearPlans.polyhedral : costly;
  const coldProgram = isStored(problem) && countNonzeros(problem.H) === 0 && problem.m > 0 && maxAbs(y) === 0;
  return coldProgram ? linearPlans.coneProgram : round;
}

export const restatedPlans = {
  polyhedron: { stages: [restated, freshPu, admm], failure: stalledUntested },
  convexTerm: { stages: [restated, restatedToRounding, freshTseng, admm], failure: stalledUntested },
} satisfies Record<string, Plan<RestatedWork>>;

export function restatedPlanFor({ g }: Constraints): Plan<RestatedWork> {
  return g ? restatedPlans.convexTerm : restatedPlans.polyhedron;
}

const { josephy, leastSquares, cautiousJosephy, restarts, curvedNewton, conflict } = nonlinear;

export const nonlinearPlans = {
  polyhedral: { stages: [josephy, leastSquares, cautiousJosephy, restarts, freshPu, conflict], failure: notFound },
  round: { stages: [curvedNewton, freshPu, conflict], failure: notFound },
  other: { stages: [freshPu, conflict], failure: notFound },
} satisfies Record<string, Plan<nonlinear.NonlinearWork>>;

export function nonlinearPlanFor(problem: NonlinearProblem): Plan<nonlinear.NonlinearWork> {
  if (isPolyhedral(problem)) return nonlinearPlans.polyhedral;
  return isConic(problem) && !hasSemidefiniteFactor(problem) ? nonlinearPlans.round : nonlinearPlans.other;
}
