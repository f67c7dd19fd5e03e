import type { Method } from "../methods/method.js";
import type { Inequality } from "../problem/inequality.js";
import { boundsOf } from "../problem/polyhedral.js";
import { isBox } from "../sets/form.js";
import type { Account } from "./account.js";
import { defaultMethod, isBuiltIn } from "./registry.js";
import type { MeasuredResult } from "./result.js";
import type { Scene } from "./scene.js";

/** Why time ran out, if one step took most of it. */
export function stuckStep(method: Method, { iterations }: Account): string {
  const advice = isBuiltIn(method)
    ? "Raise timeLimit."
    : "Look in it for a loop that does not end, or raise timeLimit.";
  return `Step ${iterations + 1} of ${method.name} did not return. ${advice}`;
}

function isLcp(problem: Inequality): boolean {
  if (problem.m > 0 || !isBox(problem)) return false;
  const { lower, upper } = boundsOf(problem);
  return lower.every((bound, j) => bound === 0 && upper[j] === Infinity);
}

/** What a status means for this run, and what to try next. `reason` is the method's own account, if it gave one. */
export function describeOutcome(
  status: MeasuredResult["status"],
  residual: number | undefined,
  reason: string | undefined,
  { problem, settings, host }: Scene,
): string {
  const { iterations } = host.account;
  const measured =
    residual === undefined ? "and no time for the residual" : `with residual ${residual.toExponential(2)}`;
  const state = `${iterations} ${iterations === 1 ? "iteration" : "iterations"}, ${measured}`;
  const orDefault = settings.method.definition === defaultMethod.definition ? "" : ", or try the default method";
  const isProgram = problem.affine?.objective !== undefined;
  switch (status) {
    case "solved":
      return `Solved in ${state}.`;
    case "stopped":
      return `Met the stopping rule after ${state}.`;
    case "infeasible":
      return "No point meets all the constraints. The rows where certificate.y is not zero conflict: relax one of them.";
    case "unbounded":
      if (isLcp(problem) && !isProgram) {
        return (
          "There is no solution: no x ≥ 0 has Mx + q ≥ 0. The proof is d = certificate.direction, for which d ≥ 0, " +
          "Mᵀd ≤ 0 and qᵀd < 0. Check the rows of M and q where d is not zero."
        );
      }
      return (
        "The constraints can be met, but there is no solution: every feasible point is improved along " +
        "certificate.direction. Bound the variables that it moves, or check the signs of c."
      );
    case "not-monotone":
      return (
        `${reason} H is not monotone: vᵀHv < 0 for v = certificate.witness. ` +
        (isProgram
          ? "Check the signs of H, or use a solver made for non-convex problems."
          : "That does not prove that there is no solution: check the signs of H, or try another start.")
      );
    case "iteration-limit":
      return `Reached the limit of ${state}. Raise maxIterations, loosen the tolerance${orDefault}.`;
    case "time-limit":
      if (reason) return `Reached the limit of ${settings.timeLimit} s after ${state}. ${reason}`;
      return `Reached the limit of ${settings.timeLimit} s after ${state}. Raise timeLimit, loosen the tolerance${orDefault}.`;
    case "stalled":
      return `Stopped after ${state}. ${reason}`;
    case "diverged":
      return `Diverged after ${state}. Check that the problem is monotone and the method's conditions hold${orDefault}.`;
    case "cancelled":
      return `Cancelled after ${state}. Pass this result as start to go on from here.`;
  }
}
