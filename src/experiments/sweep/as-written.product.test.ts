import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { historyOf, mergeSweeps, pivot, readRuns, sweep, tune } from "../../../dist/experiments/index.js";
import { digestOfProblem } from "../../../dist/experiments/sweep/fingerprint.js";
import { convergenceFigure } from "../../../dist/figures/convergence.js";
import {
  createProblem,
  customSet,
  defineGenerator,
  definePlainMethod,
  halfSpace,
  l1Norm,
  productSet,
} from "../../../dist/index.js";
import { expectProgramToCompile, folderWith, onWindows, readCsv } from "../../testing/support.js";

// On F(x) = x and x ≥ 0, each step multiplies a positive x by 1 − t.
const identity = defineGenerator({
  name: "identity",
  defaults: { n: 1 },
  generate: ({ n }) => {
    const H = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => Number(i === j)));
    return createProblem({ H, c: new Array(n).fill(0) });
  },
});
const descent = definePlainMethod({
  name: "descent",
  defaults: { t: 0.5 },
  start:
    ({ F, P, report }, { t }) =>
    (x) => {
      report({ values: { before: x.norm() } });
      return P(x.minus(F(x).times(t)));
    },
});
const halving = { problems: [{ generator: identity }], methods: [{ name: descent }], asWritten: true };
const stored = {
  problems: [{ generator: "harker-pang", n: 2 }],
  methods: [{ name: "extragradient" }],
  asWritten: true,
  stopping: { iterations: 5 },
  starts: { a: [1, 2] },
};

async function countReused(specification, out: string, told: string[] = []) {
  let reused = 0;
  const onProgress = (progress) => ({ reused } = progress);
  await sweep(specification, { out, workers: 1, onProgress, onWarning: (message) => told.push(message) });
  return reused;
}

test("starts are an axis, and measures and projections are columns", async () => {
  const rows = await sweep({
    ...halving,
    starts: { eight: [8], "by size": ({ n }) => [32 * n], outside: [-4] },
    measures: { size: ({ x }) => x.norm(), D: "before" },
    stopping: ({ values }) => values.before <= 1,
  });
  expect(rows).toMatchObject([
    { start: "eight", instance: "identity from eight", iterations: 4, projections: 4, size: 0.5, D: 1, residual: 0.5 },
    { start: "by size", variant: "descent", iterations: 6, products: 6, status: "stopped", message: "" },
    { start: "outside", iterations: 2, size: 0 },
  ]);
  expect(pivot(rows, { by: "start", value: "D" }).map((row) => row.descent)).toEqual([1, 1, 0]);
});

test("a problem may have its own starts, and a method its own rules and measures", async () => {
  const soon = () => true;
  const rows = await sweep({
    ...halving,
    problems: [{ generator: identity }, { generator: identity, n: 2, starts: { pair: [3, 4] } }],
    methods: [{ name: descent, measures: ["before", "step"], stopping: [soon, () => true, { iterations: 2 }] }],
    starts: { one: "ones" },
  });
  expect(rows.map(({ start, stopping, before, step }) => [start, stopping, before, step])).toEqual([
    ["one", "soon", 1, 0.5],
    ["one", "function 2", 1, 0.5],
    ["one", "2 iterations", 0.5, 0.25],
    ["pair", "soon", 5, 2.5],
    ["pair", "function 2", 5, 2.5],
    ["pair", "2 iterations", 2.5, 1.25],
  ]);
});

test("a start that does not fit its problem fails only its own runs", async () => {
  const rows = await sweep({ ...halving, starts: { long: [1, 2], none: () => {}, good: [0] } });
  expect(rows.map(({ status }) => status)).toEqual(["error", "error", "solved"]);
  expect(rows[1].message).toMatch(/returned undefined/);
});

