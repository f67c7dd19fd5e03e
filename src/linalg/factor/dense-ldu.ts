import type { DenseMatrix } from "../dense.js";
import { FactorMemory } from "./memory.js";
import { type Factorization, factorPanel, type Panel, type PivotRule, solveBackward, solveForward } from "./panel.js";

const SIMD_FROM_SIZE = 80;
const TILE = 32;

function strideFor(size: number): number {
  // Columns a multiple of 512 bytes apart would compete for the same cache lines.
  return size < SIMD_FROM_SIZE ? size : 8 * (Math.ceil(size / 8) | 1);
}

/** The dense factorisation: one panel, of only the included rows and columns. */
export class DenseLdu implements Factorization {
  private readonly matrix: DenseMatrix;
  private readonly symmetric: boolean;
  private readonly checkpoint: () => void;
  private readonly memory: FactorMemory;
  private readonly kept: Int32Array;
  private panel: Panel = { L: 0, U: 0, d: 0, rows: 0, width: 0, stride: 0 };

  constructor(matrix: DenseMatrix, symmetric: boolean, checkpoint: () => void, simd: boolean = true) {
    const size = matrix.rows;
    this.matrix = matrix;
    this.symmetric = symmetric;
    this.checkpoint = checkpoint;
    this.memory = new FactorMemory(strideFor(size) * (2 + (symmetric ? 1 : 2) * size), simd && size >= SIMD_FROM_SIZE);
    this.kept = new Int32Array(size);
  }

  factor(shift: Float64Array, included: Uint8Array | undefined, rule: PivotRule): void {
    const { kept, matrix } = this;
    let size = 0;
    for (let i = 0; i < matrix.rows; i++) if (!included || included[i]) kept[size++] = i;
    const stride = strideFor(size);
    const L = 2 * stride;
    this.panel = { d: stride, L, U: this.symmetric ? L : L + stride * size, rows: size, width: size, stride };
    this.load(shift);
    factorPanel(this.memory, this.panel, 0, size, (j, pivot) => rule(kept[j], pivot), this.checkpoint);
  }

  solve(v: Float64Array): void {
    this.substitute(v, true);
  }

  solveBackward(v: Float64Array): void {
    this.substitute(v, false);
  }

  private load(shift: Float64Array): void {
    const { kept } = this;
    const { L, U, rows: size, stride } = this.panel;
    const { data: source, stride: sourceStride } = this.matrix;
    const { data } = this.memory;
    for (let j = 0; j < size; j++) {
      const [from, to] = [kept[j] * sourceStride, L + j * stride];
      for (let i = j; i < size; i++) data[to + i] = source[from + kept[i]];
      data[to + j] += shift[kept[j]];
    }
    if (U === L) return;
    // The upper triangle is transposed, a few rows at a time so that the writes stay in cache.
    for (let first = 0; first < size; first += TILE) {
      if (first > 0) this.checkpoint();
      for (let i = first; i < size; i++) {
        const from = kept[i] * sourceStride;
        for (let j = first, end = Math.min(first + TILE, i); j < end; j++)
          data[U + i + j * stride] = source[from + kept[j]];
      }
    }
  }

  private substitute(v: Float64Array, forward: boolean): void {
    const { kept, memory, panel } = this;
    const { data } = memory;
    for (let k = 0; k < panel.rows; k++) data[k] = v[kept[k]];
    if (forward) solveForward(memory, panel, 0);
    solveBackward(memory, panel, 0);
    for (let k = 0; k < panel.rows; k++) v[kept[k]] = data[k];
  }
}
