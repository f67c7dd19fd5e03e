import { checkInteger } from "../input.js";
import { FactorMemory } from "../linalg/factor/memory.js";
import { DenseMatrix } from "../linalg/matrix/dense.js";
import { seededRandom } from "../linalg/random.js";
import { createProblem } from "../problem/input.js";
import type { Problem } from "../problem/problem.js";
import { defineGenerator, type ProblemGenerator } from "./generator.js";
import { bytesFor, checkSeed, maxDenseSize } from "./sizes.js";

export interface HarkerPangParameters {
  n: number;
  seed: number;
  /** Draw c from (−500, 0) rather than (−500, 500). */
  hard: boolean;
}

/**
 * Harker and Pang's random LCP (1990): H = GGᵀ + S + D, with G and the skew-symmetric S uniform on (−5, 5) and the
 * diagonal D on (0, 0.3). The solution is unique, and not known in advance.
 */
export const harkerPang: ProblemGenerator<HarkerPangParameters> = defineGenerator<HarkerPangParameters>({
  name: "harker-pang",
  defaults: { n: 50, seed: 1, hard: false },
  check({ n, seed }: HarkerPangParameters): void {
    checkInteger("n", n, 1, maxDenseSize);
    checkSeed(seed);
  },
  bytes: ({ n }: HarkerPangParameters): number => bytesFor(n, 3 * n * n),
  generate({ n, seed, hard }: HarkerPangParameters): Problem {
    const { uniform } = seededRandom(seed);
    const [G, weights] = [n * n, 2 * n * n];
    const memory = new FactorMemory(weights + n, n > 64);
    for (let k = 0; k < n * n; k++) memory.data[G + k] = uniform(-5, 5);
    memory.data.fill(-1, weights, weights + n);
    memory.update({ c: 0, cStride: n, rows: n, columns: n, a: G, b: G, stride: n, d: weights, depth: n }, () => {});
    const H = new DenseMatrix(n, n, (data, stride) => {
      for (let j = 0; j < n; j++) {
        data[j + j * stride] = memory.data[j + j * n] + uniform(0, 0.3);
        for (let i = j + 1; i < n; i++) {
          const skew = uniform(-5, 5);
          data[i + j * stride] = memory.data[i + j * n] + skew;
          data[j + i * stride] = memory.data[i + j * n] - skew;
        }
      }
    });
    return createProblem({ H, c: Array.from({ length: n }, () => uniform(-500, hard ? 0 : 500)) });
  },
});
