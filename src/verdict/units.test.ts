import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lcp, nonlinearProblem, solve, verdict } from "../index.js";
import { expectClose, seeded } from "../testing/support.js";
import { flatInUnits, plantedInUnits, planters } from "./testing/in-units.js";

describe.each(["linear", "nonlinear"])("a %s problem whose entries have units of their own, 1e±6", (kind) => {
  const nonlinear = kind === "nonlinear";

  test.each(Object.entries(planters))("has the same x on %s, cold and from a wrong start", (_name, planter) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { problem, x, units, wrongStart } = plantedInUnits(seed, planter, nonlinear);
        for (const start of [undefined, wrongStart]) {
          const result = solve(problem, { start });
          expect([result.status, verdict(problem, result.x, result.y).solved]).toEqual(["solved", true]);
          expectClose(
            result.x.map((value, j) => value / units[j]),
            x,
            1e-6,
          );
        }
      }),
      seeded(nonlinear ? 15 : 40),
    );
  });

  test("is never solved if it has no solution", () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        expect(solve(flatInUnits(seed, nonlinear)).status).toBe(nonlinear ? "stalled" : "unbounded");
      }),
      seeded(nonlinear ? 12 : 300),
    );
  });
});

test.each([1, 1e-9, 1e-30])("an LCP that only a constant of %d leaves without a solution is not solved", (size) => {
  const M = [
    [1, 0],
    [0, 0],
  ];
  expect(solve(lcp(M, [-1, -size])).status).toBe("unbounded");
});

test.each<[string, (x: number) => number, number, [number | null, number | null]]>([
  ["x² + 1", (x) => x * x + 1, 1e6, [null, null]],
  ["cosh x", Math.cosh, 1, [null, null]],
  ["−1/x", (x) => -1 / x, 1, [0, null]],
  ["−100/x², a market with no supply", (x) => -100 / x ** 2, 1, [0, null]],
  ["−1/(2√x)", (x) => -0.5 / Math.sqrt(x), 1, [1, null]],
  ["−exp(−x), which underflows", (x) => -Math.exp(-x), 1, [0, null]],
  ["−exp(−x²), which underflows at the first step", (x) => -Math.exp(-x * x), 1e-3, [0, null]],
  ["tanh x − 1, which rounds to zero", (x) => Math.tanh(x) - 1, 1, [0, null]],
  ["x/(1 + x) − 1, which rounds to zero", (x) => x / (1 + x) - 1, 1, [0, null]],
  ["−1/(2 − x)², which has a pole on a bound", (x) => -1 / (2 - x) ** 2, 1, [0, 2]],
])("F = %s stalls by itself beside a market that clears, and is named", (_name, f, start, bounds) => {
  for (const [ofX, ofF] of [
    [1, 1],
    [1e6, 1e-6],
  ]) {
    const [lower, upper] = bounds.map((bound) => bound && bound * ofX);
    const problem = nonlinearProblem({
      n: 2,
      F: ([p, q], out) => out.set([5 * p - 20 / p, ofF * f(q / ofX)]),
      ...{ lower: [0, lower], upper: [null, upper], start: [1, start * ofX], variableNames: ["rye", "oats"] },
    });
    const { status, message } = solve(problem);
    expect([status, message]).toEqual(["stalled", expect.stringMatching(/F\[1\] \("oats"\)/)]);
    expect(message).not.toMatch(/Raise|undefined/);
  }
});
