import { expect, test } from "vitest";
import { createProblem, residual, seededRandom, solve, verdict } from "../index.js";
import { anyProblem, maps, type Shape, sets, storages } from "./testing/any-problem.js";

function expectAnEnding(seed: number, shape: Shape) {
  const problem = anyProblem(seed, shape);
  // A step may hold a whole solve, so the work is bounded by a count of checkpoints.
  let left = shape.n < 1000 ? 2000 : 200;
  const signal = {
    get aborted() {
      return left-- < 0;
    },
  };
  const { status, x, y, ...result } = solve(problem, { signal });
  const label = JSON.stringify({ seed, ...shape });
  expect(result.residual, label).toBeCloseTo(residual(problem, x, y), 3);
  if (status === "solved") expect(verdict(problem, x, y).solved, label).toBe(true);
}

// The last size before the code takes another path: slabs, panels, dense factors, SIMD products, tests of
// monotonicity, bare pivoting and arenas, blocks of columns, early pivoting, writing out, and nested dissection.
const thresholds = [3, 8, 16, 30, 56, 63, 100, 199, 256, 1000, 2730, 5000, 5999];

test.each(thresholds.flatMap((n) => [n, n + 1]))("valid input of %i variables ends with a status", (n) => {
  const { uniform } = seededRandom(n);
  const pick = <T>(choices: readonly T[]) => choices[Math.floor(uniform() * choices.length)];
  const large = n >= 1000;
  for (let k = 0; k < (large ? 2 : 12); k++) {
    const [storage, map] = large ? [pick(["sparse", "matrix-free"] as const), maps[0]] : [pick(storages), pick(maps)];
    const shape = { n, m: pick([0, 1, 2, 7]), storage, map, set: large ? pick(sets) : sets[k], weighted: k % 5 === 4 };
    expectAnEnding(n + k, shape);
  }
});

test.each([1000, 1001])("valid input with %i rows ends with a status", (m) => {
  expectAnEnding(m, { n: 5, m, storage: "dense", map: "indefinite", set: "box" });
});

test("a dense non-monotone H of 64 variables, with a row, gets through Newton's method", () => {
  const { normal, uniform } = seededRandom(1);
  const H = Array.from({ length: 64 }, () => Array.from({ length: 64 }, normal));
  const x = H.map(() => (uniform() < 0.5 ? 1 : 0));
  const c = H.map((row, i) => 1 - x[i] - row.reduce((sum, entry, j) => sum + entry * x[j], 0));
  const problem = createProblem({ H, c, A: [x.map((_, j) => Number(j < 2))], rowUpper: [5] });
  expect(["solved", "not-monotone"]).toContain(solve(problem).status);
});
