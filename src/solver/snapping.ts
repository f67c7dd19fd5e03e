import { scratchVector } from "../linalg/simd/vector-arena.js";
import { clamp, concatenate, maxAbs } from "../linalg/vector.js";
import { sameEntries } from "../methods/fresh-values.js";
import type { Inequality } from "../problem/inequality.js";
import { boundsOf } from "../problem/polyhedral.js";
import type { Evaluation } from "../problem/residual.js";
import { retractionOnto } from "../sets/projection.js";

/** The fractions of a reference size below which an entry is tried as negligible. */
const THRESHOLDS: readonly number[] = [1e-15, 1e-13, 1e-11, 1e-9, 1e-7];
/** A point that is still converging will soon be bettered, so it gets one threshold: this many times its error. */
const CONVERGED = 1e-14;
const ABOVE_ERROR = 100;

/**
 * A zero has no size, so the verdict does not let 1e-17 pass for it. This offers an iterate with its negligible entries
 * set exactly to zero or to a bound. It may guess, since the verdict checks each guess.
 */
export class Snapper {
  private readonly problem: Inequality;
  /** The largest that each entry of (x, y) has been. */
  private readonly peaks: Float64Array;

  constructor(problem: Inequality) {
    this.problem = problem;
    this.peaks = scratchVector(problem.n + problem.m);
  }

  note({ x, y }: Evaluation): void {
    const { peaks } = this;
    const { n } = this.problem;
    for (let k = 0; k < peaks.length; k++) {
      const size = Math.abs(k < n ? x[k] : y[k - n]);
      if (size > peaks[k]) peaks[k] = size;
    }
  }

  /**
   * An entry is negligible beside its own past, which needs no units, or else beside the other entries. `error` is the
   * residual as a fraction of the size of the terms.
   */
  *candidates({ x, y }: Evaluation, error: number): Generator<[x: Float64Array, y: Float64Array]> {
    const { peaks, problem } = this;
    const { n, m, K } = problem;
    const { lower, upper } = boundsOf(problem);
    const u = concatenate(x.subarray(0, n), y.subarray(0, m));
    const targets = u.map((value, k) => {
      if (k >= n) return 0;
      const bound = value - lower[k] < upper[k] - value ? lower[k] : upper[k];
      return Math.abs(value - bound) <= Math.abs(value) ? bound : clamp(0, lower[k], upper[k]);
    });
    const overall = new Float64Array(n + m).fill(maxAbs(x), 0, n).fill(maxAbs(y), n);
    const retract = retractionOnto(K, n);
    const within = (threshold: number): Float64Array[] =>
      [peaks, overall].map((sizes) =>
        u.map((value, k) => (Math.abs(value - targets[k]) <= threshold * sizes[k] ? targets[k] : value)),
      );
    function* guesses(): Generator<Float64Array> {
      if (error > CONVERGED) return yield* within(ABOVE_ERROR * error);
      for (const threshold of THRESHOLDS) yield* within(threshold);
      // All of x, or of y, may be rounding error, with nothing to show it by.
      yield concatenate(targets.subarray(0, n), u.subarray(n));
      yield u.slice().fill(0, n);
    }
    const tried: Float64Array[] = [u];
    for (const snapped of guesses()) {
      if (tried.some((earlier) => sameEntries(earlier, snapped))) continue;
      tried.push(snapped);
      const inK = snapped.slice(0, n);
      retract(inK);
      yield [inK, snapped.slice(n)];
    }
  }
}
