import { spend } from "../checkpoint.js";
import { even, Workspace } from "../simd/workspace.js";
import { maxAbs } from "../vector.js";
import { diagonalise, layoutOf } from "./symmetric.js";

/** The workspace for the largest order so far is kept, since a new one costs more than a small matrix does to diagonalise. */
let kept: { readonly k: number; readonly space: Workspace } | undefined;

/** Replaces a matrix of order k by its symmetric part. */
export function symmetrise(M: Float64Array, k: number): void {
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < i; j++) {
      if (M[i * k + j] !== M[j * k + i]) M[i * k + j] = M[i * k + j] / 2 + M[j * k + i] / 2;
      M[j * k + i] = M[i * k + j];
    }
  }
}

/**
 * Replaces a matrix of order k by its symmetric part with the negative eigenvalues set to zero. The result is exactly
 * symmetric, and all NaN unless every entry was finite.
 */
export function keepPositivePart(M: Float64Array, k: number): void {
  symmetrise(M, k);
  const largest = maxAbs(M);
  if (!(largest < Infinity)) M.fill(Number.NaN);
  if (!(largest > 0 && largest < Infinity)) return;
  const layout = layoutOf(k);
  const { stride, diagonal, u, weights, end } = layout;
  if (!kept || kept.k < k) kept = { k, space: new Workspace(end) };
  const { space } = kept;
  space.enter();
  const { data } = space;
  // A power of two changes no digit.
  const unit = 2 ** Math.min(Math.floor(Math.log2(largest)), 1023);
  for (let i = 0; i < k; i++) for (let j = 0; j < k; j++) data[i * stride + j] = M[i * k + j] / unit;
  diagonalise(space, layout);
  let least = 0;
  for (let p = 0; p < k; p++) least = Math.min(least, data[diagonal + p]);
  if (least === 0) return;
  for (let i = 0; i < k; i++) {
    for (let p = 0; p < k; p++) data[weights + p] = Math.max(data[diagonal + p], 0) * data[p * stride + i];
    spend(i * k);
    data.fill(0, u, u + stride);
    space.addColumns(u, 0, stride, even(i + 1), k, weights, 1);
    for (let j = 0; j <= i; j++) M[i * k + j] = M[j * k + i] = unit * data[u + j];
  }
}
