import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { solve } from "../index.js";
import { expectClose, fileWith, rowsOf } from "../testing/support.js";
import { readProblem } from "./index.js";

const read = (text: string) => readProblem(fileWith("model.dat-s", text));

// Minimise 4a + b with [a 1; 1 b] ⪰ 0 and a ≥ 1, in SDPA's primal form.
const sample = `"A comment
* and another
2 =mDIM
2= nBLOCK
(2, -2) = bLOCKsTRUCT
{+4.0, 1e0}
0 1 1 2 -1
0 2 1 1 1
1 1 1 1 1
1 2 1 1 1
2 1 2 2 1
2 2 2 2 1
`;

test("a file is read as the maximum over its blocks, and SDPA's own x is −y", () => {
  const problem = readProblem(fileWith("model.dat-s.gz", gzipSync(sample)));
  expectClose(problem.c, [0, 1, 1, 0, -1, 0], 0);
  expectClose(rowsOf(problem.A).flat(), [1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1], 0);
  const { status, objective, y } = solve(problem);
  expect([status, objective]).toEqual(["solved", expect.closeTo(5, 7)]);
  expectClose(y, [-1, -1], 1e-6);
});

test.each([
  ["2 =mDIM", "2.5", /line 3: the number of constraints must be a whole number/],
  ["(2, -2)", "2", /line 5: expected 2 numbers for the orders of the blocks, but found 1/],
  ["(2, -2)", "2 0", /line 5: the order of a block cannot be 0/],
  ["(2, -2)", "1001 1", /line 5: the order of a block must be .* to 1000/],
  ["(2, -2)", "2 -10000000", /line 5: .*past the limit/],
  ["1e0}", "1, 0}", /line 6: expected 2 numbers for the vector c, but found 3/],
  [/\{.*/s, "", /ends before the vector c/],
  ["0 1 1 2 -1", "3 1 1 2 -1", /line 7: the matrix must be a whole number from 0 to 2/],
  ["0 1 1 2 -1", "0 1 1 3 -1", /line 7: the column in this block/],
  ["0 1 1 2 -1", "0 1 1 2 -1,5", /line 7: an entry is five numbers/],
  ["0 1 1 2 -1", "0 1 1 2 inf", /line 7: "inf" is infinite/],
  ["0 2 1 1 1", "0 2 1 2 1", /line 8: block 2 is diagonal/],
  ["1 2 1 1 1", "0 1 2 1 -1", /line 10: .*already on line 7/],
])("%s as %j is refused", (from, to, message) => {
  expect(() => read(sample.replace(from, to))).toThrow(message);
});

test.each([
  ["2 =mDIM", "2 (2 constraints)"],
  ["2 =mDIM", "2 2x2 and a bound"],
  ["2= nBLOCK", "2, one of them diagonal"],
  ["(2, -2) = bLOCKsTRUCT", "2 -2 (2 blocks)"],
  ["0 1 1 2 -1", "0 1 1 2 -1 * the 1 off the diagonal"],
  ["* and another", "* integer"],
  [/$/, "*INTEGER\n"],
])("%s as %j is the same problem, in a .sdpa file too", (from, to) => {
  expect(readProblem(fileWith("model.sdpa", sample.replace(from, to)))).toMatchObject({ c: read(sample).c, m: 2 });
});

test.each([
  ["*INTEGER\r\n*1\r\n*2", "integer variables"],
  ["*RANK1\n*1\n", "blocks of rank 1"],
])("%j is refused, or relaxed with a warning", (section, what) => {
  const file = fileWith("model.dat-s", sample + section);
  expect(() => readProblem(file)).toThrow(`line 14: the file has ${what}. Give --relax`);
  const warnings: string[] = [];
  const relaxed = readProblem(file, { relaxIntegers: true, onWarning: (warning) => warnings.push(warning) });
  expect([solve(relaxed).objective, warnings]).toEqual([expect.closeTo(5, 7), [expect.stringContaining(what)]]);
});

test.each([
  [
    "[x 1; 1 −x] ⪰ 0",
    "1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 -1",
    "unbounded",
    /^No x satisfies .*"primal infeasible"/,
  ],
  [
    "the least −x with xI ⪰ 0",
    "1\n1\n2\n-1\n1 1 1 1 1\n1 1 2 2 1",
    "infeasible",
    /^The file's cᵀx has no .*"dual infeasible"/,
  ],
  ["the sample", sample, "solved", /^Solved .* the file's x is −y/],
])("the outcome of %s is told in SDPA's terms too", (_, text, status, message) => {
  expect(solve(read(text))).toMatchObject({ status, message: expect.stringMatching(message) });
});
