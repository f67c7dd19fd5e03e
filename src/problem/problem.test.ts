import { Matrix, MatrixTransposeView } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  ball,
  box,
  createProblem,
  describeProblem,
  InputError,
  lcp,
  matrixGame,
  mixedLcp,
  productSet,
  quadraticProgram,
  residual,
  simplex,
  solve,
} from "../index.js";
import { expectClose, matrixFree } from "../testing/support.js";

const H = [
  [2, 1],
  [-1, 2],
];
const c = [-4, -3];

test("arrays, ml-matrix, its views, triplets and an operator give the same problem", () => {
  const triplets = { rows: 2, columns: 2, i: [0, 0, 1, 1], j: [0, 1, 0, 1], values: [2, 1, -1, 2] };
  const view = new MatrixTransposeView(new Matrix(H).transpose());
  for (const form of [
    H,
    H.map((row) => Float64Array.from(row)),
    new Matrix(H),
    view,
    triplets,
    matrixFree(lcp(H, c).H),
  ]) {
    for (const vector of [c, Matrix.columnVector(c), Matrix.rowVector(c)])
      expectClose(solve(createProblem({ H: form, c: vector })).x, [1, 2], 1e-8);
  }
});

test("changing the arrays afterwards does not change the problem", () => {
  const [M, q] = structuredClone([H, c] as const);
  const problem = lcp(M, q);
  M[0][0] = q[0] = 99;
  expect(residual(problem, [1, 2])).toBe(0);
});

test.each([
  [{ H: [[1, 2]], c }, /H must be square, not 1 × 2/],
  [{ H: [[1, 2], [3]], c }, /H\[1\] has 1 entries, but H\[0\] has 2/],
  [{ H: [], c: [] }, /H is empty/],
  [
    {
      H: [
        [1, Number.NaN],
        [0, 1],
      ],
      c,
    },
    /H\[0\]\[1\] must be a finite number, not NaN/,
  ],
  [
    {
      H: [
        [1, "2"],
        [0, 1],
      ],
      c,
    },
    /H\[0\]\[1\] .* not "2"/,
  ],
  [
    {
      H: new Matrix([
        [1, 0],
        [Infinity, 1],
      ]),
      c,
    },
    /H\[1\]\[0\] .* not Infinity/,
  ],
  [{ H: { rows: 2, columns: 2, i: [2], j: [0], values: [1] }, c }, /H.i\[0\] must be a whole number, from 0 to 1/],
  [{ H, c: [1] }, /c has 1 entries, but H is 2 × 2/],
  [{ H, c: [1, null] }, /c\[1\] must be a finite number/],
  [{ H, c, A: [[1]], b: [1] }, /A has 1 columns/],
  [{ H, c, A: [[1, 1]] }, /A is given without b/],
  [{ H, c, b: [1] }, /b has 1 entries, but A is not given/],
  [{ H, c, A: [[1, 1]], b: [1], rowUpper: [2] }, /either b, or rowLower/],
  [{ H, c, A: [[1, 1]], rowLower: [3], rowUpper: [2] }, /bounds on row 0 cross/],
  [{ H, c, lower: [0, 2], upper: [1, 1] }, /bounds on x\[1\] cross/],
  [{ H, c, lower: [Infinity, 0] }, /lower\[0\] must be a finite number, or null/],
  [{ H, c, K: box([0, 0, 0]) }, /lower has 3 entries/],
  [{ H, c, K: ball(1, [0]) }, /center has 1 entries/],
  [{ H, c, K: productSet([{ set: simplex(), size: 3 }]) }, /3 entries in all/],
  [{ H, c, K: simplex(), lower: 0 }, /either K, or lower/],
  [{ H, c, K: simplex }, /K must be a set/],
  [{ H, c, objective: {} }, /must be symmetric, but entries \[1\]\[0\] and \[0\]\[1\] differ/],
  [{ H, c, uper: 1 }, /Did you mean "upper"/],
])("bad data are refused with their place: %#", (input, message) => {
  expect(() => createProblem(input as never)).toThrow(message);
  expect(() => createProblem(input as never)).toThrow(InputError);
});

describe("constructors", () => {
  test("a mixed LCP has equations for its free variables", () => {
    expectClose(
      solve(
        mixedLcp(
          [
            [1, 0],
            [0, 1],
          ],
          [2, 2],
          [0],
        ),
      ).x,
      [-2, 0],
      1e-12,
    );
  });

  test("a quadratic program reports its objective in its own sense", () => {
    const result = solve(quadraticProgram({ P: [[-2]], q: [4], r: 1, sense: "maximize" }));
    expectClose([result.x[0], result.objective as number], [2, 5], 1e-12);
  });

  test("a matrix game is won by the row player", () => {
    expectClose(
      solve(
        matrixGame([
          [3, -1],
          [-2, 1],
        ]),
      ).x,
      [3 / 7, 4 / 7, 2 / 7, 5 / 7],
      1e-9,
    );
  });
});

test("a huge x cannot swallow the gradient and pass for a solution", () => {
  expect(residual(lcp([[0]], [-1]), [1e20])).toBe(1);
  expect(residual(createProblem({ H: [[0]], c: [-1], K: ball(1e30) }), [1e20])).toBe(1);
});

test("describeProblem gives sizes, symmetry, monotonicity and scaling", () => {
  expect(
    describeProblem(
      createProblem({
        H,
        c,
        A: [
          [1, 0],
          [0, 50],
        ],
        rowLower: [1, 0],
        rowUpper: [1, null],
      }),
    ),
  ).toMatchObject({
    ...{ n: 2, m: 2, equalities: 1, inequalities: 1, symmetric: false, monotonicity: "monotone" },
    ...{ density: { H: 1, A: 0.5 }, scaling: { A: { min: 1, max: 50 }, bounds: null } },
  });
});
