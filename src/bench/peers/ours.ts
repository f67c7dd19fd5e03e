import { DenseMatrix } from "../../linalg/matrix/dense.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { pu } from "../../methods/paper/pu.js";
import { createProblem } from "../../problem/input.js";
import type { Problem } from "../../problem/problem.js";
import type { Progress } from "../../solver/options.js";
import type { Result } from "../../solver/result.js";
import { solve } from "../../solver/solve.js";
import { type Answer, type Reply, type Task, timed } from "../protocol.js";

function answerOf({ x, y, status }: Result): Answer {
  const proved = status === "infeasible" || status === "unbounded" || status === "not-monotone";
  return { x, y, claim: status === "solved" ? "solved" : proved ? "no-solution" : "gave-up" };
}

/** The library remembers a matrix's monotonicity and its ordering, and a repeat must not gain from that. */
function withFreshMatrix(problem: Problem): Problem {
  const { H, n } = problem;
  if (H instanceof SparseMatrix) return { ...problem, H: new SparseMatrix(n, n, H.start, H.index.slice(), H.values) };
  return H instanceof DenseMatrix ? { ...problem, H: new DenseMatrix(n, n, (data) => data.set(H.data)) } : problem;
}

type Options = Parameters<Task>[1];

export const tasks: Readonly<Record<string, Task>> = {
  solve(problems: Problem[], { timeLimit, tolerance }: Options): Reply {
    const fresh = problems.map(withFreshMatrix);
    const options = { timeLimit, tolerance } as { timeLimit?: number; tolerance?: number };
    const [seconds, results] = timed(() => fresh.map((problem) => solve(problem, options)));
    return { seconds, answers: results.map(answerOf), count: results[0].products };
  },

  sequence(problems: Problem[]): Reply {
    const { H } = withFreshMatrix(problems[0]);
    let start: Result | undefined;
    const next = ({ c }: Problem): Result => {
      start = solve(createProblem({ H, c }), { start });
      return start;
    };
    const [seconds, results] = timed(() => problems.map(next));
    return { seconds, answers: results.map(answerOf) };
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

  product([{ H, c, n }]: Problem[], { count }: Options): Reply {
    const out = new Float64Array(n);
    const [seconds] = timed(() => {
      for (let k = 0; k < Number(count); k++) H.apply(c, out);
    });
    return { seconds, count: Number(count), answers: [{ x: out, y: [], claim: "solved" }] };
  },
};
