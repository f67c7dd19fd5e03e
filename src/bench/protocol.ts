import { harkerPang, murty, obstacle } from "../generators/index.js";
import { readProblem } from "../io/read.js";
import { DenseMatrix } from "../linalg/matrix/dense.js";
import { seededRandom } from "../linalg/random.js";
import { createProblem } from "../problem/input.js";
import type { Problem } from "../problem/problem.js";
import { type NonMonotoneKind, nonMonotone } from "./non-monotone.js";

/** Problems are named rather than sent, and every process makes the same ones from the name. */
export type Workload =
  | { readonly kind: "file"; readonly path: string }
  | { readonly kind: "murty"; readonly n: number; readonly operator: "dense" | "structured" }
  | { readonly kind: "harker-pang" | "obstacle" | "full-matrix"; readonly n: number }
  | { readonly kind: NonMonotoneKind; readonly n: number; readonly seed: number }
  | { readonly kind: "small-lcps" | "parametric"; readonly count: number };

/** One timed piece of work. `task` names a function of the contender. */
export interface Request {
  readonly task: string;
  readonly workload: Workload;
  readonly options?: Readonly<Record<string, number | string>>;
}

export interface Answer {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** The solver's own verdict, which is never taken on trust. */
  readonly claim: "solved" | "no-solution" | "gave-up";
}

export interface Reply {
  readonly seconds: number;
  readonly answers: Answer[];
  /** Steps or products done, where the time is to be divided by them. */
  readonly count?: number;
  readonly peakMB?: number;
  /** Resident memory beyond what the process had before its first problem. */
  readonly grownMB?: number;
}

export type Task = (problems: Problem[], options: NonNullable<Request["options"]>) => Reply;

/** Symmetric, so that it is also a quadratic program, which is the form that HiGHS and SCS are built for. */
function symmetricLcp(n: number, seed: number): Problem {
  const { H, c } = harkerPang({ n, seed }) as Problem & { H: DenseMatrix };
  return createProblem({ H: DenseMatrix.from(n, n, (i, j) => (H.get(i, j) + H.get(j, i)) / 2), c });
}

export function problemsOf(workload: Workload): Problem[] {
  switch (workload.kind) {
    case "file":
      return [readProblem(workload.path, { onWarning: (): void => {} })];
    case "murty":
      return [murty({ n: workload.n, operator: workload.operator })];
    case "harker-pang":
      return [harkerPang({ n: workload.n })];
    case "obstacle":
      return [obstacle({ grid: Math.round(Math.sqrt(workload.n)) })];
    case "full-matrix": {
      const { uniform } = seededRandom(1);
      const H = DenseMatrix.from(workload.n, workload.n, () => uniform(0.5, 1.5));
      return [createProblem({ H, c: Array.from({ length: workload.n }, () => uniform(0.5, 1.5)) })];
    }
    case "small-lcps":
      return Array.from({ length: workload.count }, (_, k) => symmetricLcp(10 + (k % 41), k));
    case "parametric": {
      const [{ H, c }, { c: other }] = [symmetricLcp(50, 1), symmetricLcp(50, 2)];
      const along = (t: number): Float64Array => c.map((value, j) => Math.cos(t) * value + Math.sin(t) * other[j]);
      return Array.from({ length: workload.count }, (_, k) =>
        createProblem({ H, c: along((2 * Math.PI * k) / workload.count) }),
      );
    }
    default:
      return [nonMonotone[workload.kind](workload.n, seededRandom(workload.seed))];
  }
}

export function timed<T>(action: () => T): [seconds: number, value: T] {
  const began = performance.now();
  const value = action();
  return [(performance.now() - began) / 1000, value];
}
