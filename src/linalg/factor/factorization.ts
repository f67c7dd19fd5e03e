import { DenseMatrix } from "../matrix/dense.js";
import type { ExplicitMatrix } from "../matrix/matrix.js";
import { SparseMatrix } from "../matrix/sparse.js";
import { DenseLdu } from "./dense-ldu.js";
import { FactorTooLarge, maxFactorEntries } from "./limits.js";
import type { Factorization } from "./panel.js";
import { SparseLdu } from "./sparse-ldu.js";

/** Whether a square matrix with this many nonzeros is quicker to factor as a dense one. */
export function isBetterDense(size: number, nonzeros: number): boolean {
  return size <= 30 || nonzeros >= 0.2 * size * size;
}

/** A square matrix from a list of its entries, stored as suits its factorisation. Repeated entries are added. */
export function matrixToFactor(
  size: number,
  nonzeros: number,
  entries: (add: (i: number, j: number, value: number) => void) => void,
  checkpoint: () => void,
): ExplicitMatrix {
  const list: typeof entries = (add: Parameters<typeof entries>[0]): void => {
    let count = 0;
    entries((i, j, value) => {
      if (++count % 1_000_000 === 0) checkpoint();
      add(i, j, value);
    });
  };
  if (!isBetterDense(size, nonzeros)) return SparseMatrix.build(size, size, list);
  if (size * size > maxFactorEntries) throw new FactorTooLarge();
  return DenseMatrix.build(size, size, list);
}

/** Prepares to factor a matrix. Throws FactorTooLarge if the factors would not fit. */
export function factorizationOf(
  matrix: ExplicitMatrix,
  symmetric: boolean,
  checkpoint: () => void,
  maxWork: number = Infinity,
): Factorization {
  if (matrix instanceof SparseMatrix) return new SparseLdu(matrix, symmetric, checkpoint, maxWork);
  if (matrix.rows ** 2 > maxFactorEntries) throw new FactorTooLarge();
  return new DenseLdu(matrix, symmetric, checkpoint);
}