test("the built-in measure step takes the column from a parameter, and new settings take none unless used", async () => {
  const methods = [{ name: "extragradient", step: 0.01 }];
  const [row] = await sweep({ ...stored, methods, measures: ["step", "residual"] }, { workers: 1 });
  expect(row).toMatchObject({ "method.step": 0.01, step: expect.any(Number), status: "stopped" });
  const old = definePlainMethod({
    name: "old",
    defaults: { history: 1, repeats: 1, projections: 1, measures: "a" },
    start: () => (x) => x,
  });
  const given = { history: 2, repeats: 3, projections: 4 };
  expect(
    await sweep({ problems: halving.problems, methods: [{ name: old, ...given, measures: ["b", "c"] }] }),
  ).toMatchObject([{ ...given, measures: "b" }, { measures: "c" }]);
});

test.each([
  [{ measures: { n: "step" } }, /measure "n" has the name of another column/],
  [{ measures: { error: () => 1 } }, /measure "error" has the name of another column/],
  [{ stopping: { measure: "projections", below: 1 } }, /measure "projections"/],
  [{ stopping: { iteration: 1 } }, /Did you mean "iterations"/],
  [{ measures: "step" }, /measures cannot be "step"/],
  [{ starts: [[1, 2]] }, /starts cannot be an array/],
  [{ starts: {} }, /starts is empty/],
  [{ starts: { a: "zero" } }, /Did you mean "zeros"/],
  [{ starts: { a: [1, "2"] } }, /starts\["a"\]\[1\] must be a finite number/],
  [{ start: "ones" }, /either "start" or "starts"/],
  [{ repeats: 0 }, /repeats must be a whole number/],
  [{ history: "yes" }, /history must be/],
])("a sweep refuses %j before any run", async (change, message) => {
  await expect(sweep({ ...stored, ...change })).rejects.toThrow(message);
});

describe("a store", () => {
  test("holds a JSON sweep with its histories, in shards too", async () => {
    const [out, merged] = [folderWith(), folderWith()];
    const specification = { ...stored, starts: { a: [1, 2], b: "ones" }, measures: ["step"], history: true };
    const rows = [];
    for (const shard of ["1/2", "2/2"]) rows.push(...(await sweep(specification, { out, shard, workers: 1 })));
    mergeSweeps([out], merged);
    expect(readRuns(merged)).toEqual(rows);
    expect(historyOf(readRuns(merged)[1]).measures.step).toEqual([
      Number.NaN,
      ...historyOf(rows[1]).measures.step.slice(1),
    ]);
    expect(readCsv(join(merged, "runs.csv"))[1]).toMatchObject({
      start: "b",
      projections: "10",
      step: `${rows[1].step}`,
    });
  });

  test("reuses a run only under the same options, and never one with a function", async () => {
    const out = folderWith();
    await countReused(stored, out);
    expect(await countReused({ ...stored, starts: { a: Float64Array.of(1, 2) } }, out)).toBe(1);
    const methods = [{ asWritten: false }, { stopping: { iterations: 6 } }, { repeats: 1 }, { history: 9 }]
      .concat([{ measures: { D: "step" } }])
      .map((change) => ({ name: "extragradient", ...change }));
    expect(await countReused({ ...stored, methods }, out)).toBe(0);
    expect(await countReused({ ...stored, measures: { D: "residual" }, starts: { a: [1, 2] } }, out)).toBe(0);
    expect(await countReused({ ...stored, starts: { a: [1, 3], b: [1, 2] } }, out)).toBe(0);
    for (const change of [{ stopping: () => true }, { measures: { D: () => 1 } }, { starts: { a: () => [1, 2] } }]) {
      const told = [];
      await countReused({ ...stored, ...change }, out);
      expect(await countReused({ ...stored, ...change }, out, told)).toBe(0);
      expect(told).toEqual([expect.stringMatching(/never reused/)]);
    }
  });

  test("knows a problem by its shapes, weights and convex term, unless one is a function", () => {
    const digestOf = (parts) => digestOfProblem(createProblem({ H: [[1]], c: [1], ...parts }));
    const known = () =>
      [
        ...[{}, { weights: [2] }, { weights: [3] }, { g: l1Norm(1) }, { g: l1Norm(2) }],
        ...[halfSpace([1], 1), halfSpace([2], 1), productSet([{ set: halfSpace([1], 2), size: 1 }])].map((K) => ({
          K,
        })),
      ].map(digestOf);
    expect(new Set([...known(), ...known(), undefined]).size).toBe(9);
    expect([{ K: customSet(() => {}) }, { g: { prox: (v) => v } }].map(digestOf)).toEqual([undefined, undefined]);
  });
});

