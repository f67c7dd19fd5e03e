import { createContext, Script } from "node:vm";
import type { ProblemGenerator } from "../../generators/generator.js";
import { readProblem } from "../../io/read.js";
import type { MethodFactory } from "../../methods/method.js";
import type { ParameterValues } from "../../parameters.js";
import type { Problem } from "../../problem/problem.js";
import type { SolveOptions } from "../../solver/options.js";
import { solve } from "../../solver/solve.js";
import type { Row } from "../tables/cells.js";
import type { Catalogue } from "./catalogue.js";

/** What is needed to do one run. It can go to a worker if its method and family are names. */
export interface Task {
  readonly problem:
    | { readonly file: string }
    | { readonly generator: string | ProblemGenerator; readonly parameters: ParameterValues };
  readonly problemKey: string;
  readonly method: string | MethodFactory;
  readonly parameters: ParameterValues;
  readonly options: SolveOptions & { readonly timeLimit: number };
}

export const outcomeColumns: readonly string[] = [
  ...["status", "iterations", "products", "seconds", "residual", "error", "objective"],
  ...["variables", "constraints", "ran", "stoppedEarly", "message"],
];

/** Seconds beyond the time limit: for a run to stop by itself, and for its problem to be made. */
const GRACE = 0.5;
const GENERATION_GRACE = 10;

/** The longest that `execute` can take, unless native code hangs. */
export function longestSeconds({ options }: Task): number {
  return 2 * options.timeLimit + GRACE + GENERATION_GRACE;
}

export function isPortable({ problem, method }: Task): boolean {
  return typeof method === "string" && ("file" in problem || typeof problem.generator === "string");
}

/** Timers hold a 32-bit count of milliseconds. */
export function toTimeout(seconds: number): number {
  return Math.min(Math.ceil(1000 * seconds), 2 ** 31 - 1);
}

const sandbox = createContext({});
const callAction = new Script("action()");

/** A script's timeout is the one way to break into a loop that never returns. */
function within<T>(seconds: number, action: () => T): T {
  sandbox.action = action;
  return callAction.runInContext(sandbox, { timeout: toTimeout(seconds), displayErrors: false });
}

/** Neighbouring runs mostly share their problem. */
let latest: { key: string; problem: Problem } | undefined;

function problemOf({ problem: source, problemKey: key }: Task, catalogue: Catalogue): Problem {
  if (latest?.key === key) return latest.problem;
  latest = undefined;
  if ("file" in source) latest = { key, problem: readProblem(source.file, { onWarning: (): void => {} }) };
  else {
    const generator =
      typeof source.generator === "string" ? catalogue.generators.named(source.generator).factory : source.generator;
    latest = { key, problem: generator(source.parameters) };
  }
  return latest.problem;
}

/** Does one run. Whatever happens, the answer is a row. */
export function execute(task: Task, catalogue: Catalogue): Row {
  const { options } = task;
  const began = performance.now();
  try {
    const method = (typeof task.method === "string" ? catalogue.methods.named(task.method).factory : task.method)(
      task.parameters,
    );
    const problem = within(options.timeLimit + GENERATION_GRACE, () => problemOf(task, catalogue));
    const result = within(options.timeLimit + GRACE, () => solve(problem, { ...options, method }));
    const { status, iterations, products, seconds, residual, error, objective, stoppedEarly, warnings } = result;
    return {
      ...{ status, iterations, products, seconds, residual, error, objective, stoppedEarly },
      ...{ variables: problem.n, constraints: problem.m, ran: result.method },
      message: [...(status === "solved" ? [] : [result.message]), ...warnings].join(" "),
    };
  } catch (error) {
    const seconds = (performance.now() - began) / 1000;
    if ((error as NodeJS.ErrnoException)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      return { status: "error", seconds, message: String((error as Error)?.message ?? error) };
    }
    return {
      status: "time-limit",
      seconds,
      message: `It did not return within the limit of ${options.timeLimit} s, and was stopped.`,
    };
  }
}
