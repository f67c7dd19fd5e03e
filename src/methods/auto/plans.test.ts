import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { nonMonotone } from "../../bench/non-monotone.js";
import {
  ball,
  createProblem,
  customSet,
  harkerPang,
  lcp,
  murty,
  nonlinearProblem,
  obstacle,
  polyhedron,
  quadraticProgram,
  seededRandom,
  solve,
  trafficBpr,
} from "../../index.js";
import { readProblem } from "../../io/index.js";
import { list, root } from "../../testing/support.js";
import { plantedInUnits, planters } from "../../verdict/testing/in-units.js";
import { linearPlans, nonlinearPlans, restatedPlans } from "./plans.js";

const plans = [linearPlans, restatedPlans, nonlinearPlans].flatMap(Object.values);
const stages = [...new Set(plans.flatMap((plan) => plan.stages))];

const wholeNumbers = (seed: number) => {
  const { uniform } = seededRandom(seed);
  return (low: number, high: number) => Math.floor(uniform(low, high + 1));
};
const mapOf = (map, start: number[], more = {}) =>
  nonlinearProblem({ n: start.length, F: (x, out) => out.set(map([...x])), start, ...more });
const inUnits = (set: string, seed: number) => plantedInUnits(seed, planters[set], false).problem;

/** An indefinite H, with a planted solution. */
function indefinite(seed: number, n: number) {
  const whole = wholeNumbers(seed);
  const H = list(n, () => list(n, () => whole(-4, 4)));
  const x = list(n, () => whole(0, 1));
  return lcp(
    H,
    H.map((row, i) => 1 - x[i] - row.reduce((sum, entry, j) => sum + entry * x[j], 0)),
  );
}

/** The same for a quadratic map. */
function quadratic(seed: number, n: number) {
  const whole = wholeNumbers(seed);
  const [A, B] = [0, 1].map(() => list(n, () => list(n, () => whole(-4, 4))));
  const solution = list(n, () => whole(0, 3));
  const f = (x) => A.map((row, i) => row.reduce((sum, entry, j) => sum + entry * x[j] + B[i][j] * x[j] * x[j], 0));
  const there = f(solution);
  return mapOf(
    (x) => f(x).map((value, i) => value - there[i] + Number(solution[i] === 0)),
    list(n, () => 1),
  );
}

const freudensteinRoth = ([a, b]) => [-13 + a + ((5 - b) * b - 2) * b, -29 + a + ((b + 1) * b - 14) * b];
const smallLasso = () => readProblem(join(root, "src/solver/testing/lasso-small-weight.json"));
const soft = (weight: number) => (v, t) => v.map((e) => Math.sign(e) * Math.max(0, Math.abs(e) - t * weight));
const cubic = (x) => x.map((value) => value ** 3 + value - 10);
const atMostOne = customSet((x) => x.map((value) => Math.min(value, 1)));

/** For each stage, a problem that gets no answer without it, and the status that it gets with it. */
const needed = {
  Pu: [() => murty({ n: 6000 })],
  "interior point": [() => quadraticProgram({ q: [1, 2], A: [[1, 0]], b: [0.6], K: ball() })],
  levelling: [() => inUnits("a product", 14)],
  "without K": [() => inUnits("the inside of a ball", 12)],
  "late pivoting": [() => inUnits("the inside of a simplex", 2)],
  "every basis": [() => indefinite(39, 5)],
  "as nonlinear": [() => indefinite(4, 16)],
  "long pivoting": [() => indefinite(90, 30)],
  restated: [() => createProblem({ H: [[0]], c: [-1], K: polyhedron({ A: [[1]], rowLower: [0] }) }), "unbounded"],
  Tseng: [() => mapOf(cubic, [0], { g: soft(1) })],
  ADMM: [() => createProblem({ H: smallLasso().H, c: smallLasso().c, g: soft(1e-3) })],
  "least squares": [() => quadratic(982, 3)],
  restarts: [() => quadratic(1127, 2)],
  "curved Josephy": [() => plantedInUnits(7, planters["a product"], true).problem],
  "Pu afresh": [() => mapOf(cubic, [0], { K: atMostOne })],
  conflict: [() => mapOf(cubic, [0], { K: ball(), A: [[1]], b: [5] }), "infeasible"],
};

/** For each of the others, a problem that takes at least twice the products without it. */
const quicker = {
  "bare Lemke": () => harkerPang({ n: 30 }),
  "active set": () => obstacle({ grid: 30 }),
  trial: () => murty({ n: 300 }),
  "brief pivoting": () => nonMonotone.game(8, seededRandom(3)),
  "restated to rounding": smallLasso,
  Josephy: trafficBpr,
  "cautious Josephy": () =>
    mapOf((x) => [...freudensteinRoth(x), ...freudensteinRoth(x.slice(2))], [0.5, -2, 0.5, -2], { lower: null }),
};

function switchOff(name: string) {
  for (const stage of stages) if (stage.name === name) vi.spyOn(stage, "run").mockImplementation(function* () {});
}
afterEach(() => vi.restoreAllMocks());

test.each(Object.entries(needed))("a problem is left unanswered without the stage %s", (name, [make, status]) => {
  expect(solve(make()).status).toBe(status ?? "solved");
  switchOff(name);
  expect(["stalled", "not-monotone"]).toContain(solve(make()).status);
});

test.each(Object.entries(quicker))("a problem takes twice the products without the stage %s", (name, make) => {
  const { status, products } = solve(make());
  expect(status).toBe("solved");
  switchOff(name);
  expect(solve(make(), { maxIterations: 1000 }).products).toBeGreaterThan(2 * products);
});

test("every stage has such a problem", () => {
  expect(new Set(Object.keys({ ...needed, ...quicker }))).toEqual(new Set(stages.map(({ name }) => name)));
});

test("the manual lists the stages of each plan in their order, and explains each", () => {
  const manual = readFileSync(join(root, "docs/methods.md"), "utf8");
  const rowsAfter = (heading: string) =>
    manual
      .slice(manual.indexOf(heading))
      .split("\n\n")[0]
      .split("\n")
      .slice(2)
      .map((row) => row.split(/ ?\| ?/));
  expect(rowsAfter("| The problem | Its stages").map((cells) => cells[2].split(", "))).toEqual(
    plans.map((plan) => plan.stages.map(({ name }) => name)),
  );
  expect(new Set(rowsAfter("| Stage |").flatMap((cells) => cells[1].split(", ")))).toEqual(
    new Set(stages.map(({ name }) => name)),
  );
});
