import { type ExplicitMatrix, isExplicit } from "../linalg/matrix/matrix.js";
import type { Constraints } from "../problem/problem.js";
import { rigidBlocks } from "../sets/form.js";

const PASSES = 8;

/**
 * Changes the units D of x and E of y so that the rows and columns of [H Aᵀ; A 0] have about equal Euclidean length, which
 * is what the step of a first-order method depends on. Without H, it only evens out the rows.
 */
export function equaliseLengths(
  problem: Constraints,
  H: ExplicitMatrix | undefined,
  D: Float64Array,
  E: Float64Array,
  checkpoint: () => void,
): void {
  const { m, A } = problem;
  const rigid = rigidBlocks(problem);
  for (let pass = 0; pass < PASSES; pass++) {
    checkpoint();
    const [ofX, ofRows] = [new Float64Array(problem.n), new Float64Array(m)];
    if (H) {
      H.forEachNonzero((i, j, value) => {
        const square = (value * D[i] * D[j]) ** 2 / 2;
        ofX[i] += square;
        ofX[j] += square;
      });
    }
    if (isExplicit(A)) {
      A.forEachNonzero((i, j, value) => {
        const square = (value * E[i] * D[j]) ** 2;
        ofRows[i] += square;
        if (H) ofX[j] += square;
      });
    }
    // Only a box keeps its projection when its variables are scaled unequally.
    for (const { start, size } of rigid)
      ofX.fill(ofX.subarray(start, start + size).reduce((sum, square) => sum + square) / size, start, start + size);
    for (let j = 0; j < problem.n; j++) if (ofX[j] > 0) D[j] /= Math.sqrt(Math.sqrt(ofX[j]));
    for (let i = 0; i < m; i++) if (ofRows[i] > 0) E[i] /= Math.sqrt(Math.sqrt(ofRows[i]));
  }
}
