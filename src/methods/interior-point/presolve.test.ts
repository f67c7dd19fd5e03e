import fc from "fast-check";
import { expect, test } from "vitest";
import { createProblem, productSet, secondOrderCone, seededRandom, solve, wholeSpace } from "../../index.js";
import { polyhedralForm } from "../../problem/polyhedral.js";
import { literalResidual, planted } from "../../testing/planted.js";
import { expectClose, seeded } from "../../testing/support.js";
import { presolve } from "./presolve.js";

const reduced = (problem) =>
  presolve(
    polyhedralForm(problem, () => {}),
    () => {},
  )?.problem;

/** A sparse planted problem, with rows added that force some of the variables that are at a bound. */
function withForcingRows(seed: number, rank: number, skew: number) {
  const { data } = planted(seed, { n: 40, m: 30, rank, skew, general: true, degenerate: true, density: 0.04 });
  const { uniform } = seededRandom(seed);
  const { x } = data.solution;
  for (const side of [1, -1, 1]) {
    const outward = (j: number) => (x[j] === data.lower[j] ? 1 : x[j] === data.upper[j] ? -1 : 0);
    const row = x.map((_, j) => (uniform() < 0.15 ? side * outward(j) * uniform(0.5, 2) : 0));
    const value = row.reduce((sum, entry, j) => sum + entry * x[j], 0);
    data.A.push(row);
    data.rowLower.push(side > 0 ? -Infinity : value);
    data.rowUpper.push(side > 0 ? value : Infinity);
  }
  return { data, problem: createProblem({ ...data, solution: undefined }) };
}

test("x and y solve the original problem, whatever was removed from it", () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(0, 10), fc.constantFrom(0, 1), (seed, rank, skew) => {
      const { data, problem } = withForcingRows(seed, rank, skew);
      expect(reduced(problem)?.size).toBeLessThan(problem.n + problem.m - 3);
      const { status, x, y } = solve(problem, { method: "interior-point" });
      expect(status).toBe("solved");
      expect(Math.max(...literalResidual(data, x, y).map(Math.abs))).toBeLessThan(1e-7);
    }),
    seeded(100),
  );
});

test("bounds written as rows need no factorisation, and keep their multipliers", () => {
  const k = Array.from({ length: 40 }, (_, i) => i);
  const diagonal = (value: number) => ({ rows: 40, columns: 40, i: k, j: k, values: k.map(() => value) });
  const data = {
    H: diagonal(0),
    c: k.map((i) => (i % 2 ? 6 : -6)),
    A: diagonal(-2),
    rowLower: -8,
    rowUpper: 4,
    lower: null,
  };
  const { x, y, details } = solve(createProblem(data));
  expect([x[0], x[1], y[0], y[1], details.factorizations]).toEqual([4, -2, 3, -3, 0]);
  expect(solve(createProblem({ ...data, lower: 5 })).status).toBe("infeasible");
});

test("a free variable that a row ties to a cone is solved for", () => {
  // Ten copies of: minimise −3u₀ − 4u₁ with ‖2u + (1, 0)‖ ≤ 1.
  const copies = Array.from({ length: 10 }, (_, k) => k);
  const entries = copies.flatMap((k) => [
    [3 * k, 5 * k + 2, 1],
    ...[0, 1].flatMap((i) => [
      [3 * k + 1 + i, 5 * k + i, -2],
      [3 * k + 1 + i, 5 * k + 3 + i, 1],
    ]),
  ]);
  const [i, j, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  const problem = createProblem({
    H: { rows: 50, columns: 50, i: [], j: [], values: [] },
    c: copies.flatMap(() => [-3, -4, 0, 0, 0]),
    A: { rows: 30, columns: 50, i, j, values },
    b: copies.flatMap(() => [1, 1, 0]),
    K: productSet(
      copies.flatMap(() => [
        { set: wholeSpace(), size: 2 },
        { set: secondOrderCone(), size: 3 },
      ]),
    ),
  });
  expect(reduced(problem)).toMatchObject({ n: 30, size: 40 });
  const { x, y } = solve(problem);
  expectClose([...x.subarray(45), ...y.subarray(27)], [-0.2, 0.4, 1, 0.6, 0.8, -2.5, 1.5, 2], 1e-8);
});
