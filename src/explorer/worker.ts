import type { Problem } from "../problem/problem.js";
import { methodNamed } from "../solver/registry.js";
import { solve } from "../solver/solve.js";
import { families } from "./families.js";

export interface Job {
  readonly family: string;
  readonly n: number;
  readonly start: string;
  readonly method: string;
  readonly parameters: Readonly<Record<string, number>>;
}

export interface Curve {
  readonly iterations: number[];
  readonly products: number[];
  readonly residual: number[];
}

/** How a job ended, or how far it has come. */
export interface Outcome {
  /** A result's status, "running", or "error" if the method refuses the problem. */
  readonly status: string;
  readonly message?: string;
  readonly iterations: number;
  readonly products: number;
  readonly residual: number;
  readonly error?: number;
  readonly curve: Curve;
}

export interface Request {
  readonly job: Job;
  readonly timeLimit: number;
}

export const tolerance: number = 1e-6;
/** Enough for the slowest run of Table 1. */
export const maxIterations: number = 200_000;

/** The curve keeps an iterate whenever the count has grown by this factor, so it is true on a logarithmic axis. */
const GROWTH = 1.01;
const REPORT_SECONDS = 0.1;

let last: { key: string; problem: Problem } | undefined;

function problemOf({ family, n }: Job): Problem {
  const key = `${family} ${n}`;
  if (last?.key !== key) last = { key, problem: families[family].generate(families[family].parameters(n)) };
  return last.problem;
}

export function refusal(message: string): Outcome {
  const curve = { iterations: [], products: [], residual: [] };
  return { status: "error", message, iterations: 0, products: 0, residual: Number.NaN, curve };
}

function run({ job, timeLimit }: Request, report: (outcome: Outcome) => void): Outcome {
  const curve: Curve = { iterations: [], products: [], residual: [] };
  const keep = (iterations: number, products: number, residual: number): void => {
    curve.iterations.push(iterations);
    curve.products.push(products);
    curve.residual.push(residual);
  };
  let [nextKept, nextReport] = [0, REPORT_SECONDS];
  try {
    const { status, message, iterations, products, residual, error } = solve(problemOf(job), {
      ...{ method: methodNamed(job.method)(job.parameters), start: job.start as "zeros" | "ones" },
      ...{ tolerance, maxIterations, timeLimit },
      onProgress({ iteration, products, residual, seconds }): void {
        if (iteration >= nextKept) {
          keep(iteration, products, residual);
          nextKept = iteration * GROWTH;
        }
        if (seconds < nextReport) return;
        nextReport = seconds + REPORT_SECONDS;
        report({ status: "running", iterations: iteration, products, residual, curve });
      },
    });
    keep(iterations, products, residual);
    return { status, message, iterations, products, residual, error, curve };
  } catch (error) {
    return refusal((error as Error).message);
  }
}

/** Answers each request with its outcome, after reports on the way if it is long. */
export function serve(): void {
  const send = (outcome: Outcome): void => postMessage(outcome);
  addEventListener("message", ({ data }: MessageEvent<Request>) => send(run(data, send)));
}
