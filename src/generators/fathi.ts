import { checkInteger } from "../input.js";
import { DenseMatrix } from "../linalg/matrix/dense.js";
import { createProblem } from "../problem/input.js";
import type { Problem } from "../problem/problem.js";
import { defineGenerator, type ProblemGenerator } from "./generator.js";
import { bytesFor, maxDenseSize } from "./sizes.js";

export interface FathiParameters {
  n: number;
}

/**
 * Fathi's LCP (Mathematical Programming 17, 1979). H is the Gram matrix of Murty's, so it is symmetric, positive
 * definite and ill conditioned. With c = −1 the solution is (1, 0, …, 0).
 */
export const fathi: ProblemGenerator<FathiParameters> = defineGenerator<FathiParameters>({
  name: "fathi",
  defaults: { n: 16 },
  check({ n }: FathiParameters): void {
    checkInteger("n", n, 1, maxDenseSize);
  },
  bytes: ({ n }: FathiParameters): number => bytesFor(n, n * n),
  generate: ({ n }: FathiParameters): Problem =>
    createProblem({
      H: DenseMatrix.from(n, n, (i, j) => 4 * Math.min(i, j) + (i === j ? 1 : 2)),
      c: new Float64Array(n).fill(-1),
      solution: { x: new Float64Array(n).fill(1, 0, 1) },
    }),
});
