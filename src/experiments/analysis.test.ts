import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import {
  fitConvergence,
  fitGrowth,
  formatTable,
  performanceProfile,
  shiftedGeometricMean,
  summarize,
  table1,
  table1Layout,
} from "./index.js";

const run = (variant: string, instance: string, products: number, status = "solved") => ({
  variant,
  instance,
  products,
  status,
});

test("summaries give quartiles, keep groups apart, and count a failure as infinite", () => {
  const rows = [
    ...[1, 2, 3, 4, 10].map((cost) => run("a-b", "c", cost)),
    run("a", "b-c", 1),
    run("a", "b-c", 0, "diverged"),
  ];
  expect(summarize(rows, { by: ["variant", "instance"], value: "products" })).toEqual([
    { variant: "a-b", instance: "c", runs: 5, solved: 5, median: 3, q1: 2, q3: 4, min: 1, max: 10 },
    expect.objectContaining({ runs: 2, solved: 1, min: 1, median: Infinity }),
  ]);
  expect(() => summarize(rows, { by: [], value: "product" })).toThrow(/Did you mean "products"/);
});

test("a shifted geometric mean", () => {
  expect(shiftedGeometricMean([0, 3], 1)).toBeCloseTo(1, 14);
  expect(shiftedGeometricMean([2, 8])).toBeCloseTo(4, 14);
});

test("in a performance profile a failure costs infinity, however little it used", () => {
  const rows = [
    run("a", "p", 10),
    run("b", "p", 30),
    run("a", "q", 1, "error"),
    run("b", "q", 5),
    run("a", "r", 1, "stalled"),
    run("a", "s", 8),
    run("b", "s", 8),
  ];
  expect(performanceProfile(rows)).toEqual([
    { solver: "a", ratio: [1], fraction: [0.5] },
    { solver: "b", ratio: [1, 3], fraction: [0.5, 0.75] },
  ]);
  expect(() => performanceProfile([...rows, rows[0]])).toThrow(/several runs/);
});

test("fits recover a power law and a linear rate", () => {
  expect(fitGrowth([1, 4, 9, 16], [3, 24, 81, Infinity])).toEqual({
    exponent: expect.closeTo(1.5, 10),
    coefficient: expect.closeTo(3, 10),
    rSquared: expect.closeTo(1, 10),
  });
  const iteration = [0, 10, 20, 30];
  expect(fitConvergence({ iteration, residual: [7, 9, 1e-2, 1e-3] })).toMatchObject({
    rate: expect.closeTo(0.1 ** 0.1, 10),
    iterationsPerDigit: expect.closeTo(10, 8),
  });
});

describe("tables", () => {
  const nasty = '<b>a|b</b> & 100% _x_ $\\{, "μ"';
  const rows = [
    { name: nasty, value: 1.23456789e-12 },
    { name: "=1+1", value: -3, more: true },
  ];

  test("CSV keeps commas, quotes and every digit, and defuses formulas", () => {
    expect(parse(formatTable(rows, "csv"))).toEqual([
      ["name", "value", "more"],
      [nasty, "1.23456789e-12", ""],
      ["'=1+1", "-3", "true"],
    ]);
  });

  test("text stays text in LaTeX, Markdown and HTML", () => {
    expect(formatTable(rows, "latex")).toContain(
      '\\textless{}b\\textgreater{}a\\textbar{}b\\textless{}/b\\textgreater{} \\& 100\\% \\_x\\_ \\$\\textbackslash{}\\{, "$\\mu$" & $1.23 \\times 10^{-12}$ &  \\\\',
    );
    expect(formatTable(rows, "latex")).toMatch(/^\\begin\{tabular\}\{lrl\}\n\\toprule/);
    expect(formatTable(rows, "markdown")).toContain("\\<b\\>a\\|b\\</b\\> \\& 100% \\_x\\_ \\$\\\\{");
    expect(formatTable(rows, "html", { caption: nasty })).not.toContain("<b>");
  });

  test("Table 1 labels what is published and what is measured", () => {
    expect(table1Layout(table1({ sizes: [8, 9], methods: ["pu", "han-lo-projected"] }), "iterations")).toMatchObject([
      { method: "Pu", source: "published", "N=8": 14 },
      { method: "Han-Lo", source: "published", "N=8": 22 },
      { method: "Pu", source: "measured from zeros", "N=8": 174 },
      { method: "Han-Lo reconstruction, projected", source: "measured from zeros" },
    ]);
  });
});
