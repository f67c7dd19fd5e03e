import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkCertificate, solve } from "../index.js";
import { readProblem } from "../io/index.js";
import { publicProblems, readCsv } from "../testing/support.js";

const references = (set: string) =>
  publicProblems ? readCsv(join(publicProblems, set, "reference.csv")) : [{ name: set }];
const read = (...path: string[]) => readProblem(join(publicProblems, ...path), { onWarning() {} });

function expectOptimum(path: string[], expected: string, accuracy = 1e-6, method = "auto") {
  const { status, objective = Number.NaN } = solve(read(...path), { method });
  expect(status).toBe("solved");
  expect(Math.abs(objective - Number(expected))).toBeLessThanOrEqual(
    accuracy * Math.max(1, Math.abs(Number(expected))),
  );
}

describe.skipIf(!publicProblems)("public problems, with default options (needs LVI_PUBLIC_PROBLEMS)", () => {
  test.each(references("maros-meszaros"))("Maros-Meszaros $name", ({ name, expected_objective }) => {
    expectOptimum(["maros-meszaros", `${name}.QPS`], expected_objective);
  });

  test.each([
    "mat/CVXQP1_S.mat",
    "mat/DUALC1.mat",
    "mat/HS118.mat",
    "mat/HS21.mat",
    "mat/QAFIRO.mat",
    "sif/HS21.SIF",
    "sif/QAFIRO.SIF",
    "sif/QPTEST.SIF",
  ])("Maros-Meszaros %s", (file) => {
    const reference = references("maros-meszaros").find(({ name }) => file.includes(`/${name}.`));
    expectOptimum(["maros-meszaros", file], reference?.expected_objective as string);
  });

  test.each(references("netlib"))("Netlib $name", ({ file, status, highs_objective }) => {
    if (status === "optimal") return expectOptimum(["netlib", file], highs_objective);
    const problem = read("netlib", file);
    const result = solve(problem);
    expect(result.status).toBe("infeasible");
    expect(checkCertificate(problem, result.certificate as never)).toBe(true);
  });

  // The benchmarks run the rest of this set.
  const quick = /^(hard|agg|etamacro|finnis|greenbea|perold|pilot4|pilotnov|ship12s|sambal|sched_50_50_.*)$/;
  test.each(references("hard").filter(({ name }) => quick.test(name)))("hard: $name", ({ file, kind, objective }) => {
    expectOptimum(["hard", file], objective, kind === "cone" ? 1e-5 : 1e-6, "interior-point");
  });

  test.each(references("sdplib"))("SDPLIB $name", ({ name, status, objective }) => {
    const path = ["sdplib", `${name}.dat-s.gz`];
    if (status === "solved") return expectOptimum(path, objective, 1e-5);
    const problem = read(...path);
    const result = solve(problem);
    expect(result.status).toBe(status);
    expect(checkCertificate(problem, result.certificate as never)).toBe(true);
  });

  test.each(references("lcp"))("LCP $name", ({ name, monotone, solvable }) => {
    const { M, q, lower, upper } = JSON.parse(readFileSync(join(publicProblems, "lcp", `${name}.json`), "utf8"));
    const { status, x, warnings } = solve(read("lcp", `${name}.json`));
    expect(warnings.some((warning) => /not monotone/.test(warning))).toBe(monotone === "no");
    expect(status).toBe(solvable === "yes" ? "solved" : "unbounded");
    const errors = q.map((value, i) => {
      const F = M[i].reduce((sum, entry, j) => sum + entry * x[j], value);
      return Math.abs(x[i] - Math.min(Math.max(x[i] - F, lower ? (lower[i] ?? -Infinity) : 0), upper?.[i] ?? Infinity));
    });
    if (status === "solved") expect(Math.max(...errors)).toBeLessThanOrEqual(1e-8 * Math.max(1, ...q.map(Math.abs)));
  });
});
