import { extragradient, polyhedron, project, semidefiniteCone } from "../../index.js";
import { DenseMatrix } from "../../linalg/matrix/dense.js";
import type { Operator } from "../../linalg/matrix/operator.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { pu } from "../../methods/paper/pu.js";
import { createProblem } from "../../problem/input.js";
import type { Problem } from "../../problem/problem.js";
import type { StepState } from "../../solver/measures.js";
import type { Progress } from "../../solver/options.js";
import type { MeasuredResult, Result } from "../../solver/result.js";
import { solve } from "../../solver/solve.js";
import { type Answer, byRows, type Reply, type Task, timed } from "../protocol.js";
import { myExtragradient, myPu } from "./formulas.js";

function answerOf({ x, y, status }: Result | MeasuredResult): Answer {
  const proved = status === "infeasible" || status === "unbounded" || status === "not-monotone";
  return { x, y, claim: status === "solved" ? "solved" : proved ? "no-solution" : "gave-up" };
}

function copyOf<M extends Operator>(M: M): M | SparseMatrix | DenseMatrix {
  if (M instanceof SparseMatrix) return new SparseMatrix(M.rows, M.columns, M.start, M.index.slice(), M.values);
  return M instanceof DenseMatrix ? new DenseMatrix(M.rows, M.columns, (data) => data.set(M.data)) : M;
}

/** The library remembers facts about a matrix, such as its monotonicity, and a repeat must not gain from that. */
function withFreshMatrices(problem: Problem): Problem {
  return { ...problem, H: copyOf(problem.H), A: copyOf(problem.A) };
}

type Options = Parameters<Task>[1];

export const tasks: Readonly<Record<string, Task>> = {
  solve(problems: Problem[], { timeLimit, tolerance }: Options): Reply {
    const fresh = problems.map(withFreshMatrices);
    const options = { timeLimit, tolerance } as { timeLimit?: number; tolerance?: number };
    const [seconds, results] = timed(() => fresh.map((problem) => solve(problem, options)));
    return { seconds, answers: results.map(answerOf), count: results[0].products };
  },

  sequence(problems: Problem[]): Reply {
    const H = copyOf(problems[0].H);
    let start: Result | undefined;
    const next = ({ c }: Problem): Result => {
      start = solve(createProblem({ H, c }), { start });
      return start;
    };
    const [seconds, results] = timed(() => problems.map(next));
    return { seconds, answers: results.map(answerOf) };
  },

  /** Making the set is timed, as is DAQP's set-up. */
  project(problems: Problem[]): Reply {
    const [A, rowUpper] = [copyOf(problems[0].A), problems[0].rowUpper];
    const points = problems.map(({ c }) => c.map((value) => -value));
    const [seconds, projected] = timed(() => {
      const set = polyhedron({ A, rowUpper });
      return points.map((v) => project(set, v));
    });
    return { seconds, answers: projected.map((x) => ({ x, y: [], claim: "solved" })) };
  },

  eigen([{ H }]: Problem[]): Reply {
    const entries = byRows(H);
    const [seconds, x] = timed(() => project(semidefiniteCone(), entries));
    return { seconds, answers: [{ x, y: [], claim: "solved" }] };
  },

  /** The time of the steps alone, from the first iterate to the last, as the peers' loops are given μ. */
  steps([problem]: Problem[], { maxIterations = 1e6 }: Options): Reply {
    let [first, last] = [0, 0];
    const onProgress = ({ iteration, seconds }: Progress): void => {
      if (iteration === 0) first = seconds;
      last = seconds;
    };
    const result = solve(problem, { method: pu(), maxIterations: Number(maxIterations), onProgress });
    return { seconds: last - first, count: result.iterations, answers: [answerOf(result)] };
  },

  /** The time of the whole run or, as written and with no measure, the `seconds` that it reports. */
  extragradient([problem]: Problem[], { t, count, builtIn, asWritten, measure }: Options): Reply {
    const options = {
      method: builtIn ? extragradient({ step: Number(t) }) : myExtragradient({ t: Number(t) }),
      start: project(problem.K, new Float64Array(problem.n)),
      ...{ maxIterations: Number(count), tolerance: 0, asWritten: asWritten ? true : undefined },
      measures: measure ? { move: ({ x, previous }: StepState): number => x.minus(previous).norm() } : undefined,
    };
    const [whole, result] = timed(() => solve(problem, options));
    const seconds = asWritten && !measure ? result.seconds : whole;
    return { seconds, count: result.iterations, answers: [answerOf(result)] };
  },

  /** `count` whole solves. */
  pu([problem]: Problem[], { count, builtIn }: Options): Reply {
    const [length, method] = [Number(count), builtIn ? pu() : myPu()];
    const [seconds, [result]] = timed(() => Array.from({ length }, () => solve(problem, { method })));
    return { seconds, count: length, answers: [answerOf(result)] };
  },

  product([{ H, c, n }]: Problem[], { count }: Options): Reply {
    const out = new Float64Array(n);
    const [seconds] = timed(() => {
      for (let k = 0; k < Number(count); k++) H.apply(c, out);
    });
    return { seconds, count: Number(count), answers: [{ x: out, y: [], claim: "solved" }] };
  },
};
