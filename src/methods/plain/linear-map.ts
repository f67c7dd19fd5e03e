import { Matrix } from "ml-matrix";
import { InputError, show } from "../../input.js";
import type { VectorInput } from "../../linalg/matrix/input.js";
import { maxWrittenOut, toSparse } from "../../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../../linalg/matrix/operator.js";
import { asVector, classOf, copyAs, multiply, Vector } from "../../linalg/plain-vector.js";
import { estimateNorm } from "../../linalg/spectral-norm.js";
import { addScaled } from "../../linalg/vector.js";
import { type Coordinates, unweighted } from "../../sets/coordinates.js";
import type { Lender } from "./lender.js";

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

type Apply = Operator["apply"];

/** The coordinates of a map's values and of its arguments. */
type Sides = readonly [range: Coordinates, domain: Coordinates];

/** A map as it works inside others, on borrowed vectors. A multiple of the identity has no shape and no sides. */
interface Parts {
  readonly shape: LinearMap["shape"];
  readonly sides: Sides | undefined;
  readonly apply: Apply;
  readonly applyTranspose: Apply;
}

const madeOf = new WeakMap<LinearMap, Parts>();

function partsOf(other: LinearMap, operation: string): Parts {
  if (typeof other !== "function" || !("shape" in other))
    throw new InputError(`${operation} of a map takes another map, not ${show(other)}. To apply A to x, write A(x).`);
  const byHand =
    (map: LinearMap): Apply =>
    (v: Float64Array, out: Float64Array): void =>
      out.set(map(copyAs(Vector, v)));
  const { shape } = other;
  return madeOf.get(other) ?? { shape, sides: undefined, apply: byHand(other), applyTranspose: byHand(other.T) };
}

function misfit(operation: string, ...shapes: NonNullable<LinearMap["shape"]>[]): InputError {
  return new InputError(`Cannot ${operation} maps of ${shapes.map((shape) => shape.join(" × ")).join(" and ")}.`);
}

function sum(lender: Lender, first: Parts, sign: number, second: Parts): Parts {
  if (first.shape && second.shape && String(first.shape) !== String(second.shape))
    throw misfit("add", first.shape, second.shape);
  const both =
    (one: Apply, other: Apply): Apply =>
    (v: Float64Array, out: Float64Array): void => {
      const term = lender.lend(out.length);
      one(v, out);
      other(v, term);
      addScaled(out, out, sign, term);
      lender.takeBack(term);
    };
  return {
    shape: first.shape ?? second.shape,
    sides: first.sides ?? second.sides,
    apply: both(first.apply, second.apply),
    applyTranspose: both(first.applyTranspose, second.applyTranspose),
  };
}

function multiple({ shape, sides, apply, applyTranspose }: Parts, factor: number): Parts {
  const scaled =
    (product: Apply): Apply =>
    (v: Float64Array, out: Float64Array): void => {
      product(v, out);
      multiply(out, factor, out);
    };
  return { shape, sides, apply: scaled(apply), applyTranspose: scaled(applyTranspose) };
}

function composition(lender: Lender, left: Parts, right: Parts): Parts {
  if (left.shape && right.shape && left.shape[1] !== right.shape[0]) throw misfit("multiply", left.shape, right.shape);
  const inner = left.shape?.[1] ?? right.shape?.[0];
  const chained =
    (first: Apply, then: Apply): Apply =>
    (v: Float64Array, out: Float64Array): void => {
      const between = lender.lend(inner ?? v.length);
      first(v, between);
      then(between, out);
      lender.takeBack(between);
    };
  return {
    shape: left.shape && right.shape ? [left.shape[0], right.shape[1]] : (left.shape ?? right.shape),
    sides: left.sides && right.sides ? [left.sides[0], right.sides[1]] : (left.sides ?? right.sides),
    apply: chained(right.apply, left.apply),
    applyTranspose: chained(left.applyTranspose, right.applyTranspose),
  };
}

function transposed({ shape, sides, apply, applyTranspose }: Parts): Parts {
  return {
    shape: shape && [shape[1], shape[0]],
    sides: sides && [sides[1], sides[0]],
    apply: applyTranspose,
    applyTranspose: apply,
  };
}

/** However many terms and factors a map has, a use of it makes one new vector. */
function linearMap(lender: Lender, parts: Parts): LinearMap {
  const { shape, sides, apply, applyTranspose } = parts;
  const asOperator = ([range, domain]: Sides = [unweighted, unweighted]): TransposableOperator => {
    if (!shape) throw new InputError("The identity has no size of its own. Add it to a map that has one.");
    const between =
      (product: Apply, to: Coordinates, from: Coordinates): Apply =>
      (v: Float64Array, out: Float64Array): void => {
        product(from === unweighted ? v : from.restore(v), out);
        out.set(to.enter(out));
      };
    return {
      rows: shape[0],
      columns: shape[1],
      apply: between(apply, range, domain),
      applyTranspose: between(applyTranspose, domain, range),
    };
  };
  const map = (given: VectorInput): Vector => {
    const v = asVector(given, "The argument of a map", shape?.[1]);
    const from = lender.lend(v.length);
    const to = lender.lend(shape?.[0] ?? v.length);
    from.set(v);
    apply(from, to);
    const image = copyAs(sides ? sides[0].Vector : classOf(v), to);
    lender.takeBack(to);
    lender.takeBack(from);
    return image;
  };
  const algebra: Omit<LinearMap, "T"> = {
    shape,
    plus: (other: LinearMap): LinearMap => linearMap(lender, sum(lender, parts, 1, partsOf(other, "plus"))),
    minus: (other: LinearMap): LinearMap => linearMap(lender, sum(lender, parts, -1, partsOf(other, "minus"))),
    times: (other: LinearMap | number): LinearMap =>
      linearMap(
        lender,
        typeof other === "number" ? multiple(parts, other) : composition(lender, parts, partsOf(other, "times")),
      ),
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
    transpose ??= linearMap(lender, transposed(parts));
    return transpose;
  };
  const made = Object.defineProperty(Object.assign(map, algebra), "T", { get }) as LinearMap;
  madeOf.set(made, parts);
  return made;
}

const copy: Apply = (v: Float64Array, out: Float64Array): void => out.set(v);

export function identity(lender: Lender): LinearMap {
  return linearMap(lender, { shape: undefined, sides: undefined, apply: copy, applyTranspose: copy });
}

/** The map of an operator that works in these coordinates. `known` may write a product, so that it need not be made. */
export function mapOf(
  lender: Lender,
  operator: TransposableOperator,
  sides: Sides,
  known?: (v: Float64Array, out: Float64Array) => boolean,
): LinearMap {
  const through =
    (product: Apply, to: Coordinates, from: Coordinates): Apply =>
    (v: Float64Array, out: Float64Array): void => {
      product.call(operator, from.enter(v), out);
      if (to !== unweighted) out.set(to.restore(out));
    };
  const [range, domain] = sides;
  const forward = through(operator.apply, range, domain);
  return linearMap(lender, {
    shape: [operator.rows, operator.columns],
    sides,
    apply(v: Float64Array, out: Float64Array): void {
      if (!known?.(v, out)) forward(v, out);
    },
    applyTranspose: through(operator.applyTranspose, domain, range),
  });
}
