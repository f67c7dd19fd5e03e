import type { SparseMatrix } from "../../linalg/matrix/sparse.js";

const COLUMNS_BETWEEN_CHECKPOINTS = 256;

/**
 * Groups of columns that share no row, so that one difference gives all of a group (Curtis, Powell and Reid, "On the
 * estimation of sparse Jacobian matrices", 1974). Each column joins the first group that will have it.
 */
export function colourColumns(byRows: SparseMatrix, byColumns: SparseMatrix, checkpoint: () => void): number[][] {
  const groups: number[][] = [];
  const groupOf = new Int32Array(byRows.columns);
  /** The last column that each group was closed to. */
  const closedTo = new Int32Array(byRows.columns).fill(-1);
  for (let j = 0; j < byRows.columns; j++) {
    if ((j + 1) % COLUMNS_BETWEEN_CHECKPOINTS === 0) checkpoint();
    for (let p = byColumns.start[j]; p < byColumns.start[j + 1]; p++) {
      const i = byColumns.index[p];
      for (let q = byRows.start[i]; byRows.index[q] < j; q++) closedTo[groupOf[byRows.index[q]]] = j;
    }
    while (closedTo[groupOf[j]] === j) groupOf[j]++;
    if (groupOf[j] === groups.length) groups.push([]);
    groups[groupOf[j]].push(j);
  }
  return groups;
}
