import { expect, test } from "vitest";
import { defineMethod, murty, pu, solve } from "../index.js";
import { formatTable, table1, table1Layout } from "./index.js";

test("Table 1 runs methods with their parameters, and labels each row with them", () => {
  const idle = defineMethod({ name: "idle", defaults: { pace: 1 }, start: () => ({ step() {} }) });
  const rows = table1({
    sizes: [8],
    methods: [pu({ muFactor: 30, tau: 1 }), pu({ tau: 0.5 }), idle({ pace: 2 })],
    maxIterations: 1000,
  });
  const lines = table1Layout(rows, "iterations");
  expect(lines.map((line) => [line.method, line.source, line["N=8"]])).toEqual([
    ["Pu", "published", 14],
    ["Pu", "measured from zeros", 174],
    ["Pu (tau=0.5)", "measured from zeros", solve(murty({ n: 8 }), { method: pu({ tau: 0.5 }) }).iterations],
    ["idle (pace=2)", "measured from zeros", 1000],
  ]);
  expect(formatTable(lines, "text")).toMatch(/1000†[\s\S]*iteration-limit/);
});

test("with repeats the methods take turns at each size, and the rows are otherwise the same", () => {
  const order = [];
  const noted = (name) =>
    defineMethod({
      name,
      start({ n }) {
        order.push(`${name}${n}`);
        return { step() {} };
      },
    });
  const options = { sizes: [8, 16], methods: [noted("a"), "pu", noted("b")], maxIterations: 300 };
  const untimed = (rows) => rows.map((row) => ({ ...row, seconds: 0 }));
  const once = table1(options);
  expect(untimed(table1({ ...options, repeats: 2 }))).toEqual(untimed(once));
  expect(order.slice(-4).join(" ")).toMatch(/^(a16 b16 b16 a16|b16 a16 a16 b16)$/);
  expect(() => table1({ repeats: 0 })).toThrow(/repeats must be/);
});

test("sizes that the paper lacks stand in order among its own, with no published count", () => {
  const lines = table1Layout(table1({ sizes: [4, 8, 100, 16], methods: ["pu"] }), "iterations");
  expect(formatTable(lines, "csv")).toMatch(/^method,source,N=4,N=8,N=16,N=100\r?\nPu,published,,14,\d+,\r?\n/);
});
