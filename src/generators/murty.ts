import { checkInteger, unknownName } from "../input.js";
import { maxDimension } from "../linalg/matrix/sparse.js";
import { createProblem, type ProblemInput } from "../problem/input.js";
import type { Problem } from "../problem/problem.js";
import { defineGenerator, type ProblemGenerator } from "./generator.js";
import { murtyMatrix, murtyOperator } from "./murty-matrix.js";
import { bytesFor } from "./sizes.js";

export interface MurtyParameters {
  n: number;
  /** "structured" is a matrix-free H whose products cost O(n); "dense" stores its entries. */
  operator: "structured" | "dense";
}

const defaults: MurtyParameters = { n: 8, operator: "structured" };

function check({ n, operator }: MurtyParameters): void {
  checkInteger("n", n, 1, maxDimension);
  if (operator !== "structured" && operator !== "dense")
    throw unknownName("operator", operator, ["structured", "dense"]);
}

function bytes({ n, operator }: MurtyParameters): number {
  return bytesFor(n, operator === "dense" ? n * n : 0);
}

function lcpData({ n, operator }: MurtyParameters): ProblemInput & { solution: { x: Float64Array } } {
  return {
    H: operator === "dense" ? murtyMatrix(n) : murtyOperator(n),
    c: new Float64Array(n).fill(-1),
    solution: { x: new Float64Array(n).fill(1, n - 1) },
  };
}

/** The paper's problem: Murty's matrix and c = −1 on the unit simplex. The solution is (0, …, 0, 1), with y = 0. */
export const murty: ProblemGenerator<MurtyParameters> = defineGenerator<MurtyParameters>({
  name: "murty",
  defaults,
  check,
  bytes,
  generate(parameters: MurtyParameters): Problem {
    const data = lcpData(parameters);
    const A = [new Float64Array(parameters.n).fill(1)];
    return createProblem({ ...data, A, b: [1], solution: { ...data.solution, y: [0] } });
  },
});

/** Murty's LCP, on which Lemke's method takes exponential time: the paper's problem without its row. */
export const murtyLcp: ProblemGenerator<MurtyParameters> = defineGenerator<MurtyParameters>({
  name: "murty-lcp",
  defaults,
  check,
  bytes,
  generate: (parameters: MurtyParameters): Problem => createProblem(lcpData(parameters)),
});
