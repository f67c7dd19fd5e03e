import { applyMagnitudes, type ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { seededRandom } from "../../linalg/random.js";
import { mapped } from "../../linalg/simd/vector-arena.js";
import type { BoxForm, Point } from "./box-form.js";
import { Probe } from "./probe.js";
import type { Units } from "./units.js";

/** The length of the test move, in each variable's unit. */
const STEP = 1e-6;
/** The share of a row's change that the Jacobian may miss. */
const TOLERANCE = 1e-4;
/** The share of a row's terms that rounding may explain. */
const ROUNDING = 1e-12;
/** A suspect row is tried again with a step this many times shorter, and its error must shrink as much, within the second. */
const SHORTER = 8;
const PROPORTIONAL_WITHIN = 0.02;

/** An entry of a Jacobian that differences contradict. In a simplex, the fault may lie in column `basic` instead. */
export interface Disagreement {
  readonly i: number;
  readonly j: number;
  readonly basic: number;
  readonly byDifferences: number;
}

/** Tests J along one random move, at one evaluation if it passes. If it fails, bisection finds the column. */
export function findDisagreement(
  form: BoxForm,
  point: Point,
  J: ExplicitMatrix,
  units: Units,
): Disagreement | undefined {
  const { w, f } = point;
  const probe = new Probe(form, point);
  const { uniform } = seededRandom(1);
  let columns = [...f.keys()].filter((j) => probe.canMove(j));
  let steps = mapped(f, (_, j) => probe.fit(j, STEP * uniform(0.5, 1) * units.w[j]));
  const [value, expected, terms] = [f.slice(), f.slice(), f.slice()];
  /** The change in F that J does not explain. */
  const unexplained = (moving: readonly number[]): Float64Array => {
    const move = probe.evaluate(moving, steps, value).map((entry, j) => entry - w[j]);
    J.apply(move, expected);
    applyMagnitudes(J, move, terms, false);
    return mapped(value, (entry, i) => entry - f[i] - expected[i]);
  };

  const first = unexplained(columns);
  const rounding = (i: number): number => ROUNDING * (units.G[i] + Math.abs(f[i]));
  const suspects = [...f.keys()].filter((i) => Math.abs(first[i]) > TOLERANCE * terms[i] + rounding(i));
  if (suspects.length === 0) return undefined;
  // A wrong slope errs in proportion to the move. Curvature errs by less on a shorter one, and rounding by more.
  steps = mapped(steps, (step, j) => probe.fit(j, step / SHORTER));
  const second = unexplained(columns);
  const i = suspects.find((row) => Math.abs((SHORTER * second[row]) / first[row] - 1) < PROPORTIONAL_WITHIN);
  if (i === undefined) return undefined;
  let error = second[i];
  while (columns.length > 1) {
    const half = columns.slice(0, columns.length >> 1);
    const part = unexplained(half)[i];
    [columns, error] =
      Math.abs(part) >= Math.abs(error - part) ? [half, part] : [columns.slice(half.length), error - part];
  }
  const [j] = columns;
  return { i, j, basic: probe.basic[j], byDifferences: J.get(i, j) + error / steps[j] };
}
