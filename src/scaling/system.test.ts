import { expect, test } from "vitest";
import { createProblem, solve } from "../index.js";
import { literalResidual, planted } from "../testing/planted.js";

type Data = ReturnType<typeof planted>["data"];

const filled = (list: number[], value: number) => list.map(() => value);
/** Rows that x = (1, 1, …) meets with right sides of zero. */
const balanced = ({ A }: Data) => A.map(([, ...row]) => [...row, -row.reduce((sum, value) => sum + value)]);

test.each<[string, (data: Data) => Partial<Data>]>([
  [
    "a lower bound of 1e-12 that stands for zero",
    ({ H, c }) => ({
      H: H.map((row, i) => row.with(i, row[i] + 0.1)),
      lower: filled(c, 1e-12),
      A: [],
      rowLower: [],
      rowUpper: [],
    }),
  ],
  [
    "a right side that is only rounding",
    (data) => {
      const b = filled(data.rowLower, 0).with(0, 1e-15);
      return { A: balanced(data), rowLower: b, rowUpper: b, upper: filled(data.c, 10) };
    },
  ],
  [
    "upper bounds of 1e20 that stand for none",
    (data) => ({
      A: [...balanced(data), filled(data.c, 1)],
      rowLower: [...filled(data.rowLower, 0), -Infinity],
      rowUpper: [...filled(data.rowLower, 0), 5],
      upper: filled(data.c, 1e20),
    }),
  ],
  ["a penalty of 1e12", ({ c, solution }) => ({ c: c.with(solution.x.indexOf(0), 1e12) })],
])("the units are not thrown by %s", (_about, change) => {
  for (let seed = 0; seed < 12; seed++) {
    const given = planted(seed, { n: 20, m: 6, rank: 5 * (seed % 2), skew: Number(seed % 4 === 1) }).data;
    const data = { ...given, ...change(given) };
    const { status, x, y } = solve(createProblem({ ...data, solution: undefined }), { method: "interior-point" });
    expect(status).toBe("solved");
    expect(Math.max(...literalResidual(data, x, y).map(Math.abs))).toBeLessThan(1e-7);
  }
});
