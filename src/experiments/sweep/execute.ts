import { createContext, Script } from "node:vm";
import { readProblem } from "../../io/read.js";
import type { MethodFactory } from "../../methods/method.js";
import type { ParameterValues } from "../../parameters.js";
import type { AnyProblem } from "../../problem/problem.js";
import type { SolveOptions } from "../../solver/options.js";
import { solve } from "../../solver/solve.js";
import { problemIn } from "../problem-module.js";
import type { UserModule } from "../user-module.js";
import type { Catalogue, Family } from "./catalogue.js";
import { digestOfProblem } from "./fingerprint.js";
import type { Outcome } from "./run.js";

/** What is needed to do one run. It can go to a worker if its method and family are names. */
export interface Task {
  readonly problem:
    | { readonly file: string; readonly name: string; readonly module?: UserModule }
    | { readonly generator: string | Family; readonly parameters: ParameterValues; readonly builtIn: boolean };
  readonly problemKey: string;
  readonly method: string | MethodFactory;
  readonly parameters: ParameterValues;
  readonly options: SolveOptions & { readonly timeLimit: number };
  /** A stored outcome, which stands if the problem comes out as it did then. */
  readonly stored?: Outcome;
}

/** An outcome, and whether it is the stored one. `unidentified` says that the problem is one that has no digest. */
export interface Executed extends Outcome {
  readonly reused?: boolean;
  readonly unidentified?: boolean;
}

/** Whether the library's code and the parameters fix the problem. Any other may read what the sweep knows nothing of. */
export function isBuiltIn(source: Task["problem"]): boolean {
  return "builtIn" in source && source.builtIn;
}

interface Built {
  readonly key: string;
  readonly problem: AnyProblem;
  readonly warnings: string[];
  readonly digest: string | undefined;
}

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
  // Taken off at once, so that the sandbox keeps no problem alive however the action ends.
  sandbox.action = (): T => {
    sandbox.action = undefined;
    return action();
  };
  return callAction.runInContext(sandbox, { timeout: toTimeout(seconds), displayErrors: false });
}

function isTimeout(error: unknown): boolean {
  return (error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
}

/** Does runs one after another. */
export class Executor {
  private readonly catalogue: Catalogue;
  /** Neighbouring runs mostly share their problem. */
  private latest: Built | undefined;

  constructor(catalogue: Catalogue) {
    this.catalogue = catalogue;
  }

  private make(source: Task["problem"], warnings: string[]): AnyProblem {
    if ("file" in source) {
      if (source.module) return problemIn(source.module, source.name);
      const onWarning = (message: string): unknown => warnings.push(message.replace(source.file, () => source.name));
      return readProblem(source.file, { onWarning });
    }
    const { generator, parameters } = source;
    return (typeof generator === "string" ? this.catalogue.generators.named(generator).factory : generator)(parameters);
  }

  private problemOf({ problem: source, problemKey: key }: Task, warnings: string[]): Built {
    if (this.latest?.key === key) warnings.push(...this.latest.warnings);
    else {
      this.latest = undefined;
      const problem = this.make(source, warnings);
      this.latest = { key, problem, warnings, digest: isBuiltIn(source) ? undefined : digestOfProblem(problem) };
    }
    return this.latest;
  }

  private attempt(task: Task, readerWarnings: string[], signal?: AbortSignal): Executed {
    const { options, method: named, parameters } = task;
    const began = performance.now();
    let built: string | undefined;
    try {
      const method = (typeof named === "string" ? this.catalogue.methods.named(named).factory : named)(parameters);
      const { problem, digest } = within(options.timeLimit + GENERATION_GRACE, () =>
        this.problemOf(task, readerWarnings),
      );
      built = digest;
      if (built !== undefined && built === task.stored?.built) return { ...task.stored, reused: true };
      const result = within(options.timeLimit + GRACE, () => solve(problem, { ...options, method, signal }));
      const { status, iterations, products, seconds, residual, error, objective, stoppedEarly, warnings } = result;
      const cells = {
        ...{ status, iterations, products, seconds, residual, error, objective, stoppedEarly },
        ...{ variables: problem.n, constraints: problem.m, ran: result.method },
        message: [...(status === "solved" ? [] : [result.message]), ...warnings].join(" "),
      };
      return { cells, built, unidentified: built === undefined && !isBuiltIn(task.problem) };
    } catch (error) {
      // A run that was cut off may have left the problem changed.
      if (isTimeout(error)) this.latest = undefined;
      const seconds = (performance.now() - began) / 1000;
      if (!isTimeout(error)) {
        return { cells: { status: "error", seconds, message: String((error as Error)?.message ?? error) }, built };
      }
      const message = `It did not return within the limit of ${options.timeLimit} s, and was stopped.`;
      return { cells: { status: "time-limit", seconds, message }, built };
    }
  }

  /** Does one run. Whatever happens, the answer is a row. */
  execute(task: Task, signal?: AbortSignal): Executed {
    const warnings: string[] = [];
    const done = this.attempt(task, warnings, signal);
    if (done.reused) return done;
    const cells = Object.fromEntries(Object.entries(done.cells).filter(([, cell]) => cell !== undefined));
    if (warnings.length === 0) return { ...done, cells };
    return { ...done, cells: { ...cells, message: [cells.message, ...warnings].join(" ").trim() }, warnings };
  }
}
