import { describe, expect, test, vi } from "vitest";
import {
  bimatrixGame,
  createProblem,
  harkerPang,
  lcp,
  seededRandom,
  simplex,
  solve,
  sparseMatrix,
} from "../../index.js";
import { literalResidual, planted } from "../../testing/planted.js";
import { expectClose } from "../../testing/support.js";
import { Dictionary } from "./dictionary.js";

const inOneStep = { status: "solved", method: "lemke", iterations: 1 };

test.each([
  ["LCPs", {}],
  ["skew LCPs", { rank: 0 }],
  ["equations", { m: 4 }],
  ["linear programs", { m: 4, rank: 0, skew: 0 }],
  ["free and bounded variables, and ranges", { m: 4, general: true }],
  ["units far apart", { m: 4, general: true, decades: 2 }],
])("one bare path solves %s, dense or sparse", (_, options) => {
  for (let seed = 0; seed < 20; seed++) {
    const { data } = planted(seed, { n: 12 + seed, ...options });
    const stored = seed % 2 && data.A.length ? { ...data, H: sparseMatrix(data.H), A: sparseMatrix(data.A) } : data;
    const result = solve(createProblem(stored));
    expect(result, `seed ${seed}`).toMatchObject(inOneStep);
    expect(Math.hypot(...literalResidual(data, result.x, result.y))).toBeLessThan(1e-9);
  }
});

test("many more inequalities than variables, and simplices, give what the interior point gives", () => {
  const { normal, uniform } = seededRandom(1);
  const matrix = (m, n) => Array.from({ length: m }, () => Array.from({ length: n }, normal));
  const { H, c } = harkerPang({ n: 15 });
  const payoffs = matrix(7, 8);
  for (const problem of [
    createProblem({ H, c, A: matrix(301, 15), rowUpper: Array.from({ length: 301 }, () => uniform()), lower: null }),
    bimatrixGame(
      payoffs,
      payoffs.map((row) => row.map((value) => -value)),
    ),
  ]) {
    const result = solve(problem);
    expect(result).toMatchObject(inOneStep);
    expectClose(result.x, solve(problem, { method: "interior-point" }).x, 1e-7);
  }
});

test("a warm start keeps the bounds and rows that held", () => {
  const { data } = planted(3, { n: 30, m: 10, general: true });
  const moved = createProblem({ ...data, c: data.c.map((value) => value + 1e-6) });
  expect(solve(moved).details.pivots).toBeGreaterThan(10);
  expect(solve(moved, { start: data.solution })).toMatchObject({ ...inOneStep, details: { pivots: 0 } });
});

test("a positive matrix is solved, and still reported as not monotone", () => {
  const { uniform } = seededRandom(1);
  const M = Array.from({ length: 20 }, () => Array.from({ length: 20 }, () => uniform(0.01, 1)));
  const result = solve(lcp(M, Array(20).fill(-1)));
  expect(result).toMatchObject({ ...inOneStep, warnings: [expect.stringContaining("not monotone")] });
});

test("a path can be cancelled, and is not disturbed by a solve made meanwhile", () => {
  const { problem } = planted(1, { n: 90, rank: 0 });
  let reads = 0;
  const meddler = {
    get aborted() {
      reads++;
      return solve(harkerPang({ n: 9 })).status !== "solved";
    },
  };
  expect(solve(problem, { signal: meddler }).x).toEqual(solve(problem).x);
  expect(reads).toBeGreaterThan(15);
  let left = reads / 2;
  const signal = {
    get aborted() {
      return --left <= 0;
    },
  };
  expect(solve(problem, { signal })).toMatchObject({ status: "cancelled", iterations: 0 });
});

describe("a result as the start", () => {
  const pivotsOf = (run) => {
    const pivot = vi.spyOn(Dictionary.prototype, "pivot");
    const result = run();
    const count = pivot.mock.calls.length;
    pivot.mockRestore();
    return [{ ...result, seconds: 0 }, count];
  };
  const kinds = {
    LCPs: (seed) => planted(seed, { n: 21 }).problem,
    "bounds and ranges": (seed) => planted(seed, { n: 20, m: 7, general: true }).problem,
    "a simplex": (seed) => {
      const { H, c } = planted(seed, { n: 15 }).data;
      return createProblem({ H, c: c.map((value) => 50 + value / 100), K: simplex() });
    },
  };
  const moved = (problem, by) => ({ ...problem, c: problem.c.map((value, j) => value + by * Math.sin(j)) });

  test.each(Object.entries(kinds))("spares most pivots, and changes no bit of any result: %s", (_, make) => {
    const [problem, other] = [make(1), make(2)];
    let [start, spent, spentAfresh] = [solve(problem), 0, 0];
    for (let k = 1; k <= 200; k++) {
      // Now and then H or A is another, for which the start knows nothing.
      const next = { ...moved(problem, k / 400), ...(k === 70 && { H: other.H }), ...(k === 140 && { A: other.A }) };
      const [afresh, count] = pivotsOf(() => solve(next, { start: { x: start.x, y: start.y } }));
      const [result, fewer] = pivotsOf(() => (start = solve(next, { start })));
      expect(result, `problem ${k}`).toEqual(afresh);
      [spent, spentAfresh] = [spent + fewer, spentAfresh + count];
    }
    expect(spent).toBeLessThan(spentAfresh / 3);
  });

  test("spares the same pivots whatever was solved in between, and a copy of it spares none", () => {
    const problem = kinds.LCPs(1);
    const start = solve(moved(problem, 1e-4), { start: solve(problem) });
    const cost = (start) => pivotsOf(() => solve(moved(problem, 2e-4), { start }))[1];
    expect([cost(start), cost({ ...start }) > 0, solve(kinds.LCPs(2)).status, cost(start)]).toEqual([
      0,
      true,
      "solved",
      0,
    ]);
  });
});
