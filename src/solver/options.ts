import { checkInteger, checkKeys, checkNumber, InputError, show, unknownName } from "../input.js";
import type { VectorInput } from "../linalg/matrix/input.js";
import { type Method, readMethod } from "../methods/method.js";
import { readPoint } from "../problem/input.js";
import type { Constraints } from "../problem/problem.js";
import type { Tolerances } from "../problem/residual.js";
import type { HistoryOptions } from "./history.js";
import { methodNamed } from "./registry.js";
import { type StoppingRule, stoppingRules } from "./stopping.js";

/** The state at one iterate. The object and its vectors are reused: copy what you keep. */
export interface Progress {
  readonly iteration: number;
  readonly residual: number;
  readonly rho: number;
  readonly products: number;
  readonly seconds: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export interface SolveOptions {
  /** A method such as `pu({ tau: 1.5 })`, or a name for one with its defaults. The default is "auto". */
  method?: Method | (() => Method) | string;
  /** The bound on ‖e‖₂. If given, it is in the units of the data, and given alone it is the whole test. */
  tolerance?: number;
  /** Forgives, in each entry of F and of Ax, this fraction of its terms. Given alone, it is the ε of the default verdict. */
  relativeTolerance?: number;
  stopping?: StoppingRule;
  /** "ones" sets y too. An earlier result serves as a warm start. x is first projected onto K. The default is a nonlinear problem's own start, or "zeros". */
  start?: "zeros" | "ones" | VectorInput | { x: VectorInput; y?: VectorInput };
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** An AbortSignal, or anything with `aborted`. `solve` is synchronous, so timers cannot set it meanwhile. */
  signal?: { readonly aborted: boolean };
  /** Called at every iterate, the start included. Return false to cancel. */
  onProgress?: (progress: Progress) => unknown;
  /** true keeps up to 10,000 rows, and a number up to that many. `{ iterates: true }` keeps x and y too. */
  history?: boolean | number | HistoryOptions;
}

/** The options, checked and with every default filled in. */
export interface Settings extends Tolerances, Pick<SolveOptions, "signal" | "onProgress"> {
  readonly method: Method;
  readonly stopping: StoppingRule;
  readonly maxIterations: number;
  readonly timeLimit: number;
}

const optionKeys: readonly (keyof SolveOptions)[] = [
  "method",
  "tolerance",
  "relativeTolerance",
  "stopping",
  "start",
  "maxIterations",
  "timeLimit",
  "signal",
  "onProgress",
  "history",
];

const paperTolerances: Tolerances = { tolerance: 1e-6, relativeTolerance: 0 };

function checkTolerance(name: string, value: number, below: number): number {
  const expected = below === Infinity ? "a finite number, at least 0" : `at least 0 and below ${below}`;
  return checkNumber(name, value, expected, (v) => v >= 0 && v < below);
}

export function readSettings(options: SolveOptions): Settings {
  checkKeys("option", options, optionKeys);
  const { stopping = "natural", maxIterations = 1_000_000, timeLimit = Infinity } = options;
  const { signal, onProgress, method: chosen = "auto" } = options;
  const method = readMethod(typeof chosen === "string" ? methodNamed(chosen) : chosen);
  const defaults = method.definition.tolerances ?? paperTolerances;
  const { tolerance = defaults.tolerance } = options;
  const { relativeTolerance = options.tolerance === undefined ? defaults.relativeTolerance : 0 } = options;
  if (!stoppingRules.includes(stopping)) throw unknownName("stopping rule", String(stopping), stoppingRules);
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new InputError(`onProgress must be a function, not ${show(onProgress)}.`);
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw new InputError(`signal must be an AbortSignal, or have a boolean "aborted", not ${show(signal)}.`);
  }
  return {
    method,
    tolerance: checkTolerance("tolerance", tolerance, Infinity),
    relativeTolerance: checkTolerance("relativeTolerance", relativeTolerance, 1),
    ownUnits: options.tolerance === undefined && defaults.ownUnits === true,
    stopping,
    maxIterations: maxIterations === Infinity ? Infinity : checkInteger("maxIterations", maxIterations, 0),
    timeLimit: checkNumber("timeLimit", timeLimit, "a number of seconds, at least 0", (seconds) => seconds >= 0),
    signal,
    onProgress,
  };
}

/** Refuses anything but the name of a start point, or undefined for the default. */
export function checkStartName(start: unknown): void {
  const names = ["zeros", "ones"];
  if (start !== undefined && !names.includes(start as string)) throw unknownName("start", String(start), names);
}

/** Writes the start point into x and y, which hold zeros. */
export function writeStart(problem: Constraints, start: SolveOptions["start"], x: Float64Array, y: Float64Array): void {
  if (typeof start !== "object" || start === null) {
    checkStartName(start);
    if (start === "ones") for (const part of [x, y]) part.fill(1);
    return;
  }
  const point = readPoint("x" in start ? start : { x: start }, "start", problem);
  x.set(point.x);
  if (point.y) y.set(point.y);
}
