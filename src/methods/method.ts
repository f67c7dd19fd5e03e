import { checkKeys, InputError, refuseAsync, show } from "../input.js";
import type { TransposableOperator } from "../linalg/matrix/operator.js";
import { type ParameterValues, withDefaults } from "../parameters.js";
import type { Certificate } from "../problem/certificate.js";
import type { NonlinearProblem, Problem } from "../problem/problem.js";
import type { Tolerances } from "../problem/residual.js";
import { type FreshValues, freshValues } from "./fresh-values.js";

/**
 * What a method works with: the problem in the paper's form, Ax = b and x in K, so that u = (x, y) solves the
 * variational inequality of F(u) = (Hx + c − Aᵀy, Ax − b) on Ω = K × Rᵐ. Inequality rows have become hidden slacks
 * at the end of x. The functions need no `this`, and none but `vector` allocates.
 *
 * On a nonlinear problem its own map stands for Hx + c, and H, c, M and `lipschitz` throw an InputError when used.
 */
export interface MethodContext {
  readonly n: number;
  readonly m: number;
  /** Products with H and Hᵀ are counted. */
  readonly H: TransposableOperator;
  readonly c: Float64Array;
  readonly A: TransposableOperator;
  readonly b: Float64Array;
  /** The iterate, which a step changes in place. x and y are views of it. */
  readonly u: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** F(u) at the start of the step, free of charge because the stopping test needs it. Fx and Fy are views of it. */
  readonly Fu: Float64Array;
  readonly Fx: Float64Array;
  readonly Fy: Float64Array;
  /** out = F(v). One product. Where a nonlinear F is undefined, v is moved halfway back to the iterate until it is not. */
  F(v: Float64Array, out: Float64Array): void;
  /** The same, but it leaves v alone, and out is not finite where F is undefined. */
  tryF(v: Float64Array, out: Float64Array): void;
  /** The linear part of F, of size n + m: F(v) = Mv + F(0). */
  readonly M: TransposableOperator;
  /** Projects in place: a vector of length n onto K, or one of length n + m onto Ω. */
  project(v: Float64Array): void;
  /** An upper bound on ‖M‖, the Lipschitz constant of F. Its products are counted. */
  lipschitz(): number;
  /** A new zero vector, of length n + m unless told otherwise. For use in `start`. */
  vector(length?: number): Float64Array;
  dot(a: Float64Array, b: Float64Array): number;
  norm(a: Float64Array): number;
  distance(a: Float64Array, b: Float64Array): number;
  /** out = a + t·b. */
  addScaled(out: Float64Array, a: Float64Array, t: number, b: Float64Array): void;
  /** Adds a line to the result's warnings. */
  warn(message: string): void;
  /** Call within a long step: it ends the solve there if time is up or the caller has cancelled. */
  checkpoint(): void;
  /** Adds to the count, for products made with a copy of H. */
  countProducts(count: number): void;
  /** Solves a subproblem by the default method, within this solve's time limit. Its products are not counted. */
  solveLinear(problem: Problem, options?: SubproblemOptions): SubproblemResult;
  /** The problem as the user gave it, with no slacks. */
  readonly problem: Problem;
  /** The same problem if it is nonlinear. Each evaluation of its F is counted as a product. */
  readonly nonlinear?: NonlinearProblem;
  readonly tolerances: Tolerances;
}

export interface SubproblemOptions extends Partial<Tolerances> {
  readonly start?: { x: Float64Array; y?: Float64Array };
  readonly maxIterations?: number;
}

export interface SubproblemResult {
  readonly solved: boolean;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly residual: number;
  readonly details: Readonly<Record<string, number>>;
  readonly certificate?: Certificate;
}

/** A method's reason for not going on. A certificate becomes the status only if the driver can verify it. */
export interface Halt {
  readonly reason: string;
  readonly certificate?: Certificate;
}

