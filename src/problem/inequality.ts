import { maxAbs } from "../linalg/vector.js";
import { projectionOnto } from "../sets/projection.js";
import { type AnyProblem, isNonlinear, type NonlinearProblem, type Problem } from "./problem.js";

/** The one kind of problem inside the library: a map on S. Only what needs the matrix asks for `affine`. */
export interface Inequality extends NonlinearProblem {
  readonly affine?: Problem;
}

/** Its F may be given any point: a nonlinear map is taken at the nearest point of K. */
export function asInequality(problem: AnyProblem): Inequality {
  const { n, m, A, rowLower, rowUpper, K, g, solution, variableNames, rowNames } = problem;
  if (isNonlinear(problem)) {
    const [project, inside] = [projectionOnto(K, n), new Float64Array(n)];
    const F = (x: Float64Array, out: Float64Array): void => {
      for (let j = 0; j < n; j++) inside[j] = x[j];
      project(inside);
      if (Number.isFinite(maxAbs(inside))) problem.F(inside, out);
      else out.fill(Number.NaN);
    };
    return { ...problem, F };
  }
  const { H, c } = problem;
  const F = (x: Float64Array, out: Float64Array): void => {
    H.apply(x.length > n ? x.subarray(0, n) : x, out.length > n ? out.subarray(0, n) : out);
    for (let j = 0; j < n; j++) out[j] += c[j];
  };
  return { n, m, A, rowLower, rowUpper, K, g, solution, variableNames, rowNames, F, affine: problem };
}
