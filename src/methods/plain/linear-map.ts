import { Matrix } from "ml-matrix";
import { InputError, show } from "../../input.js";
import type { VectorInput } from "../../linalg/matrix/input.js";
import { maxWrittenOut, toSparse } from "../../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../../linalg/matrix/operator.js";
import { asVector, Vector } from "../../linalg/plain-vector.js";
import { estimateNorm } from "../../linalg/spectral-norm.js";
import { type Coordinates, unweighted } from "../../sets/coordinates.js";

/**
 * A matrix as a function: `A(x)` is Ax, and `A.T(y)` is Aᵀy, each as a new vector. Sums and products of maps are
 * applied factor by factor, and never formed as matrices.
 */
export interface LinearMap {
  (v: VectorInput): Vector;
  /** The transpose or, if the problem has `weights`, the adjoint in its inner product. */
  readonly T: LinearMap;
  /** The numbers of rows and columns. It is undefined for a multiple of the identity, which fits any size. */
  readonly shape: readonly [number, number] | undefined;
  /** Returns the map v ↦ this(v) + other(v). */
  plus(other: LinearMap): LinearMap;
  /** Returns the map v ↦ this(v) − other(v). */
  minus(other: LinearMap): LinearMap;
  /** Returns the composition v ↦ this(other(v)), or the multiple of this map by a number. */
  times(other: LinearMap | number): LinearMap;
  /** Estimates the spectral norm from below, by the Lanczos method. Its products with H are counted. */
  norm(): number;
  /** Returns the entries as an ml-matrix `Matrix`, at one product for each column, for up to 5,000 rows and columns. */
  toMatrix(): Matrix;
}

type Apply = (v: Vector) => Vector;

/** The coordinates of a map's values and of its arguments. A multiple of the identity has none of its own. */
type Sides = readonly [range: Coordinates, domain: Coordinates];

const sidesOf = new WeakMap<LinearMap, Sides | undefined>();

function shapeOf(other: LinearMap, operation: string): LinearMap["shape"] {
  if (typeof other === "function" && "shape" in other) return other.shape;
  throw new InputError(`${operation} of a map takes another map, not ${show(other)}. To apply A to x, write A(x).`);
}

function misfit(operation: string, ...shapes: NonNullable<LinearMap["shape"]>[]): InputError {
  return new InputError(`Cannot ${operation} maps of ${shapes.map((shape) => shape.join(" × ")).join(" and ")}.`);
}

function linearMap(
  shape: LinearMap["shape"],
  apply: Apply,
  applyTranspose: Apply,
  sides: Sides | undefined,
): LinearMap {
  const asOperator = ([range, domain]: Sides = [unweighted, unweighted]): TransposableOperator => {
    if (!shape) throw new InputError("The identity has no size of its own. Add it to a map that has one.");
    return {
      rows: shape[0],
      columns: shape[1],
      apply: (v: Float64Array, out: Float64Array): void => out.set(range.enter(apply(domain.restore(v)))),
      applyTranspose: (v: Float64Array, out: Float64Array): void =>
        out.set(domain.enter(applyTranspose(range.restore(v)))),
    };
  };
  const map = (v: VectorInput): Vector => apply(asVector(v, "The argument of a map", shape?.[1]));
  const algebra: Omit<LinearMap, "T"> = {
    shape,
    plus(other: LinearMap): LinearMap {
      const its = shapeOf(other, "plus");
      if (shape && its && String(shape) !== String(its)) throw misfit("add", shape, its);
      const { T } = other;
      return linearMap(
        shape ?? its,
        (v) => apply(v).plus(other(v)),
        (v) => applyTranspose(v).plus(T(v)),
        sides ?? sidesOf.get(other),
      );
    },
    minus(other: LinearMap): LinearMap {
      shapeOf(other, "minus");
      return algebra.plus(other.times(-1));
    },
    times(other: LinearMap | number): LinearMap {
      if (typeof other === "number")
        return linearMap(
          shape,
          (v) => apply(v).times(other),
          (v) => applyTranspose(v).times(other),
          sides,
        );
      const its = shapeOf(other, "times");
      if (shape && its && shape[1] !== its[0]) throw misfit("multiply", shape, its);
      const { T } = other;
      const itsSides = sidesOf.get(other);
      return linearMap(
        shape && its ? [shape[0], its[1]] : (shape ?? its),
        (v) => apply(other(v)),
        (v) => T(applyTranspose(v)),
        sides && itsSides ? [sides[0], itsSides[1]] : (sides ?? itsSides),
      );
    },
    norm: (): number => estimateNorm(asOperator(sides)).estimate,
    toMatrix(): Matrix {
      const operator = asOperator();
      const { rows, columns } = operator;
      if (Math.max(rows, columns) > maxWrittenOut) {
        throw new InputError(`A map of ${rows} × ${columns} is past the limit of ${maxWrittenOut} for writing out.`);
      }
      const matrix = Matrix.zeros(rows, columns);
      toSparse(operator).forEachNonzero((i, j, value) => matrix.set(i, j, value));
      return matrix;
    },
  };
  let transpose: LinearMap | undefined;
  const get = (): LinearMap => {
    transpose ??= linearMap(shape && [shape[1], shape[0]], applyTranspose, apply, sides && [sides[1], sides[0]]);
    return transpose;
  };
  const made = Object.defineProperty(Object.assign(map, algebra), "T", { get }) as LinearMap;
  sidesOf.set(made, sides);
  return made;
}

const copy: Apply = (v: Vector): Vector => v.times(1);

export function identity(): LinearMap {
  return linearMap(undefined, copy, copy, undefined);
}

/** The map of an operator that works in these coordinates. `known` may answer a product, so that it need not be made. */
export function mapOf(
  operator: TransposableOperator,
  sides: Sides,
  known?: (v: Vector) => Vector | undefined,
): LinearMap {
  const through =
    (product: Operator["apply"], length: number, to: Coordinates, from: Coordinates): Apply =>
    (v: Vector): Vector => {
      const out = new Vector(length);
      product.call(operator, from.enter(v), out);
      return to.restore(out);
    };
  const { rows, columns, apply, applyTranspose } = operator;
  const [range, domain] = sides;
  const forward = through(apply, rows, range, domain);
  return linearMap(
    [rows, columns],
    (v) => known?.(v) ?? forward(v),
    through(applyTranspose, columns, domain, range),
    sides,
  );
}
