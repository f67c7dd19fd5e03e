import { NearestPoint } from "../linalg/active-set/nearest-point.js";
import { isExplicit } from "../linalg/matrix/matrix.js";
import { scratchVector } from "../linalg/simd/vector-arena.js";
import { clamp, concatenate, maxAbs, sameEntries } from "../linalg/vector.js";
import { boundsOf } from "../problem/polyhedral.js";
import type { Constraints } from "../problem/problem.js";
import type { Evaluation } from "../problem/residual.js";
import { isPolyhedral } from "../sets/form.js";
import { retractionOnto } from "../sets/projection.js";

/** The fractions of a reference size below which an entry is tried as negligible. */
const THRESHOLDS: readonly number[] = [1e-15, 1e-13, 1e-11, 1e-9, 1e-7];
/** A point that is still converging will soon be bettered, so it gets one threshold: this many times its error. */
const CONVERGED = 1e-14;
const ABOVE_ERROR = 100;
/** Beyond this, a projection onto the rows costs too much for a guess. */
const MAX_ENTRIES_OF_ROWS = 10_000;

/**
 * A zero has no size, so the verdict does not let 1e-17 pass for it. This offers an iterate with its negligible entries
 * set exactly to zero or to a bound. It may guess, since the verdict checks each guess.
 */
export class Snapper {
  private readonly problem: Constraints;
  /** The largest that each entry of (x, y) has been. */
  private readonly peaks: Float64Array;

  constructor(problem: Constraints) {
    this.problem = problem;
    this.peaks = scratchVector(problem.n + problem.m);
  }

  note({ x, y }: Evaluation): void {
    const { peaks } = this;
    const { n } = this.problem;
    for (let j = 0; j < n; j++) if (Math.abs(x[j]) > peaks[j]) peaks[j] = Math.abs(x[j]);
    for (let i = 0; i < y.length; i++) if (Math.abs(y[i]) > peaks[n + i]) peaks[n + i] = Math.abs(y[i]);
  }

  /** `size` is that of the terms, and `error` the residual as a fraction of it. */
  *candidates({ x, y }: Evaluation, size: number, error: number): Generator<[x: Float64Array, y: Float64Array]> {
    const { n, m, K } = this.problem;
    const { lower, upper } = boundsOf(this.problem);
    const u = concatenate(x, y);
    const targets = u.map((value, k) => {
      if (k >= n) return 0;
      const bound = value - lower[k] < upper[k] - value ? lower[k] : upper[k];
      return Math.abs(value - bound) <= Math.abs(value) ? bound : clamp(0, lower[k], upper[k]);
    });
    // An entry is negligible beside its own past, which needs no units, or else beside the other entries.
    const references = [this.peaks, new Float64Array(n + m).fill(maxAbs(x), 0, n).fill(maxAbs(y), n)];
    const thresholds = error > CONVERGED ? [Math.min(ABOVE_ERROR * error, Math.max(...THRESHOLDS))] : THRESHOLDS;
    const limits = thresholds.flatMap((threshold) =>
      references.map(
        (sizes) =>
          (k: number): number =>
            threshold * sizes[k],
      ),
    );
    // All of x, or of y, may be rounding error, with nothing to show it by.
    if (maxAbs(x) <= CONVERGED * size) limits.push((k) => (k < n ? Infinity : 0));
    if (maxAbs(y) <= CONVERGED * size) limits.push((k) => (k < n ? 0 : Infinity));
    const retract = retractionOnto(K, n);
    const tried: Float64Array[] = [u];
    for (const limit of error > CONVERGED ? limits.slice(0, references.length) : limits) {
      const snapped = u.map((value, k) => (Math.abs(value - targets[k]) <= limit(k) ? targets[k] : value));
      if (tried.some((earlier) => sameEntries(earlier, snapped))) continue;
      tried.push(snapped);
      const inK = snapped.slice(0, n);
      retract(inK);
      yield [inK, snapped.slice(n)];
    }
    for (const snapped of error > CONVERGED ? [] : tried) {
      const onRows = this.ontoRows(x.slice(0, n), snapped.subarray(n));
      if (onRows) yield [onRows, snapped.slice(n)];
    }
  }

  /**
   * A row's bound may itself be a rounded zero, which tiny entries of x must then match in every digit. A projection
   * onto a curved or custom set cannot give those digits, so x is moved to the rows that y holds, and within the others.
   */
  private ontoRows(x: Float64Array, y: Float64Array): Float64Array | undefined {
    const { problem } = this;
    const { n, m, A, rowLower, rowUpper } = problem;
    if (m === 0 || m * n > MAX_ENTRIES_OF_ROWS || !isExplicit(A) || isPolyhedral(problem)) return undefined;
    const { lower, upper } = boundsOf(problem);
    const held = (bounds: Float64Array, other: Float64Array, side: number): Float64Array =>
      bounds.map((bound, i) => (side * y[i] < 0 && Number.isFinite(other[i]) ? other[i] : bound));
    const rows = { A, rowLower: held(rowLower, rowUpper, 1), rowUpper: held(rowUpper, rowLower, -1) };
    const nearest = new NearestPoint({ ...rows, lower: lower.subarray(0, n), upper: upper.subarray(0, n) });
    return nearest.project(x) ? x : undefined;
  }
}
