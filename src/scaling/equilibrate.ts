import { DenseMatrix } from "../linalg/matrix/dense.js";
import { type ExplicitMatrix, storedValues } from "../linalg/matrix/matrix.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import { scratchVector } from "../linalg/simd/vector-arena.js";
import { maxAbs } from "../linalg/vector.js";

const MAX_PASSES = 20;
const GEOMETRIC_PASSES = 2;
/** An entry this far below the largest in its row says nothing more about the units. */
const NEGLIGIBLE = 1e-4;

/** For each k, the largest entry of S·M·S in row k or column k. */
export function largestInLines(
  M: ExplicitMatrix,
  S: Float64Array,
  largest: Float64Array = scratchVector(S.length),
): Float64Array {
  largest.fill(0);
  const dense = M instanceof DenseMatrix;
  const values = dense ? M.data : M.values;
  const index = dense ? undefined : M.index;
  for (let k = 0; k < S.length; k++) {
    const first = dense ? k * M.stride : M.start[k];
    const end = dense ? first + M.rows : M.start[k + 1];
    let own = 0;
    if (S[k] === 0) continue;
    for (let p = first; p < end; p++) {
      const other = index ? index[p] : p - first;
      const size = Math.abs(values[p]) * S[k] * S[other];
      if (size > own) own = size;
      if (size > largest[other]) largest[other] = size;
    }
    if (own > largest[k]) largest[k] = own;
  }
  return largest;
}

/**
 * Ruiz's equilibration: a diagonal S for which every row of S·M·S, taken with its column, has largest entry near 1.
 * The same S on both sides keeps a monotone matrix monotone. It starts from a given S, which it changes in place, and
 * entries that start equal within one of the `groups` stay so.
 */
export function equilibrate(
  M: ExplicitMatrix,
  checkpoint: () => void,
  S: Float64Array = new Float64Array(M.rows).fill(1),
  groups: readonly { start: number; size: number }[] = [],
): Float64Array {
  const largest = scratchVector(S.length);
  for (let pass = 0, settled = false; pass < MAX_PASSES && !settled; pass++) {
    checkpoint();
    largestInLines(M, S, largest);
    for (const { start, size } of groups)
      largest.fill(maxAbs(largest.subarray(start, start + size)), start, start + size);
    settled = true;
    for (let k = 0; k < S.length; k++) {
      if (largest[k] === 0) continue;
      settled &&= largest[k] > 0.4 && largest[k] < 2.5;
      S[k] /= Math.sqrt(largest[k]);
    }
  }
  return S;
}

/** Changes S so that in each line of S·M·S the least and the largest entry have a product nearer to 1. */
export function geometricScaling(M: ExplicitMatrix, checkpoint: () => void, S: Float64Array): void {
  const dense = M instanceof DenseMatrix;
  const values = storedValues(M);
  const index = dense ? undefined : M.index;
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
    checkpoint();
    for (let k = 0; k < S.length; k++) {
      const first = dense ? k * M.stride : M.start[k];
      const end = dense ? first + M.rows : M.start[k + 1];
      let least = Infinity;
      let largest = 0;
      for (let p = first; p < end; p++) {
        const size = Math.abs(values[p]) * S[k] * S[index ? index[p] : p - first];
        if (size < least && size > 0) least = size;
        if (size > largest) largest = size;
      }
      if (largest > 0) S[k] /= largest * Math.sqrt(Math.max(least / largest, NEGLIGIBLE));
    }
  }
}

/** factor·S·M·S, as a new matrix that is exactly symmetric if M is. */
export function scaledMatrix(
  M: ExplicitMatrix,
  S: Float64Array,
  factor: number,
  checkpoint: () => void,
): ExplicitMatrix {
  const size = M.rows;
  if (M instanceof DenseMatrix) {
    return new DenseMatrix(size, size, (data, stride) => {
      for (let j = 0; j < size; j++) {
        if (j % 256 === 255) checkpoint();
        for (let i = 0; i < size; i++) data[i + j * stride] = M.data[i + j * M.stride] * (factor * (S[i] * S[j]));
      }
    });
  }
  const { start, index } = M;
  const values = M.values.slice();
  for (let i = 0; i < size; i++)
    for (let p = start[i]; p < start[i + 1]; p++) values[p] *= factor * (S[i] * S[index[p]]);
  return new SparseMatrix(size, size, start, index, values);
}
