import { DenseMatrix } from "../linalg/matrix/dense.js";
import { type ExplicitMatrix, isExplicit, toExplicit } from "../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../linalg/matrix/operator.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import { concatenate } from "../linalg/vector.js";
import { boundAt } from "../sets/box.js";
import { behaviourOf } from "../sets/kinds.js";
import { blocksOf, type Factor } from "../sets/set.js";
import type { L1Norm } from "./convex-term.js";
import { asInequality } from "./inequality.js";
import { boundsOf } from "./polyhedral.js";
import { type AnyProblem, isNonlinear } from "./problem.js";
import { type Restated, unchanged } from "./restated.js";

/** A form that second-order methods take, whose first rows are the original's. Its points are vectors x. */
export interface Lifted extends Restated<AnyProblem> {
  /** The opposite of `restore`. */
  enter(x: Float64Array): Float64Array;
}

/** The polyhedra and half-spaces of K as further rows, if it has any. A nonlinear F is still taken only in K. */
function withRows(problem: AnyProblem): Lifted | undefined {
  const { n, m, A, K } = problem;
  const blocks = blocksOf(K, n).map(({ set, start, size }) => ({
    set,
    start,
    size,
    rows: behaviourOf(set).asRows?.(set),
  }));
  if (!blocks.some(({ rows }) => rows)) return undefined;
  let { rowLower, rowUpper } = problem;
  const parts = [{ A: toExplicit(A), row: 0, column: 0 }];
  const factors = blocks.map(({ set, start, size, rows }): Factor => {
    if (!rows) return { set: behaviourOf(set).check(set, size, ""), size };
    parts.push({ A: rows.A, row: rowLower.length, column: start });
    [rowLower, rowUpper] = [concatenate(rowLower, rows.rowLower), concatenate(rowUpper, rows.rowUpper)];
    return { set: { kind: "box", lower: rows.lower, upper: rows.upper }, size };
  });
  const dense = m === 0 && blocks.length === 1 && parts[1].A instanceof DenseMatrix;
  const stacked = (dense ? DenseMatrix : SparseMatrix).build(rowLower.length, n, (add) => {
    for (const { A: part, row, column } of parts) part.forEachNonzero((i, j, value) => add(row + i, column + j, value));
  });
  const inRows = {
    ...(isNonlinear(problem) ? asInequality(problem) : problem),
    ...{ m: rowLower.length, A: stacked, rowLower, rowUpper, rowNames: undefined, solution: undefined },
    K: factors.length === 1 ? factors[0].set : ({ kind: "product", factors } as const),
  };
  return { ...unchanged(inRows), enter: (x: Float64Array): Float64Array => x };
}

function difference(v: Float64Array): Float64Array {
  const n = v.length / 2;
  return v.slice(0, n).map((value, j) => value - v[n + j]);
}

/** [M −M], or [M −M; −M M] if `both`. */
function doubled(M: Operator, both: boolean): TransposableOperator {
  const { rows, columns } = M;
  if (isExplicit(M)) {
    const kind = M instanceof DenseMatrix ? DenseMatrix : SparseMatrix;
    return kind.build(both ? 2 * rows : rows, 2 * columns, (add) =>
      M.forEachNonzero((i, j, value) => {
        add(i, j, value);
        add(i, columns + j, -value);
        if (!both) return;
        add(rows + i, j, -value);
        add(rows + i, columns + j, value);
      }),
    );
  }
  const through =
    (product: Operator["apply"], length: number, splitArgument: boolean): Operator["apply"] =>
    (v: Float64Array, out: Float64Array): void => {
      const image = new Float64Array(length);
      product.call(M, splitArgument ? difference(v) : v, image);
      for (let i = 0; i < out.length; i++) out[i] = i < length ? image[i] : -image[i - length];
    };
  const applyTranspose = M.applyTranspose && through(M.applyTranspose, columns, both);
  return {
    rows: both ? 2 * rows : rows,
    columns: 2 * columns,
    apply: through(M.apply, rows, true),
    applyTranspose,
  } as TransposableOperator;
}

/** x as p − q with p, q ≥ 0, on which the ℓ¹ norm is linear. */
function withParts(problem: AnyProblem, { weight }: L1Norm): Lifted {
  const { n, m, A, rowLower, rowUpper } = problem;
  const { lower, upper } = boundsOf(problem);
  const parts = (ofP: Float64Array, ofQ: Float64Array): Float64Array =>
    new Float64Array(2 * n).map((_, k) => Math.max(k < n ? ofP[k] : -ofQ[k - n], 0));
  const withWeights = (F: Float64Array): Float64Array =>
    new Float64Array(2 * n).map((_, k) => (k < n ? F[k] : -F[k - n]) + boundAt(weight, k % n));
  const K = { kind: "box", lower: parts(lower, upper), upper: parts(upper, lower) } as const;
  const constraints = { n: 2 * n, m, A: doubled(A, false), rowLower, rowUpper, K };
  const maps = { enter: (x: Float64Array): Float64Array => parts(x, x), restore: difference };
  if (!isNonlinear(problem))
    return { ...maps, problem: { ...constraints, H: doubled(problem.H, true), c: withWeights(problem.c) } };
  const { jacobian, sparsity } = problem;
  const xOf = (v: Float64Array): Float64Array => difference(v.subarray(0, 2 * n));
  const F = (v: Float64Array, out: Float64Array): void => {
    const value = new Float64Array(n);
    problem.F(xOf(v), value);
    out.set(withWeights(value));
  };
  const slopes = (v: Float64Array): ExplicitMatrix | undefined => {
    const J = jacobian?.(xOf(v));
    return J && (doubled(J, true) as ExplicitMatrix);
  };
  return {
    ...maps,
    problem: {
      ...constraints,
      F,
      jacobian: jacobian && slopes,
      sparsity: sparsity && (doubled(sparsity, true) as SparseMatrix),
    },
  };
}

/** Undefined for a problem that has no other form, or needs none. */
export function lifted(problem: AnyProblem): Lifted | undefined {
  if (!problem.g) return withRows(problem);
  return problem.g.kind === "l1" ? withParts(problem, problem.g) : undefined;
}
