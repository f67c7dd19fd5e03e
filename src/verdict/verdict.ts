import { show } from "../input.js";
import type { VectorInput } from "../linalg/matrix/input.js";
import { testMonotonicity } from "../linalg/monotonicity.js";
import { asInequality } from "../problem/inequality.js";
import { readPoint } from "../problem/input.js";
import { type AnyProblem, type Constraints, checkAnyProblem } from "../problem/problem.js";
import { evaluate } from "../problem/residual.js";
import { defaultEpsilon, type Finding, Judge } from "./judge.js";

export interface Verdict {
  /** Whether `solve`, with no tolerance given, would call the point solved. */
  readonly solved: boolean;
  /** The largest violation of a condition, as a fraction of the terms that add up to it. */
  readonly backwardError: number;
  /** For a point that is not solved, its worst entry, with its value and its terms. */
  readonly message: string;
}

function brief(value: number): string {
  return Number.isFinite(value) && value !== 0 ? value.toExponential(2) : String(value);
}

/** A finding in a sentence or two. */
export function describeFinding(
  { n, variableNames, rowNames }: Constraints,
  x: Float64Array,
  y: Float64Array,
  found: Finding,
): string {
  const { fault, worst, violations, terms, error, outside } = found;
  if (!fault) return `The point is a solution, with a backward error of ${brief(error)}.`;
  if (outside) return `x is outside K, in the ${outside.set.kind} that begins at x[${outside.start}].`;
  const name = worst < n ? variableNames?.[worst] : rowNames?.[worst - n];
  const entry = `${worst < n ? `F[${worst}]` : `row ${worst - n}`}${name === undefined ? "" : ` (${show(name)})`}`;
  const where = worst < n ? `x[${worst}] = ${brief(x[worst])}` : `y[${worst - n}] = ${brief(y[worst - n])}`;
  if (fault === "faded") return `${entry} is zero only by underflow or rounding, at ${where}.`;
  if (worst >= n && Math.abs(violations[worst]) === Infinity)
    return `The sign of ${where} is that of a bound which ${entry} does not have.`;
  const worstEntry = `The worst entry is ${entry}: it is out by ${brief(violations[worst])} beside terms of ${brief(terms[worst])}, at ${where}.`;
  return fault === "entry"
    ? worstEntry
    : `${worstEntry} Weighted by the point, the errors are not small beside the constants in the data.`;
}

/** Judges any point by the default rule behind `solved`. y may be left out if the problem has no rows. */
export function verdict(problem: AnyProblem, x: VectorInput, y: VectorInput = []): Verdict {
  checkAnyProblem(problem);
  const inequality = asInequality(problem);
  const given = readPoint({ x, y }, "point", problem);
  const point = evaluate(inequality, given.x, given.y as Float64Array);
  const found = new Judge(inequality, defaultEpsilon, () => {}).examine(point);
  if (inequality.affine?.objective && testMonotonicity(inequality.affine.H).verdict === "not-monotone") {
    const message = "The quadratic program is not convex, so a stationary point need not be an optimum.";
    return { solved: false, backwardError: found.error, message };
  }
  return {
    solved: !found.fault,
    backwardError: found.error,
    message: describeFinding(problem, point.x, point.y, found),
  };
}
