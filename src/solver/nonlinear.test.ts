import { describe, expect, test } from "vitest";
import { checkFejer } from "../experiments/index.js";
import { defineMethod, describeProblem, nonlinearProblem, residual, solve } from "../index.js";
import { expectClose } from "../testing/support.js";

const extragradient = defineMethod({
  name: "by-hand",
  defaults: { t: 0.5 },
  start({ u, Fu, F, project, addScaled, vector }, { t }) {
    const [trial, value] = [vector(), vector()];
    return {
      step() {
        addScaled(trial, u, -t, Fu);
        project(trial);
        F(trial, value);
        addScaled(u, u, -t, value);
        project(u);
      },
    };
  },
});

function logarithms(more = {}) {
  const seen: number[] = [];
  const F = (x, out) => {
    seen.push(Math.min(...x));
    [out[0], out[1]] = [Math.log(x[0]), Math.log(x[1] / 2)];
  };
  return { seen, problem: nonlinearProblem({ n: 2, F, ...more }) };
}

test("a user's method solves a nonlinear problem with an inequality row, and a product is an evaluation", () => {
  const { problem, seen } = logarithms({ A: [[1, 1]], rowUpper: [1.5] });
  const result = solve(problem, { method: extragradient({ t: 0.2 }), start: [1, 1], history: true });
  expect(result).toMatchObject({ status: "solved", products: seen.length, warnings: [] });
  expectClose([...result.x, ...result.y], [0.5, 1, Math.log(0.5)], 1e-5);
  expect([residual(problem, result.x, result.y), result.history?.residual.at(-1)]).toEqual([
    result.residual,
    result.residual,
  ]);
});

test("a step or a trial point at which F is undefined is shortened", () => {
  const { problem, seen } = logarithms();
  const leap = defineMethod({ name: "leap", start: ({ u }) => ({ step: () => void u.fill(0) }) });
  expect([...solve(problem, { method: leap, start: [4, 8], maxIterations: 1 }).x]).toEqual([2, 4]);
  const { x } = solve(problem, { method: extragradient({ t: 3 }), start: [4, 2], maxIterations: 1 });
  expectClose(x, [4 - 3 * Math.log(2), 2], 1e-15);
  expect(Math.min(...seen)).toBe(0);
});

test("F is never evaluated outside K", () => {
  const { problem, seen } = logarithms({ lower: 0.5 });
  const stray = defineMethod({ name: "stray", start: ({ u }) => ({ step: () => void u.fill(-1) }) });
  expect(solve(problem, { method: stray, maxIterations: 2 }).warnings).toEqual([expect.stringMatching(/outside K/)]);
  residual(problem, [-3, 1]);
  expect(Math.min(...seen)).toBe(0.5);
});

test("a start at which F is undefined is refused, with the entry", () => {
  const { problem } = logarithms({ variableNames: ["wheat", "rye"] });
  expect(() => solve(problem, { method: extragradient, start: [1, 0] })).toThrow(
    /F\[1\] \("rye"\) is -Infinity at the start/,
  );
});

test.each([
  ["adds into out", (x, out) => out.set(out.map((value, j) => value + x[j] - 1)), /did not set out\[0\].*fill\(0\)/],
  ["leaves an entry out", (x, out) => out.set([x[0] - 1]), /did not set out\[1\]/],
  ["returns too few numbers", (x) => [x[0] - 1], /did not set out\[0\]/],
  ["is async", async (x, out) => out.set(await x), /F is async/],
  ["returns a NaN", () => [0, Number.NaN], /F\[1\] is NaN at the start/],
])("an F that %s is told so", (_what, F, message) => {
  expect(() => solve(nonlinearProblem({ n: 2, F }))).toThrow(message);
});

test.each([
  ["H", (context) => context.H],
  ["c", (context) => context.problem.c],
  ["M", (context) => context.M],
  ["a Lipschitz constant", (context) => context.lipschitz()],
])("a method that needs %s is told so before any step", (what, use) => {
  const needy = defineMethod({ name: "needy", start: use });
  expect(() => solve(logarithms().problem, { method: needy, start: "ones" })).toThrow(
    `needy needs ${what}, which a nonlinear`,
  );
});

test("checkFejer and describeProblem take a nonlinear problem", () => {
  const { problem } = logarithms({ solution: { x: [1, 2] } });
  expect(checkFejer(extragradient, { problems: [problem] })).toMatchObject({ holds: true });
  expect(describeProblem(problem)).toMatchObject({ nonlinear: true, n: 2, monotonicity: "unknown" });
});

describe("the default verdict on a nonlinear problem", () => {
  const tolerances = { tolerance: 1e-8, relativeTolerance: 1e-9, ownUnits: true };
  /** The status of a method that goes to x and then, if `halts`, can do no better. */
  const verdictAt = (problem, x: number[], halts = false) => {
    const method = defineMethod({
      name: "placed",
      tolerances,
      start: ({ u }) => ({
        step() {
          u.set(x);
          if (halts) this.halt = { reason: "No progress." };
        },
      }),
    });
    return solve(problem, { method, maxIterations: 1 }).status;
  };
  const problemOf = (F: (x: Float64Array) => number[], more) =>
    nonlinearProblem({ n: 2, F: (x, out) => void out.set(F(x)), ...more });
  const units = [1e-12, 1, 1e12].flatMap((f) => [1e-10, 1, 1e8].map((s) => [f, s]));

  test.each(units)("is the same with F times %d and x times %d", (f, s) => {
    const problem = problemOf(([a, b]) => [f * ((a / s) ** 3 - 2), f * (Math.exp(b / s) + a / s - 2)], {});
    const root = Math.cbrt(2) * s;
    expect(verdictAt(problem, [root * (1 + 1e-14), 0])).toBe("solved");
    for (const halts of [false, true]) {
      for (const x of [
        [0, 0],
        [root * 1.00001, 0],
        [root, 1e-5 * s],
      ])
        expect(verdictAt(problem, x, halts)).not.toBe("solved");
    }
  });

  test("takes a solution at the origin, or where F is flat", () => {
    const origin = problemOf(([a, b]) => [Math.sinh(a), b + a], { lower: null, start: [1, 1] });
    expect(verdictAt(origin, [1e-20, -1e-20])).toBe("solved");
    const { status, x } = solve(problemOf(([a, b]) => [(a - 1) ** 3, (b - 1) ** 3], {}));
    expect(status).toBe("solved");
    expectClose(x, [1, 1], 1e-6);
  });

  test.each([
    ["F fades away", ([a, b]) => [-Math.exp(-a), b], [50, 0]],
    ["its terms cancel", ([a, b]) => [a - b - 1, b - a - 1], [1e14, 1e14]],
    ["it is beside a pole", ([a, b]) => [-1 / (2 - a) ** 2, b - 1], [2 - 1e-9, 0.5]],
  ])("is not fooled where %s", (_about, F, x) => {
    for (const halts of [false, true]) expect(verdictAt(problemOf(F, {}), x, halts)).not.toBe("solved");
  });

  test("an absolute tolerance warns on tiny data", () => {
    const problem = problemOf(([a, b]) => [1e-9 * (a ** 3 - 2), 1e-9 * (b - 1)], {});
    expect(solve(problem, { method: extragradient })).toMatchObject({
      status: "solved",
      warnings: [expect.stringMatching(/says little/)],
    });
  });
});
