import { matrixToFactor } from "../../linalg/factor/factorization.js";
import { countNonzeros } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { concatenate, maxAbs } from "../../linalg/vector.js";
import type { Certificate } from "../../problem/certificate.js";
import { checkCertificate, isFeasible } from "../../problem/check-certificate.js";
import type { Conic } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { unchanged } from "../../problem/restated.js";
import { equilibrate } from "../../scaling/equilibrate.js";
import type { RoundBlock } from "../../sets/behaviour.js";
import { project } from "../../sets/projection.js";
import type { Meter } from "../kkt/linear-system.js";
import type { Strategy } from "./central-path.js";
import { packed } from "./packing.js";
import { pathSearch } from "./path-search.js";

/** Bounds on a vector v, and then on B·v; and the cones and balls that v lies in. */
interface Inequalities {
  readonly B: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly round: readonly RoundBlock[];
}

/**
 * The linear program that minimises the total violation of the rows. It always has a solution, whose multipliers
 * are a Farkas certificate if the violation is not zero. Yields each candidate's v and multipliers.
 */
function* leastViolation(
  { B, lower, upper, round }: Inequalities,
  strategy: Strategy,
  meter: Meter,
): Generator<[Float64Array, Float64Array]> {
  const { rows, columns } = B;
  const n = columns + 2 * rows;
  const list = (add: (i: number, j: number, value: number) => void, offset: number): void =>
    B.forEachNonzero((i, j, value) => {
      add(offset + i, j, value);
      add(j, offset + i, value);
    });
  // Each row's violation is measured in that row's own units.
  const units = equilibrate(
    SparseMatrix.build(columns + rows, columns + rows, (add) => list(add, columns)),
    meter.checkpoint,
  );
  const kkt = matrixToFactor(
    n + rows,
    2 * countNonzeros(B) + 4 * rows,
    (add) => {
      list(add, n);
      for (let k = 0; k < 2 * rows; k++) {
        const entry = (k % 2 ? -1 : 1) / units[columns + (k >> 1)];
        add(n + (k >> 1), columns + k, entry);
        add(columns + k, n + (k >> 1), entry);
      }
    },
    meter.checkpoint,
  );
  const withViolations = (bounds: Float64Array, bound: number): Float64Array =>
    concatenate(
      concatenate(bounds.subarray(0, columns), new Float64Array(2 * rows).fill(bound)),
      bounds.subarray(columns),
    );
  const c = new Float64Array(n).fill(1, columns);
  const program = {
    n,
    size: n + rows,
    kkt,
    symmetric: true,
    c,
    lower: withViolations(lower, 0),
    upper: withViolations(upper, Infinity),
    round,
  };
  for (const u of pathSearch(program, strategy, meter, true)) {
    if (!Number.isFinite(maxAbs(u))) continue;
    const [v, y] = [u.subarray(0, columns), u.subarray(n)];
    const largest = maxAbs(v.map((value, j) => value / units[j]));
    // An interior point leaves traces in the entries that belong at zero, and a certificate must not have them.
    for (const trace of [1e-13, 1e-7]) {
      const cleaned = y.map((value, i) => {
        const bound = (value > 0 ? lower : upper)[columns + i];
        return Number.isFinite(bound) && Math.abs(value) > trace * units[columns + i] ? value : 0;
      });
      yield [v.map((value, j) => (Math.abs(value) > trace * largest * units[j] ? value : 0)), cleaned];
    }
  }
}

function constraintsOf({ n, size, kkt, lower, upper, round }: Conic): Inequalities {
  const B = SparseMatrix.build(size - n, n, (add) =>
    kkt.forEachNonzero((i, j, value) => i >= n && add(i - n, j, value)),
  );
  return { B, lower, upper, round };
}

/**
 * The conditions, all but complementarity, that every solution (x, −y) meets: those of S, the signs of y, and that
 * Hx + c − Aᵀy is a force that K can exert. On a cone that force is a further unknown, in the cone. On a ball it is any.
 */
