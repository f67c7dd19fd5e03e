import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { clamp } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import type { LinearSystem } from "../kkt/linear-system.js";

/** From this size a dense factorisation costs dozens of products. */
export const largeDenseSize: number = 200;

/** Steps without a change in the bounds that hold, after which they are taken as found. */
const SETTLED = 6;
/** Steps in which the error must halve. */
const PATIENCE = 12;

/**
 * Improves a cold start on a large dense problem with bounds only, by projected steps of Barzilai and Borwein's length,
 * scaled by the diagonal. They often find the active set for less than one of the factorisations that they save.
 */
export function improveColdStart(
  { n, size, kkt, c, lower, upper }: Polyhedral,
  linear: LinearSystem,
  start: Float64Array,
): void {
  if (n < largeDenseSize || size > n || !(kkt instanceof DenseMatrix)) return;
  const diagonal = c.map((_, j) => kkt.get(j, j));
  if (!diagonal.every((entry, j) => entry > 0 && start[j] === clamp(0, lower[j], upper[j]))) return;
  const [x, change, Hx, before] = [0, 1, 2, 3].map(() => linear.vector(n));
  x.set(start);
  // The error is squared. `mark` is what it was when it last halved.
  let [least, mark, halvedAt, changedAt] = [Infinity, Infinity, 0, 0];
  for (let step = 0; step < Math.min(halvedAt + PATIENCE, changedAt + SETTLED); step++) {
    before.set(Hx);
    linear.multiply(x, Hx);
    let [curvature, squares, error] = [0, 0, 0];
    for (let j = 0; j < n; j++) {
      const response = change[j] === 0 ? 0 : Hx[j] - before[j];
      curvature += change[j] * response;
      squares += (response * response) / diagonal[j];
      error += diagonal[j] * clamp((Hx[j] + c[j]) / diagonal[j], x[j] - upper[j], x[j] - lower[j]) ** 2;
    }
    if (error < least) {
      least = error;
      start.set(x);
    }
    if (error < mark / 4) [mark, halvedAt] = [error, step];
    const length = step === 0 ? 1 : curvature / squares;
    if (!(length > 0)) return;
    for (let j = 0; j < n; j++) {
      const next = clamp(x[j] - (length * (Hx[j] + c[j])) / diagonal[j], lower[j], upper[j]);
      if ((next === lower[j]) !== (x[j] === lower[j]) || (next === upper[j]) !== (x[j] === upper[j])) changedAt = step;
      change[j] = next - x[j];
      x[j] = next;
    }
  }
}
