import { shiftedGeometricMean } from "../../experiments/analysis.js";
import { nonlinearObstacle } from "../../generators/nonlinear/index.js";
import { nonlinearProblem } from "../../problem/nonlinear-input.js";
import type { NonlinearProblem } from "../../problem/problem.js";
import { solve } from "../../solver/solve.js";
import { type Model, modelResidual, readModels } from "../nonlinear-models.js";
import { ComplementarityPeer, type Outcome } from "../peers/complementarity.js";
import { timedWarm } from "../protocol.js";
import type { Findings } from "../record.js";

const ACCURACY = 1e-8;
const ALLOWED_FAILURES = 3;
/** Passes over all the starts, after which our times have stopped falling. The peers call the same warm models. */
const WARM_UPS = 10;
const OURS = "lvi-lab";
const BY_DIFFERENCES = "lvi-lab, no Jacobian";
const peers = [
  ["siconos", "fischer-burmeister", "Siconos's Fischer-Burmeister Newton"],
  ["siconos", "newton-min", "Siconos's Newton-min"],
  ["petsc", "vinewtonrsls", "PETSc's reduced-space Newton"],
  ["petsc", "vinewtonssls", "PETSc's semismooth Newton"],
] as const;

type Solver = (model: Model, start: number[]) => Promise<Outcome | undefined>;

interface Trial {
  readonly solved: boolean;
  /** Called solved, with a residual a hundred times too large. */
  readonly wrong: boolean;
  readonly evaluations: number;
  readonly jacobians: number;
  readonly seconds: number;
}

function ours(withJacobian: boolean): Solver {
  return async (model: Model, start: number[]): Promise<Outcome> => {
    const problemOf = ({ n, F, jacobian, lower, upper }: Model): NonlinearProblem =>
      nonlinearProblem({ n, F, lower, upper, ...(withJacobian && { jacobian }) });
    const options = { start, timeLimit: 5 };
    const counts = { evaluations: 0, jacobians: 0 };
    const counted = problemOf({
      ...model,
      F(x: Float64Array, out: Float64Array): void {
        counts.evaluations++;
        model.F(x, out);
      },
      jacobian(x: Float64Array): ReturnType<Model["jacobian"]> {
        counts.jacobians++;
        return model.jacobian(x);
      },
    });
    const { x, status } = solve(counted, options);
    const problem = problemOf(model);
    return { x, claimed: status === "solved", seconds: timedWarm(() => solve(problem, options)), ...counts };
  };
}

/** Runs from every start, and judges each answer here, alike for all solvers. */
async function trialsOf(models: readonly Model[], solver: Solver): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const model of models) {
    for (const start of model.starts) {
      const outcome = await solver(model, start);
      const residual = outcome ? modelResidual(model, outcome.x) : Infinity;
      const wrong = outcome?.claimed === true && !(residual <= 100 * ACCURACY);
      const { evaluations = 0, jacobians = 0, seconds = 0 } = outcome ?? {};
      trials.push({ solved: residual <= ACCURACY, wrong, evaluations, jacobians, seconds });
    }
  }
  return trials;
}

async function peerTrials(
  models: readonly Model[],
  library: "siconos" | "petsc",
  name: string,
): Promise<Trial[] | undefined> {
  let peer = await ComplementarityPeer.start(library, name);
  if (!peer) return undefined;
  const trials = await trialsOf(models, async (model, start) => {
    const outcome = await peer?.solve(model, start);
    if (!outcome) peer = await ComplementarityPeer.start(library, name);
    return outcome;
  });
  peer?.stop();
  return trials;
}

async function publishedModels(findings: Findings, folder: string): Promise<void> {
  const models = findings.some(readModels(folder), 3);
  const entrants = new Map([[BY_DIFFERENCES, await trialsOf(models, ours(false))]]);
  for (let pass = 0; pass < (findings.quick ? 1 : WARM_UPS); pass++) await trialsOf(models, ours(true));
  const own = await trialsOf(models, ours(true));
  entrants.set(OURS, own);
  for (const [library, name, label] of peers) {
    const trials = await peerTrials(models, library, name);
    if (trials) entrants.set(label, trials);
    else findings.skip(`${library}, which is not installed`);
  }
  const work = `${own.length} starts of ${models.length} nonlinear models`;
  const count = (trials: Trial[], what: "solved" | "wrong"): number => trials.filter((trial) => trial[what]).length;
  const enough = own.length - ALLOWED_FAILURES;
  const mostByPeer = Math.max(...[...entrants.values()].slice(2).map((trials) => count(trials, "solved")));
  for (const [name, trials] of entrants) {
    const seconds = trials.reduce((sum, trial) => sum + trial.seconds, 0);
    findings.run({ work, solver: name, seconds, correct: count(trials, "solved"), of: trials.length });
    const isOurs = name === OURS || name === BY_DIFFERENCES;
    const atLeast = name === OURS ? Math.max(enough, mostByPeer + 1) : enough;
    findings.figure(work, `solved by ${name}`, [count(trials, "solved")], isOurs ? { atLeast } : undefined);
    findings.figure(
      work,
      `called solved wrongly by ${name}`,
      [count(trials, "wrong")],
      isOurs ? { atMost: 0 } : undefined,
    );
    if (isOurs)
      findings.figure(work, `most seconds of ${name}`, [Math.max(...trials.map((trial) => trial.seconds))], {
        atMost: 5,
      });
    for (const cost of isOurs ? [] : (["evaluations", "jacobians"] as const)) {
      const ratios = trials.flatMap((trial, k) => (trial.solved && own[k].solved ? [trial[cost] / own[k][cost]] : []));
      if (ratios.length > 0)
        findings.figure(
          work,
          `${cost} of ${name} over ours, where both solve`,
          [shiftedGeometricMean(ratios)],
          undefined,
        );
    }
  }
  entrants.delete(BY_DIFFERENCES);
  const perStart = [...entrants].flatMap(([solver, trials]) =>
    trials.map(({ seconds, solved }, k) => ({ work: String(k), solver, seconds, correct: Number(solved), of: 1 })),
  );
  findings.compare(work, perStart);
  const against = findings.classes.at(-1);
  if (against)
    findings.figure(work, `times faster than ${against.peer}, by the median`, [Number(against.timesFaster)], {
      atLeast: 0.3,
    });
}

/** It measures this process's memory, so it goes before any other suite that solves here. */
export async function nonlinearObstacleSuite(findings: Findings): Promise<void> {
  if (findings.quick) return;
  const work = "Nonlinear obstacle problem, 100,000 variables";
  let peak = 0;
  // A solve reads its signal all through a factorisation, which is when memory peaks.
  const signal = {
    get aborted(): boolean {
      peak = Math.max(peak, process.memoryUsage.rss());
      return false;
    },
  };
  const { status, error = Infinity, seconds } = solve(nonlinearObstacle({ grid: 317 }), { signal, timeLimit: 90 });
  findings.figure(work, "seconds", [status === "solved" && error < 1e-4 ? seconds : Infinity], { atMost: 60 });
  findings.figure(work, "peak MB", [peak / 1e6], { atMost: 2000 });
}

export async function nonlinearSuite(findings: Findings): Promise<void> {
  const folder = process.env.LVI_PUBLIC_PROBLEMS;
  if (folder) await publishedModels(findings, folder);
  else findings.skip("Published nonlinear models, since LVI_PUBLIC_PROBLEMS is not set");
}
