import type { FactorMemory } from "./memory.js";

/** Decides the pivot to use for a row of the original matrix, given the one that elimination produced. */
export type PivotRule = (row: number, pivot: number) => number;

/**
 * Neighbouring columns of M = L·D·Uᵀ that share their rows, the first of which are the columns' own. L and U are
 * unit lower triangular, and the same storage if M is symmetric.
 */
export interface Panel {
  readonly L: number;
  readonly U: number;
  readonly d: number;
  readonly rows: number;
  readonly width: number;
  readonly stride: number;
}

const NARROW = 8;

/** Factors columns `from` to `to` − 1 in place, halving them so that nearly all the work is block updates. */
export function factorPanel(
  memory: FactorMemory,
  panel: Panel,
  from: number,
  to: number,
  choosePivot: (column: number, pivot: number) => number,
  checkpoint: () => void,
): void {
  const { L, U, d, rows, stride } = panel;
  const { data } = memory;
  if (to - from <= NARROW) {
    for (let j = from; j < to; j++) {
      const top = j + j * stride;
      const below = rows - j - 1;
      for (let k = from, at = j + from * stride; k < j; k++, at += stride) {
        memory.combine(L + top, 1, -data[d + k] * data[U + at], L + at, below + 1);
        if (U !== L) memory.combine(U + top + 1, 1, -data[d + k] * data[L + at], U + at + 1, below);
      }
      const pivot = choosePivot(j, data[L + top]);
      data[d + j] = pivot;
      memory.combine(L + top + 1, 1 / pivot, 0, L + top + 1, below);
      if (U !== L) memory.combine(U + top + 1, 1 / pivot, 0, U + top + 1, below);
    }
    return;
  }
  const middle = from + NARROW * Math.ceil((to - from) / (2 * NARROW));
  factorPanel(memory, panel, from, middle, choosePivot, checkpoint);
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
  factorPanel(memory, panel, middle, to, choosePivot, checkpoint);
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