describe("repeats", () => {
  test("are whole runs, which the methods on one problem and start take in turns", async () => {
    const order = [];
    const noted = (name) =>
      definePlainMethod({
        name,
        start: () => (u, k) => {
          if (k === 1) order.push(`${name}${u[0]}`);
          return u.over(2);
        },
      });
    const rows = await sweep({
      ...{ problems: halving.problems, methods: [{ name: [noted("a"), noted("b")] }], starts: { near: [1], far: [2] } },
      ...{ stopping: { iterations: 2 }, repeats: 4 },
    });
    expect(rows.map(({ iterations, repeats }) => [iterations, repeats])).toEqual(new Array(4).fill([2, 4]));
    for (const timed of [order.slice(0, order.indexOf("a2")), order].map((part) => part.slice(-8).join("")))
      expect(timed).toMatch(/^((a(\d)b\3b\3a\3){2}|(b(\d)a\5a\5b\5){2})$/);
  });

  test("of a method that throws, hangs or ends its worker cost the others nothing", async () => {
    const folder = folderWith({
      "slips.ts": `import { definePlainMethod } from "lvi-lab";
        let runs = 0;
        export const late = definePlainMethod({ name: "late", start() { if (++runs > 1) throw new Error("late"); return (u) => u; } });
        export const hangs = definePlainMethod({ name: "hangs", start: ({ problem }) => () => { for (;;) problem.c.fill(1); } });
        export const exits = definePlainMethod({ name: "exits", start: () => () => process.exit() });`,
    });
    const run = (...name) =>
      sweep(
        {
          ...{ modules: [join(folder, "slips.ts")], problems: [{ generator: "murty" }], methods: [{ name }] },
          ...{ maxIterations: 200, timeLimit: 0.2, repeats: 2 },
        },
        { onWarning() {} },
      );
    const solved = { status: "solved", iterations: 174, message: "" };
    expect(await run("pu", "late", "hangs")).toMatchObject([solved, { message: "late" }, { status: "time-limit" }]);
    expect(await run("exits", "pu")).toMatchObject([{ status: "error" }, solved]);
  });
});

test("a figure draws a measure against a count, pools starts, and marks only failures", async () => {
  const specification = { ...halving, starts: { a: [8], b: [16] }, measures: ["step"], stopping: { iterations: 2 } };
  const runs = await sweep({ ...specification, history: true });
  const { data, layout } = convergenceFigure({ runs, x: "projections", y: "step", by: "start" });
  expect(data).toMatchObject([
    { name: "a", x: [1, 2], y: [4, 2] },
    { name: "b", y: [8, 4] },
  ]);
  expect(layout.yaxis.type).toBe("log");
  expect(convergenceFigure({ runs }).data.at(-1)).toMatchObject({ name: "descent", x: [0, 1, 2], y: [12, 6, 3] });
  expect(convergenceFigure({ runs: [{ ...runs[0], status: "time-limit" }] }).data[0].name).toMatch(/✕ time-limit/);
  expect(() => convergenceFigure({ runs, y: "stop" })).toThrow(/Did you mean "step"/);
  const bare = await sweep(specification);
  expect(() => convergenceFigure({ runs: bare })).toThrow(/"history": true/);
});

