import { expect, test } from "vitest";
import { nonlinearProblem, residual, solve } from "../index.js";
import { rowsOf } from "../testing/support.js";

const F = (x, out) => out.set([x[0] - 1, x[1] - 2]);

test.each([
  [{ n: 0 }, /n must be a whole number/],
  [{ F: [1, 2] }, /F must be a function/],
  [{ Jacobian: F }, /Did you mean "jacobian"/],
  [{ jacobian: [[1]] }, /Give a pattern as sparsity/],
  [{ jacobian: F }, /takes x alone/],
  [{ sparsity: [[1]] }, /sparsity is 1 × 1, but n is 2/],
  [{ sparsity: { i: [0, 2], j: [0, 1] } }, /sparsity.i\[1\]/],
  [{ start: [1] }, /start has 1 entries, but n is 2/],
  [{ A: [[1]], b: [1] }, /A has 1 columns, but n is 2/],
])("refuses %o", (change, message) => {
  expect(() => nonlinearProblem({ n: 2, F, ...change })).toThrow(message);
});

test("an F that spoils x or returns its value works, and one that skips an entry is refused", () => {
  const spoiling = (x, out) => {
    F(x, out);
    x.fill(7);
  };
  for (const map of [spoiling, (x) => [x[0] - 1, x[1] - 2]]) {
    const problem = nonlinearProblem({ n: 2, F: map });
    expect([solve(problem, { method: "pu" }).status, residual(problem, [1, 2])]).toEqual(["solved", 0]);
  }
  const skipping = nonlinearProblem({ n: 2, F: (_x, out) => out.set([0]) });
  expect(() => solve(skipping, { method: "pu" })).toThrow(/did not set out\[1\]/);
});

test("a Jacobian is read in any form, is undefined where it is not finite, and must have the right shape", () => {
  const read = (matrix) => nonlinearProblem({ n: 1, F, jacobian: () => matrix }).jacobian(new Float64Array(1));
  const sparse = (value) => ({ rows: 1, columns: 1, i: [0], j: [0], values: [value] });
  expect([rowsOf(read([[3]])), rowsOf(read(sparse(3)))]).toEqual([[[3]], [[3]]]);
  expect([read([[Infinity]]), read(sparse(Number.NaN))]).toEqual([undefined, undefined]);
  expect(() => read([[1, 2]])).toThrow("jacobian(x) is 1 × 2, but n is 1.");
  expect(() => read([["3"]])).toThrow(/jacobian\(x\)\[0\]\[0\]/);
});
