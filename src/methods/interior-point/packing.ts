import { packedPlace, packedSize } from "../../linalg/eigen/packed.js";
import { matrixToFactor } from "../../linalg/factor/factorization.js";
import { countNonzeros } from "../../linalg/matrix/matrix.js";
import type { Conic } from "../../problem/polyhedral.js";
import type { Restated } from "../../problem/restated.js";

/** The system with one variable for each pair of mirrored entries in a semidefinite cone, if it has any such pairs. */
export function packed(original: Conic, checkpoint: () => void): Restated<Conic> | undefined {
  if (!original.round.some(({ order, size }) => order && size === order * order)) return undefined;
  // Entry k of the original is weight[k] times entry place[k] of the packed system.
  const place = new Int32Array(original.size);
  const weight = new Float64Array(original.size).fill(1);
  let [next, size] = [0, 0];
  const round = original.round.map((block) => {
    while (next < block.start) place[next++] = size++;
    const { order: k } = block;
    const start = size;
    if (!k) return { ...block, start };
    for (let p = 0; p < k * k; p++, next++) {
      place[next] = start + packedPlace(Math.floor(p / k), p % k);
      if (p % (k + 1) !== 0) weight[next] = Math.SQRT1_2;
    }
    size += packedSize(k);
    return { start, size: packedSize(k), order: k };
  });
  while (next < original.size) place[next++] = size++;
  const n = size - (original.size - original.n);
  const [c, lower, upper] = [n, size, size].map((length) => new Float64Array(length));
  for (let k = 0; k < original.size; k++) {
    if (k < original.n) c[place[k]] += weight[k] * original.c[k];
    lower[place[k]] = original.lower[k];
    upper[place[k]] = original.upper[k];
  }
  const kkt = matrixToFactor(
    size,
    countNonzeros(original.kkt) / 2,
    (add) => original.kkt.forEachNonzero((i, j, value) => add(place[i], place[j], weight[i] * weight[j] * value)),
    checkpoint,
  );
  const whole = new Float64Array(original.size);
  return {
    problem: { n, size, kkt, symmetric: original.symmetric, c, lower, upper, round },
    restore(u: Float64Array): Float64Array {
      for (let k = 0; k < whole.length; k++) whole[k] = weight[k] * u[place[k]];
      return whole;
    },
  };
}