describe("tuning", () => {
  const specification = {
    problems: halving.problems,
    method: { name: descent, t: { min: 0.1, max: 0.75 }, stopping: { iterations: 10 } },
    starts: { a: [1], b: [2], c: [4] },
    asWritten: true,
  };

  test("makes a measure small, however far below 1, and holds out a start", async () => {
    const measures = { size: ({ x }) => x.norm() };
    const { parameters, heldOut, message } = await tune({ ...specification, measures }, { value: "size" });
    expect(parameters).toEqual({ t: 0.75 });
    expect(heldOut).toMatchObject({ instances: 1, solved: 1, gain: expect.closeTo(1024) });
    expect(message).toMatch(/stopped runs have residuals up to 3.81e-6/);
  });

  test("refuses a value that it cannot average", async () => {
    const negative = { ...specification, measures: { gap: () => -1 } };
    await expect(tune(negative, { value: "gaps" })).rejects.toThrow(/Did you mean "gap"/);
    await expect(tune(negative, { value: "gap" })).rejects.toThrow(/gap must be at least 0. It is -1/);
  });
});

test.skipIf(onWindows)("programs keep their types, and the functions of a specification get theirs", () => {
  expectProgramToCompile(`
import { murty, solve, type Status, type StoppingCondition, type StoppingRule } from "lvi-lab";
import { formatTable, historyOf, pivot, type PivotOptions, type Run, sweep, type SweepSpecification } from "lvi-lab/experiments";
import { table1, table1Layout, tune, type TuneOptions, type TuneSpecification } from "lvi-lab/experiments";
const problems = [{ generator: "murty" }];
export async function released(grid: SweepSpecification, tuning: TuneSpecification, options: TuneOptions, layout: PivotOptions, any: unknown) {
  const rules: (StoppingRule | undefined)[] = [grid.stopping, tuning.stopping].flat();
  const value: "products" | "iterations" | "seconds" | undefined = options.value;
  const column: string | undefined = layout.value;
  const counts: Record<Status, number> = { solved: 0, infeasible: 0, unbounded: 0, "not-monotone": 0, "iteration-limit": 0, "time-limit": 0, stalled: 0, diverged: 0, cancelled: 0 };
  const rows: Run[] = [...(await sweep(grid)), ...(await tune(tuning, options)).runs];
  for (const row of rows) if (row.status === "solved") counts[row.status as Status]++;
  const { status, iterations, products, seconds, residual, message } = solve(murty(), { stopping: rules[0] });
  counts[status]++;
  rows.push({ status, iterations, products, seconds, residual, message, variables: 1, constraints: 0, ran: "", method: "", instance: "", variant: "" });
  const entry: Record<string, unknown> & { name: string } = { name: "pu" };
  await sweep({ problems: [{ generator: "mine", starts: any }], methods: [entry, { name: "pu", stopping: any, measures: 3 }] });
  const lines = table1();
  counts[lines[0].status]++;
  return [value, column, formatTable(pivot(rows, layout), "csv"), table1Layout(lines, "seconds")];
}
export async function measured() {
  const grid: SweepSpecification<StoppingCondition> = {
    problems: [{ generator: "murty", starts: { own: ({ n }) => new Float64Array(n) } }],
    methods: [{ name: "pu", stopping: ({ values }) => values.D < 1, measures: { size: ({ x }) => x.norm() } }],
    starts: { a: [1], b: "zeros", c: ({ n }) => new Float64Array(n) },
    stopping: [{ iterations: 1 }, ({ iteration }) => iteration > 1],
    measures: { move: ({ x, previous }) => x.minus(previous).norm() },
  };
  const rows = await sweep(grid);
  await tune({ problems, method: { name: "pu" }, stopping: ({ iteration }) => iteration > 1 }, { value: "move" });
  const times: number[] | undefined = historyOf(rows[0])?.seconds;
  return [times, pivot(rows, { value: ["iterations", { column: "seconds", best: "none" }] })];
}`);
});
