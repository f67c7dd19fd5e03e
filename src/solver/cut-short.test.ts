import { expect, test } from "vitest";
import {
  createProblem,
  definePlainMethod,
  lcp,
  murty,
  nonlinearProblem,
  polyhedron,
  project,
  seededRandom,
  semidefiniteCone,
  solve,
} from "../index.js";
import { expectClose, list } from "../testing/support.js";

const { normal } = seededRandom(1);
const A = list(400, () => list(200, () => normal()));
const sets = [
  ["polyhedron", 200, () => polyhedron({ A, rowUpper: 1 })],
  ["semidefinite cone", 150 ** 2, semidefiniteCone],
] as const;

test.each(sets)("a signal is heard within one projection onto a %s, which can be used again", (_, n, make) => {
  const [K, far] = [make(), list(n, () => 100 * normal())];
  const signal = { aborted: false };
  let returned = false;
  const method = definePlainMethod({
    name: "mine",
    start: () => (u) => {
      signal.aborted = true;
      project(K, far);
      returned = true;
      return u;
    },
  });
  expect([solve(murty(), { method, signal }).status, returned]).toEqual(["cancelled", false]);
  const nearest = project(K, far);
  expectClose(nearest, project(make(), far), 1e-9);
});

test("a result is not held up for a residual that takes a long projection", () => {
  const n = 1000 ** 2;
  const H = { rows: n, columns: n, apply: (x: Float64Array, out: Float64Array) => out.set(x) };
  const problem = createProblem({ H, c: list(n, () => normal()), K: semidefiniteCone() });
  const result = solve(problem, { method: "golden-ratio", signal: { aborted: true }, history: true });
  expect(result).toMatchObject({ status: "cancelled", residual: Number.NaN, iterations: 0 });
  expect(result.message).toMatch(/no time for the residual/);
});

test.each([
  ["linear", lcp([[1]], [-1])],
  ["nonlinear", nonlinearProblem({ n: 1, F: (x, out) => out.set([x[0] - 1]) })],
])("a time limit says that a step did not return from its search, on a %s problem", (_, problem) => {
  const method = definePlainMethod({
    name: "searching",
    start:
      ({ F }) =>
      (u, k) => {
        // Once t has underflowed, F is asked only for values that it has.
        for (let t = 1; k === 3; t /= 2) F(u.minus(F(u).times(t)));
        return u;
      },
  });
  const { status, message } = solve(problem, { method, timeLimit: 0.5 });
  expect(status).toBe("time-limit");
  expect(message).toMatch(/Step 3 of searching did not return. Look in it for a loop/);
});

test("a time limit that many steps have reached blames none of them", () => {
  const options = { method: "pu", tolerance: 0, maxIterations: Infinity, timeLimit: 0.5 };
  expect(solve(lcp([[0]], [-1]), options).message).toMatch(/Raise timeLimit, loosen/);
});
