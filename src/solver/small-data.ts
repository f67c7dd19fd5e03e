import { maxAbs } from "../linalg/vector.js";
import type { Inequality } from "../problem/inequality.js";
import { type Evaluation, evaluate } from "../problem/residual.js";
import { project } from "../sets/projection.js";
import { Judge } from "../verdict/judge.js";

/** Data below this size may make an absolute tolerance meaningless, and do if a point has even this backward error. */
const SMALL = 1e-2;
const ROUGH = 1e-3;

/** The warning for an absolute tolerance that a point has met only because the data are as small as it is. */
export function smallDataWarning(
  problem: Inequality,
  point: Evaluation,
  residuals: { first: number; last: number },
  tolerance: number,
  countProduct: () => void,
): string | undefined {
  // The verdict can cost products, so it is asked only if x is small, or F was from the start.
  const size = Math.min(maxAbs(point.x) || Infinity, residuals.first / Math.sqrt(problem.n));
  if (residuals.last === 0 || size > Math.min(SMALL, tolerance / ROUGH)) return undefined;
  const judge = new Judge(problem, ROUGH, countProduct);
  if (!judge.examine(point).fault) return undefined;
  // A solution at the origin is as small as can be, whatever the data.
  const origin = project(problem.K, new Float64Array(problem.n));
  countProduct();
  if (!judge.examine(evaluate(problem, origin, point.y)).fault) return undefined;
  return (
    `The data are as small as ${size.toExponential(0)}, so a residual below ${tolerance} says little: x may be far from ` +
    "a solution. Lower the tolerance, or use the default method with none, whose verdict does not depend on units."
  );
}
