import { InputError, show } from "../input.js";
import { checkLength } from "../linalg/matrix/input.js";
import { applyMagnitudes, isExplicit, toExplicit } from "../linalg/matrix/matrix.js";
import type { Operator } from "../linalg/matrix/operator.js";
import { addScaled, distance, dot, maxAbs, norm } from "../linalg/vector.js";
import type { Computed } from "../sets/behaviour.js";
import { boxBehaviour } from "../sets/box.js";
import { behaviourOf } from "../sets/kinds.js";
import { project } from "../sets/projection.js";
import { type Block, type Box, blocksOf } from "../sets/set.js";
import type { Certificate } from "./certificate.js";
import { canWriteOut } from "./polyhedral.js";
import { type AnyProblem, type Constraints, checkAnyProblem, isNonlinear, type Problem } from "./problem.js";

/** A certificate must be exact for data that differ from the problem's by this fraction, entry by entry. */
const SLACK = 1e-11;
/** How nearly the point of an `unbounded` certificate must meet the constraints, beside their bounds. */
const FEASIBILITY = 1e-9;

function product(M: Operator, v: Float64Array, transposed: boolean): Computed {
  const values = new Float64Array(transposed ? M.columns : M.rows);
  if (!transposed) M.apply(v, values);
  else if (M.applyTranspose) M.applyTranspose(v, values);
  else values.fill(Number.NaN);
  const terms = new Float64Array(values.length).fill(maxAbs(values));
  if (isExplicit(M)) applyMagnitudes(M, v, terms, transposed);
  return { values, terms };
}

/** An upper bound on gᵀx − yᵀs over x in K and s within the row bounds. */
function support({ K, n, rowLower, rowUpper }: Constraints, g: Computed, y: Float64Array): number {
  const rows: Box = { kind: "box", lower: rowLower, upper: rowUpper };
  let sum = boxBehaviour.support(rows, { values: y.map((value) => -value), terms: y.map(Math.abs) }, SLACK);
  for (const { set, start, size } of blocksOf(K, n)) {
    const [values, terms] = [g.values, g.terms].map((whole) => whole.subarray(start, start + size));
    sum += behaviourOf(set).support(set, { values, terms }, SLACK);
  }
  return sum;
}

function staysWithin({ values, terms }: Computed, lower: Float64Array, upper: Float64Array): boolean {
  return values.every(
    (value, k) => Math.abs(value) <= SLACK * terms[k] || !Number.isFinite(value > 0 ? upper[k] : lower[k]),
  );
}

function isRayOf({ set, start, size }: Block, direction: Float64Array): boolean {
  const d = direction.subarray(start, start + size);
  return behaviourOf(set).holdsRay?.(set, d, SLACK) ?? maxAbs(d) === 0;
}

/** Whether x is in S, up to rounding. */
export function isFeasible({ K, A, rowLower, rowUpper }: Problem, x: Float64Array): boolean {
  if (!Number.isFinite(maxAbs(x)) || distance(x, project(K, x)) > 1e-14 * norm(x)) return false;
  const { values, terms } = product(A, x, false);
  return values.every((value, i) => {
    const slack = (bound: number): number => FEASIBILITY * Math.abs(bound) + SLACK * terms[i];
    return value >= rowLower[i] - slack(rowLower[i]) && value <= rowUpper[i] + slack(rowUpper[i]);
  });
}

function provesUnbounded(problem: Problem, point: Float64Array, d: Float64Array, y: Float64Array): boolean {
  const { n, H, c, A, K, rowLower, rowUpper } = problem;
  if (!blocksOf(K, n).every((block) => isRayOf(block, d))) return false;
  if (!staysWithin(product(A, d, false), rowLower, rowUpper)) return false;
  // For x in S, dᵀ(Hx + c) = (Hᵀd + Aᵀy)ᵀx − yᵀAx + cᵀd.
  const [g, ATy] = [product(canWriteOut(problem) ? toExplicit(H) : H, d, true), product(A, y, true)];
  addScaled(g.values, g.values, 1, ATy.values);
  addScaled(g.terms, g.terms, 1, ATy.terms);
  const slope = dot(c, d) + SLACK * dot(c.map(Math.abs), d.map(Math.abs));
  return support(problem, g, y) + slope < 0 && isFeasible(problem, point);
}

/** Whether a certificate proves what it claims, judged on the problem's own data. Its vectors may be plain arrays. */
export function checkCertificate(problem: AnyProblem, certificate: Certificate): boolean {
  checkAnyProblem(problem);
  const { n, m } = problem;
  // A NaN fails every comparison below, so it needs no test of its own.
  const read = (vector: ArrayLike<number>, name: string, length: number): Float64Array =>
    checkLength(Float64Array.from(vector ?? []), `certificate.${name}`, length, `the problem needs ${length}`);
  switch (certificate?.kind) {
    case "infeasible": {
      // For x in S, (Aᵀy)ᵀx − yᵀAx = 0, so a negative bound on it leaves S empty.
      const y = read(certificate.y, "y", m);
      return support(problem, product(problem.A, y, true), y) < 0;
    }
    case "unbounded": {
      if (isNonlinear(problem)) return false;
      const { point, direction, y } = certificate;
      return provesUnbounded(problem, read(point, "point", n), read(direction, "direction", n), read(y, "y", m));
    }
    case "not-monotone": {
      if (isNonlinear(problem)) return false;
      const v = read(certificate.witness, "witness", n);
      const { values, terms } = product(problem.H, v, false);
      return dot(v, values) + SLACK * dot(v.map(Math.abs), terms) < 0;
    }
    default:
      throw new InputError(`Expected the certificate of a result, not ${show(certificate)}.`);
  }
}