function signConditionsOf({ n, size, kkt, c, lower, upper, round }: Conic): Inequalities {
  const cones = round.filter(({ radius }) => radius === undefined);
  let columns = size;
  const forces = cones.map((cone): RoundBlock => {
    columns += cone.size;
    return { ...cone, start: columns - cone.size };
  });
  const [low, high] = [
    new Float64Array(columns + size).fill(-Infinity),
    new Float64Array(columns + size).fill(Infinity),
  ];
  for (let k = 0; k < size; k++) {
    const [below, above] = [Number.isFinite(lower[k]), Number.isFinite(upper[k])];
    const [bounded, signed] = k < n ? [k, columns + k] : [columns + k, k];
    [low[bounded], high[bounded]] = [lower[k], upper[k]];
    if (k < n) [low[signed], high[signed]] = [above ? -Infinity : -c[k], below ? Infinity : -c[k]];
    else [low[signed], high[signed]] = [below ? -Infinity : 0, above ? Infinity : 0];
  }
  for (const { start, size: length, radius } of round) {
    if (radius === undefined) continue;
    low.fill(-Infinity, columns + start, columns + start + length);
    high.fill(Infinity, columns + start, columns + start + length);
  }
  const B = SparseMatrix.build(size, columns, (add) => {
    kkt.forEachNonzero(add);
    for (const [k, cone] of cones.entries())
      for (let i = 0; i < cone.size; i++) add(cone.start + i, forces[k].start + i, -1);
  });
  return { B, lower: low, upper: high, round: [...round, ...forces] };
}

/**
 * The conditions on a ray d of S with Hᵀd = 0 and cᵀd ≤ −1. Where H is symmetric, this system has a solution when the
 * sign conditions have none, and it needs no row for each entry of a semidefinite cone.
 */
function raysOf({ n, size, kkt, c, lower, upper, round }: Conic): Inequalities {
  const rowOf = new Int32Array(n);
  let rows = size - n + 1;
  kkt.forEachNonzero((i, j) => {
    if (i < n && j < n) rowOf[j] ||= rows++;
  });
  const B = SparseMatrix.build(rows, n, (add) => {
    kkt.forEachNonzero((i, j, value) => j < n && (i < n ? add(rowOf[j], i, value) : add(i - n, j, value)));
    for (let j = 0; j < n; j++) add(size - n, j, c[j]);
  });
  const [low, high] = [lower, upper].map((bounds) =>
    new Float64Array(n + rows).map((_, k) => (k < size && !Number.isFinite(bounds[k]) ? bounds[k] : 0)),
  );
  [low[size], high[size]] = [-Infinity, -maxAbs(c)];
  for (const { start, size: length, radius } of round)
    if (radius !== undefined) for (const bounds of [low, high]) bounds.fill(0, start, start + length);
  return { B, lower: low, upper: high, round: round.filter(({ radius }) => radius === undefined) };
}

/**
 * Looks for a proof that the problem has no solution, yielding between steps. If H is monotone and there is no
 * solution, then one of two systems of linear inequalities is inconsistent, and Farkas's lemma gives the proof.
 */
export function* diagnose(
  problem: Problem,
  system: Conic,
  strategy: Strategy,
  meter: Meter,
): Generator<void, Certificate | undefined> {
  const { n, m } = problem;
  let point = m === 0 ? project(problem.K, new Float64Array(n)) : undefined;
  for (const [x, y] of point ? [] : leastViolation(constraintsOf(system), strategy, meter)) {
    const certificate: Certificate = { kind: "infeasible", y: y.slice(0, m) };
    if (checkCertificate(problem, certificate)) return certificate;
    const inK = project(problem.K, x);
    if (isFeasible(problem, inK)) point = inK;
    yield;
  }
  if (!point) return undefined;
  const semidefinite = system.round.some(({ order }) => order);
  for (const [direction] of semidefinite ? leastViolation(raysOf(system), strategy, meter) : []) {
    const certificate: Certificate = { kind: "unbounded", point, direction, y: new Float64Array(m) };
    if (checkCertificate(problem, certificate)) return certificate;
    yield;
  }
  if (semidefinite && system.symmetric) return undefined;
  const { problem: triangular, restore } = packed(system, meter.checkpoint) ?? unchanged(system);
  for (const [, multipliers] of leastViolation(signConditionsOf(triangular), strategy, meter)) {
    const y = restore(multipliers);
    const certificate: Certificate = { kind: "unbounded", point, direction: y.slice(0, n), y: y.slice(n, n + m) };
    if (checkCertificate(problem, certificate)) return certificate;
    yield;
  }
  return undefined;
}
