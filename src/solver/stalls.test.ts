import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ball, createProblem, customSet, l1Norm, nonlinearProblem, seededRandom, solve } from "../index.js";
import { readProblem } from "../io/index.js";
import { expectClose, list } from "../testing/support.js";

const example = (name: string) => readProblem(join(import.meta.dirname, `./testing/${name}`));
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => Array.from(a).reduce((sum, v, j) => sum + v * b[j], 0);
const soft = (w: number | number[]) => (v: Float64Array, t: number) =>
  v.map((e, j) => Math.sign(e) * Math.max(0, Math.abs(e) - t * (typeof w === "number" ? w : w[j])));

describe.each([0, -1e-4, -1e-8, 0.3 - 0.1 - 0.2, 1e-300])("a row's bound of %d says nothing of the size of x", (b) => {
  const rows = { A: [[-1, 1]], rowUpper: [b] };
  const H = [
    [2, 1],
    [-1, 2],
  ];
  test("to accelerated Pu", () => {
    const result = solve(createProblem({ H, c: [-6, -5], K: ball(10), ...rows }), { method: "accelerated-pu" });
    expectClose(result.x, [2.75, 2.75], 1e-4);
    expect(result.iterations).toBeLessThan(25);
  });

  test.each([0, 1e-17])("on a nonlinear map, from %d", (start) => {
    const F = (x: Float64Array, out: Float64Array) => out.set([dot(H[0], x) - 6, dot(H[1], x) - 5]);
    const K = customSet((x) => x.map((v) => Math.max(v, 0)));
    const result = solve(nonlinearProblem({ n: 2, F, K, ...rows, start: [start, start] }));
    expectClose(result.x, [2.75, 2.75], 1e-4);
    expect([result.status, result.iterations < 25]).toEqual(["solved", true]);
  });
});

test.each([1, 1e5, 1e9])("accelerated Pu finds multipliers of about %d, which x waits for on its bounds", (size) => {
  const c = [3, 1, 2, 5].map((cost) => cost * size);
  const A = [
    [1, 1, 1, 1],
    [1, 2, 0, 1],
  ];
  const problem = createProblem({ H: list(4, () => list(4, () => 0)), c, A, b: [1, 1] });
  const result = solve(problem, { method: "accelerated-pu", maxIterations: 500, relativeTolerance: 1e-9 });
  expect(result.status).toBe("solved");
  expectClose(result.x, [0, 0.5, 0.5, 0], 1e-5);
});

/** Least squares with 8 exact observations of one coefficient among 20. */
function lasso(seed: number) {
  const { uniform } = seededRandom(seed);
  const columns = list(20, () => list(8, () => Math.round(uniform(-9, 9))));
  const H = columns.map((a) => columns.map((b) => dot(a, b)));
  return { H, c: H.map((row) => -20 * row[seed]), x: list(20, (j) => (j === seed ? 20 : 0)) };
}

describe("a lasso", () => {
  test.each([1, 1e-2, 1e-4])("of weight %d is solved with the user's prox as with l1Norm", (weight) => {
    for (let seed = 1; seed <= 4; seed++) {
      const { H, c } = lasso(seed);
      const [ours, theirs] = [l1Norm(weight), soft(weight)].map((g) => solve(createProblem({ H, c, g })));
      expect([theirs.status, theirs.warnings, ours.warnings]).toEqual(["solved", [], []]);
      expectClose(theirs.x, ours.x, 1e-5);
    }
  });

  test("whose weight is below ε times the terms of F has its one nonzero entry", () => {
    const problem = example("lasso-small-weight.json");
    const { status, x, warnings } = solve(problem);
    expect([status, warnings, x.filter((value) => Math.abs(value) > 1e-9).length]).toEqual(["solved", [], 1]);
    expectClose(x, problem.solution?.x ?? [], 1e-9);
  });

  test.each([1e-6, 1e-9, 1e-12, 1e-15])("of weight %d is right, or has a warning", (weight) => {
    const { H, c, x } = lasso(1);
    for (const [g, tolerance] of [[l1Norm(weight)], [soft(weight)], [l1Norm(weight), 1e-5]] as const) {
      const result = solve(createProblem({ H, c, g }), { tolerance });
      if (result.warnings.length > 0) expect(result.warnings[0]).toMatch(/subgradient of g is only about/);
      else expectClose(result.x, x, 1e-3);
    }
  });
});

describe("a user's prox", () => {
  test("serves on a monotone map on which extrapolation can go round in circles", () => {
    const H = [
      [10, 8, 9, 0, 12],
      [4, 18, 8, -11, 13],
      [11, 4, 10, -8, 7],
      [-10, -7, -2, 5, -2],
      [4, 11, 9, -12, 10],
    ];
    const c = [-19, -1, 1.5, 6, 8];
    const F = (x: Float64Array, out: Float64Array) => out.set(H.map((row, i) => dot(row, x) + c[i]));
    for (const problem of [createProblem({ H, c, g: soft(1) }), nonlinearProblem({ n: 5, F, g: soft(1) })])
      expectClose(solve(problem).x, [1, 1, 0, 2, 0], 1e-6);
  });

  test("serves on a map that is steep where an extrapolation lands", () => {
    const F = ([a, b]: Float64Array, out: Float64Array) =>
      out.set([4 * a - b + 3 + Math.exp(a), a + 4 * b - 4 + Math.exp(b)]);
    const [ours, theirs] = [l1Norm(1), soft(1)].map((g) => solve(nonlinearProblem({ n: 2, F, g })));
    expect(theirs.status).toBe("solved");
    expectClose(theirs.x, ours.x, 1e-8);
  });

  test("may have its solution at the origin, exactly on the threshold", () => {
    const H = [
      [152, 112],
      [32, 28],
    ];
    const { status, x } = solve(createProblem({ H, c: [-12, -6], weights: [0.125, 0.5], g: soft([24, 6]) }));
    expect([status, ...x]).toEqual(["solved", 0, 0]);
  });
});

describe("a semidefinite problem is solved", () => {
  test("by the interior-point method, when one entry weighs a million times the others", () => {
    const problem = example("weighted-correlation.json");
    const { status, x } = solve(problem, { method: "interior-point" });
    expect(status).toBe("solved");
    expectClose(x, problem.solution?.x ?? [], 1e-6);
  });

  test("when its multipliers are rounded zeros, and so is the bound of a row", () => {
    const problem = example("rounded-zeros.json");
    const { status, x } = solve(problem);
    expect(status).toBe("solved");
    expectClose(x, [1, 0, 0, 0, 1, 0, 0, 0, 1], 1e-12);
  });
});
