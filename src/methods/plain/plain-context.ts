import { InputError, show } from "../../input.js";
import { type MatrixInput, toOperator, type VectorInput } from "../../linalg/matrix/input.js";
import { toExplicit } from "../../linalg/matrix/matrix.js";
import { sameEntries } from "../../linalg/vector.js";
import { type Method, type MethodContext, readMethod, type Stepper, startMethod } from "../method.js";
import { identity, type LinearMap, mapOf } from "./linear-map.js";
import { asVector, Vector } from "./vector.js";

/** From an iterate u = (x, y) to the next. */
export type PlainStep = (u: Vector) => VectorInput;

/** What a method may tell the driver beside its iterate. */
export type Report = Pick<Stepper, "rho" | "predictorResidual" | "details" | "halt">;

/**
 * The problem as formulas use it: in the paper's form, as in MethodContext, but with functions that return new vectors.
 * F, f and H cost a product, except at the iterate, where the driver has already made it.
 */
export interface PlainContext extends Pick<MethodContext, "n" | "m" | "lipschitz" | "warn" | "checkpoint" | "problem"> {
  /** F(u) = (f(x) − Aᵀy, Ax − b). */
  F(u: VectorInput): Vector;
  /** Hx + c, or the map of a nonlinear problem. */
  f(x: VectorInput): Vector;
  /** The projection of an x onto K, or of a u onto K × Rᵐ. */
  P(v: VectorInput): Vector;
  readonly H: LinearMap;
  readonly c: Vector;
  readonly A: LinearMap;
  readonly b: Vector;
  /** The linear part of F. */
  readonly M: LinearMap;
  /** The identity, of any size. */
  readonly I: LinearMap;
  split(u: VectorInput): [x: Vector, y: Vector];
  join(x: VectorInput, y: VectorInput): Vector;
  /** A copy of any list of numbers, or of an ml-matrix row or column. */
  vector(entries: VectorInput): Vector;
  /** The map of a matrix of your own, such as an inverse from ml-matrix. Each use of it counts as a product. */
  map(matrix: MatrixInput): LinearMap;
  /** The step of another method, which can be taken from any point. What that method reports is passed on. */
  stepOf(method: Method | (() => Method)): (u: VectorInput) => Vector;
  report(figures: Report): void;
}

/** The plain view of a context, which reports into `stepper`. Call `begin` at each step, for its iterate. */
export function plainContext(context: MethodContext, stepper: Report): { plain: PlainContext; begin(): Vector } {
  const { n, m, lipschitz, warn, checkpoint, countProducts, problem } = context;
  const A = mapOf(context.A);
  // Found by value, so that nothing done to a vector can leave it with an F that is not its own.
  const [iterate, value] = [new Vector(n + m).fill(Number.NaN), new Vector(n + m)];
  const split = (u: VectorInput): [Vector, Vector] => {
    const whole = asVector(u, "The argument of split", n + m);
    return [whole.slice(0, n) as Vector, whole.slice(n) as Vector];
  };
  const join = (x: VectorInput, y: VectorInput): Vector => {
    const u = new Vector(n + m);
    u.set(asVector(x, "The x of join", n));
    u.set(asVector(y, "The y of join", m), n);
    return u;
  };
  const F = (u: VectorInput): Vector => {
    const point = asVector(u, "The argument of F", n + m);
    if (sameEntries(point, iterate)) return new Vector(value);
    const out = new Vector(n + m);
    context.F(point, out);
    return out;
  };
  const f = (x: VectorInput): Vector => {
    const point = asVector(x, "The argument of f", n);
    const u = sameEntries(point, iterate) ? iterate : join(point, new Vector(m));
    const [Fx] = split(F(u));
    // F shortens a step to a point at which it is undefined.
    const [reached, y] = split(u);
    point.set(reached);
    return m > 0 ? Fx.plus(A.T(y)) : Fx;
  };
  const report = ({ details, ...figures }: Report): void => {
    for (const [key, figure] of Object.entries(figures)) if (figure !== undefined) Reflect.set(stepper, key, figure);
    if (details) Object.assign(stepper, { details: { ...stepper.details, ...details } });
  };
  const plain: Omit<PlainContext, "H" | "c" | "M"> = {
    ...{ n, m, lipschitz, warn, checkpoint, problem, F, f, A, split, join, report },
    b: new Vector(context.b),
    I: identity(),
    P(v: VectorInput): Vector {
      const point = new Vector(asVector(v, "The argument of P"));
      if (point.length !== n) asVector(point, "The argument of P", n + m);
      context.project(point);
      return point;
    },
    vector: (entries: VectorInput): Vector => new Vector(asVector(entries, "The argument of vector")),
    map(matrix: MatrixInput): LinearMap {
      const entries = toExplicit(toOperator(matrix, "The argument of map"));
      const counted =
        (transposed: boolean) =>
        (v: Float64Array, out: Float64Array): void => {
          countProducts(1);
          if (transposed) entries.applyTranspose(v, out);
          else entries.apply(v, out);
        };
      return mapOf({
        rows: entries.rows,
        columns: entries.columns,
        apply: counted(false),
        applyTranspose: counted(true),
      });
    },
    stepOf(method: Method | (() => Method)): (u: VectorInput) => Vector {
      if (typeof method === "string") throw new InputError(`stepOf takes a method such as pu(), not ${show(method)}.`);
      const inner = startMethod(readMethod(method), context);
      const passOn = ({ rho, predictorResidual, details, halt }: Stepper): void =>
        report({ rho, predictorResidual, details, halt });
      passOn(inner);
      return (u: VectorInput): Vector => {
        const from = asVector(u, "The argument of a step", n + m);
        context.Fu.set(F(from));
        context.u.set(from);
        inner.step();
        passOn(inner);
        return new Vector(context.u);
      };
    },
  };
  // These are read only when asked for, since a nonlinear problem refuses them.
  const c = (): Vector => new Vector(context.c);
  const H = (): LinearMap => mapOf(context.H, (x) => (sameEntries(x, iterate) ? f(x).minus(context.c) : undefined));
  const M = (): LinearMap => mapOf(context.M);
  Object.defineProperties(plain, { c: { get: c }, H: { get: H }, M: { get: M } });
  return {
    plain: plain as PlainContext,
    begin(): Vector {
      iterate.set(context.u);
      value.set(context.Fu);
      return new Vector(iterate);
    },
  };
}
