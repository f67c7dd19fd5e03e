import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { clamp } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";

/** Moves of single variables after a revision: for each variable, which costs about a factorisation, and for each change. */
const MOVES_PER_VARIABLE = 12;
const MOVES_PER_CHANGE = 2000;
const MAX_SWEEPS = 300;
const OVERRELAXATION = 1.7;

/**
 * On a mesh, a revision of the active set moves the edge of the contact by only one layer of nodes. Projected
 * over-relaxation, in a band that spreads from the nodes that changed, moves it by many.
 */
export class FrontRelaxation {
  private readonly system: Polyhedral;
  private readonly kkt: SparseMatrix;
  private readonly diagonal: Float64Array;
  private readonly band: Int32Array;
  /** 1 for a node in the band, and 2 once its neighbours are too. */
  private readonly reached: Uint8Array;
  private factor = OVERRELAXATION;

  private constructor(system: Polyhedral, kkt: SparseMatrix, diagonal: Float64Array) {
    this.system = system;
    this.kkt = kkt;
    this.diagonal = diagonal;
    this.band = new Int32Array(system.n);
    this.reached = new Uint8Array(system.n);
  }

  /** For a sparse problem with bounds only, on which Gauss and Seidel's sweeps converge. */
  static of(system: Polyhedral): FrontRelaxation | undefined {
    const { n, size, kkt, symmetric } = system;
    if (size > n || !(kkt instanceof SparseMatrix)) return undefined;
    const diagonal = new Float64Array(n);
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let p = kkt.start[j]; p < kkt.start[j + 1]; p++) sum += Math.abs(kkt.values[p]);
      diagonal[j] = kkt.get(j, j);
      if (!(diagonal[j] > 0 && (symmetric || 2.001 * diagonal[j] >= sum))) return undefined;
    }
    return new FrontRelaxation(system, kkt, diagonal);
  }

  /** Writes to x the point w, relaxed around the variables whose state differs from what it was before. */
  relax(w: Float64Array, before: Int8Array, state: Int8Array, x: Float64Array): void {
    const { n, c, lower, upper } = this.system;
    const { start, index, values } = this.kkt;
    const { band, reached, diagonal, factor } = this;
    let count = 0;
    for (let j = 0; j < n; j++) {
      x[j] = clamp(w[j], lower[j], upper[j]);
      reached[j] = before[j] === state[j] ? 0 : 1;
      if (reached[j]) band[count++] = j;
    }
    let moves = Math.min(MOVES_PER_VARIABLE * n, MOVES_PER_CHANGE * count);
    for (let sweep = 0, first = 0; sweep < MAX_SWEEPS && moves > 0; sweep++) {
      let squares = 0;
      moves -= count;
      for (let k = 0, end = count; k < end; k++) {
        const j = band[k];
        let force = c[j];
        for (let p = start[j], last = start[j + 1]; p < last; p++) force += values[p] * x[index[p]];
        const next = clamp(x[j] - (factor * force) / diagonal[j], lower[j], upper[j]);
        if (next === x[j]) continue;
        squares += diagonal[j] * (next - x[j]) * (next - x[j]);
        x[j] = next;
        for (let p = start[j]; reached[j] === 1 && p < start[j + 1]; p++) {
          if (reached[index[p]]) continue;
          reached[index[p]] = 1;
          band[count++] = index[p];
        }
        reached[j] = 2;
      }
      if (sweep === 0) first = squares;
      // Far from symmetry, over-relaxation diverges.
      if (factor > 1 && !(squares <= 100 * first)) {
        this.factor = 1;
        this.relax(w, before, state, x);
        return;
      }
    }
  }
}
