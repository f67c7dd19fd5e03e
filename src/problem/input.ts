import { checkKeys, checkNumber, InputError, show, unknownName } from "../input.js";
import {
  type BoundInput,
  checkLength,
  type MatrixInput,
  toBound,
  toOperator,
  toVector,
  type VectorInput,
} from "../linalg/matrix/input.js";
import { findAsymmetry, isExplicit, looksSymmetric } from "../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../linalg/matrix/operator.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import { box, checkOrder, expandBound } from "../sets/box.js";
import { checkSet } from "../sets/product.js";
import type { ConvexSet } from "../sets/set.js";
import type { Constraints, Objective, Problem } from "./problem.js";

/** S, and the names and notes that go with a problem. */
export interface ConstraintInput {
  A?: MatrixInput;
  /** Ax = b. For inequalities give rowLower, rowUpper or both instead. */
  b?: VectorInput;
  rowLower?: BoundInput;
  rowUpper?: BoundInput;
  /** x ≥ 0 unless given, here or as lower and upper. */
  K?: ConvexSet;
  lower?: BoundInput;
  upper?: BoundInput;
  name?: string;
  solution?: { x: VectorInput; y?: VectorInput };
  variableNames?: readonly string[];
  rowNames?: readonly string[];
}

export interface ProblemInput extends ConstraintInput {
  H: MatrixInput;
  c: VectorInput;
  objective?: Partial<Objective>;
}

export const constraintKeys: readonly (keyof ConstraintInput)[] = [
  "A",
  "b",
  "rowLower",
  "rowUpper",
  "K",
  "lower",
  "upper",
  "name",
  "solution",
  "variableNames",
  "rowNames",
];
const problemKeys: readonly string[] = ["H", "c", "objective", ...constraintKeys];

function readA(input: ConstraintInput, n: number, size: string): TransposableOperator {
  const A = input.A === undefined ? undefined : toOperator(input.A, "A");
  if (A === undefined || A.rows === 0) return SparseMatrix.zero(0, n);
  if (A.columns !== n) throw new InputError(`A has ${A.columns} columns, but ${size}.`);
  if (typeof A.applyTranspose !== "function") throw new InputError("An operator for A needs applyTranspose(y, out).");
  return A as TransposableOperator;
}

function readRowBounds(
  { A, b, rowLower, rowUpper, rowNames }: ConstraintInput,
  m: number,
): [Float64Array, Float64Array] {
  const reason = A === undefined ? "A is not given" : `A has ${m} rows`;
  const ranged = rowLower !== undefined || rowUpper !== undefined;
  if (b !== undefined) {
    if (ranged) throw new InputError("Give either b, or rowLower and rowUpper, not both.");
    const rightSide = checkLength(toVector(b, "b"), "b", m, reason);
    return [rightSide, rightSide];
  }
  if (m > 0 && !ranged) throw new InputError("A is given without b, rowLower or rowUpper.");
  const read = (bound: BoundInput | undefined, name: string, absent: number): Float64Array =>
    checkLength(expandBound(toBound(bound ?? null, name, absent), m), name, m, reason);
  const [lower, upper] = [read(rowLower, "rowLower", -Infinity), read(rowUpper, "rowUpper", Infinity)];
  checkOrder(lower, upper, (i) => `row ${show(rowNames?.[i] ?? i)}`);
  return [lower, upper];
}

function readK({ K, lower, upper }: ConstraintInput, n: number): ConvexSet {
  if (K === undefined) return checkSet(box(lower === undefined ? 0 : lower, upper), n, "the problem");
  if (lower !== undefined || upper !== undefined) throw new InputError("Give either K, or lower and upper, not both.");
  return checkSet(K, n, "K");
}

function readNames(names: readonly string[], name: string, length: number, reason: string): readonly string[] {
  if (!Array.isArray(names) || names.some((entry) => typeof entry !== "string")) {
    throw new InputError(`${name} must be a list of strings.`);
  }
  return [...checkLength(names, name, length, reason)];
}

function readObjective(objective: Partial<Objective>, H: Operator): Objective {
  checkKeys("key of objective", objective, ["constant", "sense"]);
  const { constant = 0, sense = "minimize" } = objective;
  if (sense !== "minimize" && sense !== "maximize") throw unknownName("sense", String(sense), ["minimize", "maximize"]);
  // Rounding in a product such as BᵀDB leaves entries unequal, which the random test forgives.
  if (!looksSymmetric(H)) {
    const [i, j] = (isExplicit(H) && findAsymmetry(H, 1e-12)) || [];
    const place = i === undefined ? "" : `, but entries [${i}][${j}] and [${j}][${i}] differ`;
    throw new InputError(`The matrix of a quadratic objective must be symmetric${place}. Give both triangles.`);
  }
  return { constant: checkNumber("objective.constant", constant, "a finite number", Number.isFinite), sense };
}

/** Reads x, and y if it is given, for a problem of n variables and m rows. */
export function readPoint(
  point: { x: VectorInput; y?: VectorInput },
  name: string,
  { n, m }: { n: number; m: number },
): { x: Float64Array; y?: Float64Array } {
  const x = checkLength(toVector(point?.x, `${name}.x`), `${name}.x`, n, `the problem has ${n} variables`);
  if (point.y === undefined) return { x };
  return { x, y: checkLength(toVector(point.y, `${name}.y`), `${name}.y`, m, `the problem has ${m} rows`) };
}

/** Checks and copies the constraints on n variables. `size` says in errors where n comes from, as in "H is 3 × 3". */
export function readConstraints(input: ConstraintInput, n: number, size: string): Constraints {
  const A = readA(input, n, size);
  const m = A.rows;
  const [rowLower, rowUpper] = readRowBounds(input, m);
  const { name, solution, variableNames, rowNames } = input;
  if (name !== undefined && typeof name !== "string") throw new InputError(`name must be text, not ${show(name)}.`);
  return {
    n,
    m,
    A,
    rowLower,
    rowUpper,
    K: readK(input, n),
    ...(name !== undefined && { name }),
    ...(solution && { solution: readPoint(solution, "solution", { n, m }) }),
    ...(variableNames && { variableNames: readNames(variableNames, "variableNames", n, size) }),
    ...(rowNames && { rowNames: readNames(rowNames, "rowNames", m, `A has ${m} rows`) }),
  };
}

/** Checks the data and makes a problem of it. Arrays are copied; `problem.H` of another problem is shared. */
export function createProblem(input: ProblemInput): Problem {
  checkKeys("key of a problem", input, problemKeys);
  const H = toOperator(input.H, "H");
  const n = H.rows;
  if (H.columns !== n) throw new InputError(`H must be square, not ${n} × ${H.columns}.`);
  if (n === 0) throw new InputError("H is empty: a problem needs at least one variable.");
  const size = `H is ${n} × ${n}`;
  const c = checkLength(toVector(input.c, "c"), "c", n, size);
  const problem = Object.assign(readConstraints(input, n, size), { H, c });
  return input.objective ? Object.assign(problem, { objective: readObjective(input.objective, H) }) : problem;
}
