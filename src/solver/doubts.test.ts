import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  braess,
  createProblem,
  defineMethod,
  definePlainMethod,
  lcp,
  murty,
  nonlinearProblem,
  type PlainContext,
  quadraticProgram,
  secondOrderCone,
  solve,
  wholeSpace,
} from "../index.js";
import { readProblem } from "../io/index.js";

const identity = [
  [1, 0],
  [0, 1],
];
/** From the origin, Pu's first step moves y alone. */
const onLine = createProblem({ H: identity, c: [10, 10], A: [[1, 1]], b: [1] });

describe("a rule on the step of x", () => {
  test.each([
    { stopping: { measure: "step", below: 1e-6 } },
    { stopping: { measure: "D", below: 1e-6 }, measures: { D: "step" } },
  ])("warns if y still moves: %j", (options) => {
    const { status, iterations, warnings } = solve(onLine, { method: "pu", ...options });
    expect([status, iterations]).toEqual(["stopped", 1]);
    expect(warnings).toEqual([expect.stringMatching(/y was still moving/)]);
  });

  test("is silent without multipliers, or if the count of steps ends the run", () => {
    const stopping = { measure: "step", below: 1e-6 };
    expect(solve(lcp(identity, [-1, 1]), { method: "pu", stopping }).warnings).toEqual([]);
    expect(solve(murty(), { method: "pu", stopping: { ...stopping, iterations: 3 } }).warnings).toEqual([]);
  });
});

test("an unknown key of a start is named, but an earlier result has none", () => {
  const start = { x: [0.5, 0.5], lambda: [10.5] };
  expect(solve(onLine, { start }).warnings).toEqual([expect.stringMatching(/"lambda" of start was ignored/)]);
  expect(solve(onLine, { start: solve(onLine) }).warnings).toEqual([]);
});

test("data of 1 and 2 are not called small because x and y tend to zero", () => {
  const A = [
    [1, 1, 1],
    [1, 1, 2],
    [1, 2, 2],
  ];
  const problem = createProblem({ H: A.map(() => [0, 0, 0]), c: [0, 0, 0], A, b: [0, 0, 0], K: wholeSpace() });
  expect(solve(problem, { method: "pu", start: "ones" })).toMatchObject({ status: "solved", warnings: [] });
});

describe("a known solution", () => {
  const stale = [expect.stringMatching(/known solution has a residual of .*, so it is not a solution/)];
  const solution = { x: [1, 2] };
  test.each([
    ["c", { ...braess(), c: Float64Array.of(0, 50, 50, 0, 20) }],
    ["c, a little", createProblem({ H: identity, c: [-1, -2.001], solution })],
    [
      "c, in small units",
      createProblem({
        H: [
          [1e-9, 0],
          [0, 1e-9],
        ],
        c: [-1e-9, -3e-9],
        solution,
      }),
    ],
    ["a bound", createProblem({ H: identity, c: [-1, -2], upper: 1.5, solution })],
    ["a row with no known multiplier", createProblem({ H: identity, c: [-1, -2], A: [[1, 1]], b: [1], solution })],
    ["F", nonlinearProblem({ n: 2, F: (x, out) => out.set([x[0] ** 3 - 1, x[1] - 3]), solution })],
  ])("is doubted after a change of %s", (_, problem) => {
    expect(solve(problem).warnings).toEqual(stale);
  });

  test("is doubted in a run that is cut short, at no charge to it", () => {
    const [changed, without] = [{ x: Float64Array.of(1, 2) }, undefined].map((solution) =>
      solve({ ...lcp(identity, [-1, -3]), solution }, { method: "pu", maxIterations: 2 }),
    );
    expect([changed.warnings, changed.products]).toEqual([stale, without.products]);
  });

  test("may be rounded, or be one of many", () => {
    const rounded = createProblem({
      H: [
        [3e6, 0],
        [0, 7],
      ],
      c: [-1e6, -1],
      solution: { x: [0.33333333, 0.14285714] },
    });
    expect(solve(rounded, { method: "pu", maxIterations: 2 }).warnings).toEqual([]);
    const many = solve(
      createProblem({
        H: [
          [1, 1],
          [1, 1],
        ],
        c: [-3, -3],
        solution,
      }),
    );
    expect([many.warnings, (many.error as number) > 0.5]).toEqual([[], true]);
  });
});

test("the objective of a cone program with no interior has a warning of about its error", () => {
  const semidefinite = readProblem(join(import.meta.dirname, "./testing/no-interior.dat-s"));
  // Only (5, 3, 4) is feasible.
  const A = [
    [1, 0, 0],
    [0, 3, 4],
  ];
  const tangent = quadraticProgram({ q: [0, 1, 0], K: secondOrderCone(), A, b: [5, 25] });
  for (const [problem, optimum] of [
    [semidefinite, 9],
    [tangent, 3],
  ] as const) {
    const { objective, warnings } = solve(problem);
    const allowed = Number(/objective may be out by (\S+)/.exec(warnings[0])?.[1] ?? 1e-7);
    expect(Math.abs((objective as number) - optimum)).toBeLessThan(3 * allowed);
    expect(allowed).toBeLessThan(1e-2);
  }
});

describe("a plain method", () => {
  test("keeps its step, and is warned, when it reports an unknown key", () => {
    const method = definePlainMethod({
      name: "mine",
      start:
        ({ F, P, report }) =>
        (u) => {
          report({ step: 0.5, value: { D: 1 }, rho: 0.5 } as object);
          return P(u.minus(F(u).times(0.5)));
        },
    });
    const { status, warnings, history } = solve(lcp(identity, [-1, 1]), { method, history: true });
    expect([status, history.rho.at(-1)]).toEqual(["solved", 0.5]);
    expect(warnings).toEqual([
      expect.stringMatching(/"step"/),
      expect.stringMatching(/"value". Did you mean "values"/),
    ]);
  });

  test("tells multipliers from a weighted x of the same length, and warns where it cannot", () => {
    const problem = createProblem({ H: identity, c: [1, 1], A: identity, b: [3, 4], weights: [4, 4] });
    const normIn = (pick: (context: PlainContext) => { norm(): number }) => {
      const method = definePlainMethod({
        name: "mine",
        start(context) {
          context.report({ details: { norm: pick(context).norm() } });
          return (u) => u;
        },
      });
      const { details, warnings } = solve(problem, { method, maxIterations: 0 });
      return [details.norm, warnings.length];
    };
    expect(normIn(({ vector, b }) => vector(b))).toEqual([5, 0]);
    expect(normIn(({ vector, A, b }) => vector(A.T(b).times(4)))).toEqual([10, 0]);
    expect(normIn(({ b }) => b.times(0).plus([3, 4]))).toEqual([5, 0]);
    expect(normIn(({ vector }) => vector([3, 4]))).toEqual([10, 1]);
  });
});

test.each([1e200, 1e-200])("distance is right at a size of %d, as norm is", (size) => {
  const method = defineMethod({
    name: "mine",
    start: ({ distance }) => ({
      step() {},
      details: { distance: distance(Float64Array.of(3 * size, 0), Float64Array.of(0, 4 * size)) },
    }),
  });
  expect(solve(onLine, { method, maxIterations: 0 }).details.distance / size).toBeCloseTo(5, 12);
});
