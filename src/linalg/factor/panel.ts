import type { FactorMemory, Panel } from "./memory.js";

/** Which pivots to trust, by row of the original matrix. */
export interface PivotRule {
  /** A pivot is used if it has this sign and at least this size. */
  least(row: number): number;
  /** The one to use instead of any other. */
  repair(row: number, pivot: number): number;
}

const NARROW = 16;
/** A panel with no more rows than this stays in the first-level cache whole. */
const SMALL = 56;

/**
 * Factors columns `from` to `to` − 1 in place, halving them so that nearly all the work is block updates.
 * On entry d holds the least pivot for each column.
 */
export function factorPanel(
  memory: FactorMemory,
  panel: Panel,
  from: number,
  to: number,
  repair: (column: number, pivot: number) => number,
  checkpoint: () => void,
): void {
  const { L, U, d, rows, stride } = panel;
  if (to - from <= NARROW || rows <= SMALL) {
    for (let j = memory.eliminate(panel, from, from, to); j < to; j = memory.eliminate(panel, from, j + 1, to)) {
      memory.usePivot(panel, j, repair(j, memory.data[L + j + j * stride]));
    }
    return;
  }
  const middle = from + NARROW * Math.ceil((to - from) / (2 * NARROW));
  factorPanel(memory, panel, from, middle, repair, checkpoint);
  const [done, rest] = [middle + from * stride, middle + middle * stride];
  for (let side = 0; side < (U === L ? 1 : 2); side++) {
    const [own, other] = side === 0 ? [L, U] : [U, L];
    memory.update(
      {
        c: own + rest,
        cStride: stride,
        rows: rows - middle,
        columns: to - middle,
        a: own + done,
        b: other + done,
        stride,
        d: d + from,
        depth: middle - from,
      },
      checkpoint,
    );
  }
  factorPanel(memory, panel, middle, to, repair, checkpoint);
}

/** Applies the panel's part of D⁻¹L⁻¹ to the vector at offset v, which has an entry for each of its rows. */
export function solveForward(memory: FactorMemory, { L, d, rows, width, stride }: Panel, v: number): void {
  const { data } = memory;
  for (let j = 0; j < width; j++) {
    if (data[v + j] === 0) continue;
    memory.combine(v + j + 1, 1, -data[v + j], L + j + 1 + j * stride, rows - j - 1);
    data[v + j] /= data[d + j];
  }
}

/** Applies the panel's part of U⁻ᵀ. */
export function solveBackward(memory: FactorMemory, { U, rows, width, stride }: Panel, v: number): void {
  for (let j = width - 1; j >= 0; j--)
    memory.data[v + j] -= memory.dot(U + j + 1 + j * stride, v + j + 1, rows - j - 1);
}

/** M + diag(shift) = L·D·Uᵀ in a fixed order, with no pivoting, for any number of shifts. */
export interface Factorization {
  /** Factors the rows and columns that are `included`, or all of them. */
  factor(shift: Float64Array, included: Uint8Array | undefined, rule: PivotRule): void;
  /** Solves in place. Entries that were not included must be zero, and stay so. */
  solve(v: Float64Array): void;
  /** Applies only U⁻ᵀ. For symmetric M and v the kth unit vector, this gives a v whose vᵀMv is the kth pivot. */
  solveBackward(v: Float64Array): void;
}
