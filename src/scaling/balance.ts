import { matrixToFactor } from "../linalg/factor/factorization.js";
import { countNonzeros, toExplicit } from "../linalg/matrix/matrix.js";
import { boundsOf, type Polyhedral } from "../problem/polyhedral.js";
import type { Problem } from "../problem/problem.js";
import { rigidBlocks } from "../sets/form.js";

const MAX_PASSES = 40;
/** Factors within this many powers of two of each other are not worth applying. */
const LEVEL = 4;

/**
 * Sinkhorn's scaling, to a mean nonzero of 1 in each row and column. The right side counts as one more column, which
 * keeps x and y alike in size. The factors of a row and its column may differ.
 * Powers of two change no digit, and so keep ties exact.
 */
export function balancingFactors(
  { n, size, kkt, c, lower, upper }: Omit<Polyhedral, "symmetric">,
  checkpoint: () => void,
): Float64Array[] {
  const [ofRows, ofColumns, sums, counts] = [0, 1, 2, 3].map(() => new Float64Array(size + 1).fill(1));
  const rightSide = lower.map((low, k) => (k < n ? c[k] : Math.min(Math.abs(low), Math.abs(upper[k]))));
  for (let pass = 0, settled = false; pass < MAX_PASSES && !settled; pass++) {
    checkpoint();
    for (const factors of [ofRows, ofColumns]) {
      sums.fill(0);
      counts.fill(0);
      const add = (i: number, j: number, value: number): void => {
        sums[factors === ofRows ? i : j] += Math.abs(value) * ofRows[i] * ofColumns[j];
        counts[factors === ofRows ? i : j]++;
      };
      kkt.forEachNonzero(add);
      for (const [i, value] of rightSide.entries()) if (value !== 0 && Number.isFinite(value)) add(i, size, value);
      for (let k = 0; k <= size; k++) if (sums[k] > 0) factors[k] *= counts[k] / sums[k];
    }
    settled = sums.every((sum, k) => Math.abs(sum - counts[k]) <= 0.1 * counts[k]);
  }
  const rounded = (factor: number): number => 2 ** Math.round(Math.log2(factor));
  const last = ofColumns[size];
  return [ofRows.map((factor) => rounded(factor * last)), ofColumns.map((factor) => rounded(factor / last))];
}

/**
 * Without rows, an entry of F may be multiplied by any positive number, if those of a simplex, ball or cone share it.
 * These are the factors that make all the products xⱼFⱼ alike in size. Undefined if they already are, or there are rows.
 */
export function levelled(problem: Problem, checkpoint: () => void): Problem | undefined {
  const { n, m, c } = problem;
  if (m > 0) return undefined;
  const H = toExplicit(problem.H);
  const [ofRows, ofColumns] = balancingFactors({ ...boundsOf(problem), n, size: n, kkt: H, c }, checkpoint);
  const powers = c.map((_, j) => Math.log2(ofRows[j] / ofColumns[j]));
  for (const { start, size } of rigidBlocks(problem)) {
    const block = powers.subarray(start, start + size);
    block.fill(Math.round(block.reduce((sum, power) => sum + power) / size));
  }
  if (powers.every((power) => Math.abs(power - powers[0]) <= LEVEL)) return undefined;
  const entries = (add: (i: number, j: number, value: number) => void): void =>
    H.forEachNonzero((i, j, value) => add(i, j, value * 2 ** powers[i]));
  return {
    ...problem,
    H: matrixToFactor(n, countNonzeros(H), entries, checkpoint),
    c: c.map((value, j) => value * 2 ** powers[j]),
    objective: undefined,
  };
}