/** One run of a method. It never tests for convergence, keeps time or logs: the driver does. */
export interface Stepper {
  step(): void;
  /** The step size last used, for the history. */
  rho?: number;
  /** The size of the last step's predictor residual, for the stopping rules that read it. */
  predictorResidual?: number;
  /** Set by a step that can go no further. */
  halt?: Halt;
  /** True while the method wants to go on even if u is already a solution. It delays the verdict, and never changes it. */
  refining?: boolean;
  /** Return the best iterate rather than the last, as suits a method whose residual rises and falls. */
  readonly keepBest?: boolean;
  /** The name of the method at work, if this one hands over to others. */
  delegate?: string;
  /** Figures worth reporting, such as the μ that was used. */
  readonly details?: Readonly<Record<string, number>>;
}

export interface MethodDefinition<Parameters extends object = ParameterValues> {
  readonly name: string;
  /** Every parameter with its default, which also fixes its type. An undefined default is an optional number. */
  readonly defaults?: Parameters;
  /** Throws if the parameters are out of range. */
  check?(parameters: Parameters): void;
  /** Allocates what a run needs, and returns its step. */
  start(context: MethodContext, parameters: Parameters): Stepper;
  /** The tolerances to use when the caller gives none. */
  readonly tolerances?: Tolerances;
}

/** A method with its parameters chosen, ready for `solve`. */
export interface Method {
  readonly name: string;
  readonly parameters: Readonly<ParameterValues>;
  readonly definition: MethodDefinition;
}

/** Call it with parameters, as in `pu({ tau: 1.5 })`, to get a method. */
export interface MethodFactory<Parameters extends object = ParameterValues> {
  (parameters?: Partial<Parameters>): Method;
  readonly definition: MethodDefinition;
}

/** The method that a factory makes with its defaults, or a method as it is. */
export function readMethod(given: Method | (() => Method)): Method {
  const method = typeof given === "function" ? given() : given;
  if (typeof method?.definition?.start !== "function") {
    throw new InputError(
      `method must be a name, a method such as pu(), or come from defineMethod, not ${show(given)}.`,
    );
  }
  return method;
}

export function startMethod({ name, definition, parameters }: Method, context: MethodContext): Stepper {
  const stepper = refuseAsync(definition.start(context, parameters), `start of ${name}`);
  if (typeof stepper?.step !== "function") throw new InputError(`start of ${name} must return { step() {…} }.`);
  return stepper;
}

export function takeStep(stepper: Stepper, name: string): void {
  const returned: unknown = stepper.step();
  if (returned !== undefined) refuseAsync(returned, `The step of ${name}`);
}

/** Makes a method that `solve`, sweeps and profiles treat exactly like a built-in one. */
export function defineMethod<Parameters extends object = Record<never, never>>(
  given: MethodDefinition<Parameters>,
): MethodFactory<Parameters> {
  checkKeys("key of a method", given, ["name", "defaults", "check", "start", "tolerances"]);
  const { name } = given;
  if (typeof name !== "string" || name === "") throw new InputError(`A method needs a name, not ${show(name)}.`);
  if (typeof given.start !== "function") throw new InputError(`Method ${name} needs a start function.`);
  const start = (context: MethodContext, parameters: Parameters): Stepper => {
    const fresh: FreshValues | undefined = Reflect.get(context, freshValues);
    const nested = fresh?.outermost !== definition;
    if (fresh) fresh.outermost = undefined;
    const stepper = given.start(context, parameters);
    if (nested && typeof stepper?.step === "function") fresh?.watch(context, stepper);
    return stepper;
  };
  const definition: MethodDefinition = Object.setPrototypeOf({ ...given, start }, Object.getPrototypeOf(given));
  const factory = (chosen: Partial<Parameters> = {}): Method => ({
    name,
    parameters: withDefaults(definition, chosen),
    definition,
  });
  return Object.assign(factory, { definition });
}
