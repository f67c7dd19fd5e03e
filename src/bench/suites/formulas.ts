// A user's method, written as formulas, against NumPy and against the same method built in.
import { distance, norm } from "../../linalg/vector.js";
import { extragradient } from "../../methods/baselines/extragradient.js";
import { solve } from "../../solver/solve.js";
import type { Answer, Request } from "../protocol.js";
import { type Entrant, race, speedUps } from "../race.js";
import type { Findings } from "../record.js";
import { problemsOf, type Workload } from "../workloads.js";

const ROUNDS = 15;
const [OURS, BUILT_IN] = ["lvi-lab, as formulas", "lvi-lab, built in"];
const overBuiltIn = "times as long as the built-in method";

/** Makes entrants that take so many extragradient steps from zero, and must arrive where the built-in method does. */
function stepping(workload: Workload, count: number): (label: string, options?: Request["options"]) => Entrant {
  const [problem] = problemsOf(workload);
  // A hundredth of the usual step, so that no run reaches the solution early.
  const t = solve(problem, { method: extragradient, maxIterations: 1, history: true }).history.rho[1] / 100;
  const { x } = solve(problem, { method: extragradient({ step: t }), maxIterations: count, tolerance: 0 });
  return (label, options) => ({
    ...{ name: label === "NumPy" ? "numpy" : "lvi-lab", label, workload, task: "extragradient" },
    ...{ options: { t, count, ...options }, perCount: true, warmUps: 3 },
    errorOf: (_problem: unknown, answer: Answer): number => distance(x, Float64Array.from(answer.x)) / norm(x),
  });
}

async function asWritten(
  findings: Findings,
  size: string,
  workload: Workload,
  count: number,
  atMost: number,
): Promise<void> {
  const work = `The seconds of an extragradient step as written, ${size}`;
  const entrant = stepping(workload, count);
  const entrants = [entrant(BUILT_IN, { builtIn: 1, asWritten: 1 }), entrant(OURS, { asWritten: 1 })];
  const [builtIn, formulas] = await race(findings, work, entrants, ROUNDS);
  findings.figure(work, overBuiltIn, speedUps(builtIn, formulas), { atMost });
}

export async function formulasSuite(findings: Findings): Promise<void> {
  const dense = findings.some([
    { n: 10, count: 10_000, atLeast: 3, atMost: 3 },
    { n: 100, count: 5000, atLeast: 1.5, atMost: 1.5 },
    { n: 1000, count: 200, atLeast: 0.8, atMost: 1.2 },
  ]);
  for (const { n, count, atLeast } of dense) {
    const work = `An extragradient step and its residual, dense, n = ${n}`;
    const entrant = stepping({ kind: "harker-pang", n }, count);
    const [ours, numpy] = await race(findings, work, [entrant(OURS), entrant("NumPy")], ROUNDS);
    findings.figure(work, "times faster than NumPy", speedUps(ours, numpy), { atLeast });
  }
  findings.compare("A step of your own method, written as formulas, n = 10 to 1000");

  for (const { n, count, atMost } of dense)
    await asWritten(findings, `dense, n = ${n}`, { kind: "harker-pang", n }, count, atMost);
  for (const n of findings.some([10_000, 250_000]))
    await asWritten(findings, `sparse, n = ${n}`, { kind: "obstacle", n }, 5e6 / n, 1.3);

  for (const n of findings.some([8, 128, 2000])) {
    const work = `The manual's Pu, N = ${n}`;
    const workload: Workload = { kind: "murty", n, operator: "structured" };
    const entrants = [BUILT_IN, OURS].map((label): Entrant => {
      const options = { builtIn: Number(label === BUILT_IN), count: Math.ceil(1000 / n) };
      return { name: "lvi-lab", label, workload, task: "pu", options, perCount: true, warmUps: 3 };
    });
    const [builtIn, formulas] = await race(findings, work, entrants, ROUNDS);
    findings.figure(work, overBuiltIn, speedUps(builtIn, formulas), { atMost: 3 });
  }

  const entrant = stepping({ kind: "harker-pang", n: 10 }, 10_000);
  for (const label of [OURS, BUILT_IN]) {
    const work = `A whole run with one measure, n = 10, ${label === OURS ? "as formulas" : "built in"}`;
    const builtIn = Number(label === BUILT_IN);
    const entrants = [
      entrant("lvi-lab, by default", { builtIn }),
      entrant("lvi-lab, as written", { builtIn, asWritten: 1, measure: 1 }),
    ];
    const [plain, measured] = await race(findings, work, entrants, ROUNDS);
    findings.figure(work, "times as long as written as by default", speedUps(plain, measured), { atMost: 3 });
  }
}
