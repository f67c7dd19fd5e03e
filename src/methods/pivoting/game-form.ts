import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { createProblem } from "../../problem/input.js";
import { type Polyhedral, polyhedralForm } from "../../problem/polyhedral.js";
import type { Restated } from "../../problem/restated.js";

/**
 * Recognises Lemke and Howson's LCP of a game: M = [0 A; B 0] in any order of the variables, with A, B > 0 and q < 0.
 * Every path from x = 0 ends at once on a ray there, whereas on two simplices none can. A point of that form
 * is both strategies, and then both payoffs.
 */
export function gameForm(
  { n, size, kkt, c, lower, upper }: Polyhedral,
  checkpoint: () => void,
): Restated<Polyhedral> | undefined {
  if (n < 2 || size > n || !c.every((value, j) => value < 0 && lower[j] === 0 && upper[j] === Infinity))
    return undefined;
  const player = Array.from(c, (_, j) => Number(kkt.get(0, j) !== 0));
  const fits = player.every((own, i) => player.every((other, j) => Math.sign(kkt.get(i, j)) === Number(own !== other)));
  if (!fits || !player.includes(1)) return undefined;
  const H = DenseMatrix.from(n, n, (i, j) => kkt.get(i, j) / -c[i]);
  const A = [player.map((own) => 1 - own), player];
  return {
    problem: polyhedralForm(createProblem({ H, c: new Float64Array(n), A, b: [1, 1] }), checkpoint),
    // Along the path, before the payoffs are the game's own, they need not be positive.
    restore: (u: Float64Array): Float64Array =>
      c.map((_, j) => (u[n + 1 - player[j]] > 0 ? u[j] / u[n + 1 - player[j]] : 0)),
  };
}
