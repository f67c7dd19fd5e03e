import { lifted } from "../../problem/lifted.js";
import { verdictTolerances } from "../../verdict/judge.js";
import { generatorStepper } from "../generator-stepper.js";
import { defineBuiltIn, type MethodContext, type MethodFactory, type Stepper } from "../method.js";
import { canTestLater, pivotsFirst } from "./linear.js";
import { startLinear } from "./linear-work.js";
import { carryOut } from "./plan.js";
import { linearPlanFor, nonlinearPlanFor, restatedPlanFor } from "./plans.js";

function start(context: MethodContext): Stepper {
  const { u, nonlinear, problem } = context;
  const form = lifted(nonlinear ?? problem);
  if (form || problem.g) {
    const plan = restatedPlanFor(problem);
    return generatorStepper((stepper) => carryOut(plan, { context, stepper, start: u.slice(), form }));
  }
  if (!nonlinear) return startLinear(context, linearPlanFor, canTestLater(context));
  const [plan, counts] = [nonlinearPlanFor(nonlinear), { jacobians: 0 }];
  return generatorStepper(
    (stepper) => carryOut(plan, { context, stepper, start: u.slice(), problem: nonlinear, counts }),
    counts,
    "newton",
  );
}

/**
 * The default method, which accepts every problem and has no parameters. It chooses from the form of the problem, and
 * hands over to another method if one fails. The choice is the same on every machine, and the result's `method` names
 * the last to run. Its name is "auto".
 *
 * It uses `lemke`, `activeSet` and `interiorPoint` where it can factor the matrices, Newton's method on a nonlinear
 * problem, and otherwise `acceleratedPu`, `tseng` and `admm`. The manual's page on methods lists the order.
 *
 * Unless you give a `tolerance`, a point is solved if it passes `verdict`. If there is no solution, it searches for a
 * certificate.
 */
export const auto: MethodFactory<Record<never, never>> = defineBuiltIn({
  name: "auto",
  tolerances: verdictTolerances,
  convexTerm: true,
  takesFewSteps: pivotsFirst,
  start,
});
