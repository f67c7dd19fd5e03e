import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { shiftedGeometricMean, spreadOf } from "../../experiments/analysis.js";
import { accuracy, objectiveError, relativeResidual } from "../check.js";
import { Contender, type ContenderName } from "../contender.js";
import { problemsOf, type Reply, type Request, type Workload } from "../protocol.js";
import { race, speedUps } from "../race.js";
import type { Findings } from "../record.js";

const solvers: readonly ContenderName[] = ["lvi-lab", "highs", "scs-solver"];
const TIME_LIMIT = 10;
const SHIFT = 0.01;

export async function smallSuite(findings: Findings): Promise<void> {
  const batches: [string, string, Workload][] = [
    ["10,000 LCPs of size 10 to 50", "solve", { kind: "small-lcps", count: 10_000 }],
    ["A sequence of 2,000 LCPs, warm started", "sequence", { kind: "parametric", count: 2000 }],
  ];
  for (const [work, task, workload] of batches) {
    const [ours, ...peers] = await race(
      findings,
      work,
      solvers.map((name) => ({ name, task, workload })),
      3,
    );
    for (const [k, peer] of peers.entries())
      findings.figure(work, `times faster than ${solvers[k + 1]}`, speedUps(ours, peer), { atLeast: 5 });
  }
}

/** A solver that is started again whenever it has had to be ended. */
class Resilient {
  readonly name: ContenderName;
  /** Its time on each problem; the limit where its answer was not right. */
  readonly costs: number[] = [];
  wrongVerdicts = 0;
  contender: Contender | undefined;

  constructor(name: ContenderName) {
    this.name = name;
  }

  /** A quick solve is repeated after its warm-up, and the median taken. */
  async solve(request: Request): Promise<Reply | undefined> {
    const replies: Reply[] = [];
    do {
      const reply = await this.contender?.ask(request, TIME_LIMIT + 5);
      if (!reply) {
        this.contender = await Contender.start(this.name);
        return undefined;
      }
      replies.push(reply);
    } while (replies.length < 4 && replies[0].seconds < 1);
    return { ...replies[0], seconds: spreadOf(replies.slice(-3).map(({ seconds }) => seconds)).median };
  }
}

export async function marosMeszarosSuite(findings: Findings): Promise<void> {
  if (!process.env.LVI_PUBLIC_PROBLEMS) return findings.skip("Maros-Meszaros, since LVI_PUBLIC_PROBLEMS is not set");
  const folder = join(process.env.LVI_PUBLIC_PROBLEMS, "maros-meszaros");
  const references: Record<string, string>[] = parse(readFileSync(join(folder, "reference.csv")), { columns: true });
  const all = solvers.map((name) => new Resilient(name));
  for (const solver of all) {
    solver.contender = await Contender.start(solver.name);
    if (!solver.contender) findings.skip(`${solver.name}, which is not installed`);
  }
  const [ours, ...peers] = all.filter(({ contender }) => contender);
  for (const { name, expected_objective } of references) {
    const workload: Workload = { kind: "file", path: join(folder, `${name}.QPS`) };
    const [problem] = problemsOf(workload);
    for (const solver of [ours, ...peers]) {
      const reply = await solver.solve({ task: "solve", workload, options: { timeLimit: TIME_LIMIT } });
      const { answers: [answer] = [], seconds = TIME_LIMIT, peakMB } = reply ?? {};
      const [residual, objective] = answer
        ? [relativeResidual(problem, answer), objectiveError(problem, answer, Number(expected_objective))]
        : [];
      const correct = Math.max(residual ?? Infinity, objective ?? Infinity) <= accuracy && seconds <= TIME_LIMIT;
      // A near miss is a matter of tolerances, and is not held against the solver's verdict.
      if (answer?.claim === "no-solution" || (answer?.claim === "solved" && !((objective as number) <= 100 * accuracy)))
        solver.wrongVerdicts++;
      solver.costs.push(correct ? seconds : TIME_LIMIT);
      findings.run({
        work: name,
        solver: solver.name,
        seconds,
        peakMB,
        correct: Number(correct),
        of: 1,
        worstError: residual,
        objectiveError: objective,
        claim: answer?.claim ?? "no reply",
      });
    }
  }
  const work = `Maros-Meszaros, ${references.length} problems`;
  const solved = ({ costs }: Resilient): number => costs.filter((cost) => cost < TIME_LIMIT).length;
  for (const solver of [ours, ...peers]) {
    solver.contender?.stop();
    findings.figure(
      work,
      `solved by ${solver.name}`,
      [solved(solver)],
      solver === ours ? { atLeast: Math.max(0, ...peers.map(solved)) + 1 } : undefined,
    );
    findings.figure(
      work,
      `wrong verdicts by ${solver.name}`,
      [solver.wrongVerdicts],
      solver === ours ? { atMost: 0 } : undefined,
    );
  }
  for (const { name, costs } of peers) {
    findings.figure(
      work,
      `times faster than ${name}, shifted geometric mean`,
      [shiftedGeometricMean(costs, SHIFT) / shiftedGeometricMean(ours.costs, SHIFT)],
      { atLeast: 3 },
    );
    const ratios = costs.flatMap((cost, k) =>
      Math.max(cost, ours.costs[k]) < TIME_LIMIT ? [cost / ours.costs[k]] : [],
    );
    findings.figure(work, `times faster than ${name}, each problem that both solve`, ratios, undefined);
  }
}
