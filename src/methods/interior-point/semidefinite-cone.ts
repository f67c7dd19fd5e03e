import { type MatrixAlgebra, packedPlace } from "../../linalg/eigen/packed.js";
import { addScaled, maxAbs } from "../../linalg/vector.js";
import type { RoundBlock } from "../../sets/behaviour.js";
import { type Cone, correction } from "./cone.js";
import type { Side, Step, Variables } from "./variables.js";

/** The product of the eigenvalues in a split pair, as its scaling sees them. It acts as a proximal term of this weight. */
const SPLIT_PRODUCT = 1e-8;

/**
 * T ⪰ 0, where T is a packed block of x itself, so that its slack has no error. The scaling of Nesterov and Todd is the G
 * for which G⁻¹TG⁻ᵀ = GᵀZG = Λ is diagonal. Products are those of the Jordan algebra, (TZ + ZT)/2, after that scaling.
 *
 * Θ is dense, with a condition that grows as 1/gap². So the block's unknown in the Newton system is G⁻¹·dT·G⁻ᵀ, for
 * which Θ is the identity.
 */
export class SemidefiniteCone implements Cone {
  readonly degree: number;
  readonly algebra: MatrixAlgebra;
  /** Where it begins in x, and its length there. */
  readonly start: number;
  readonly size: number;
  readonly G: Float64Array;
  readonly transposedG: Float64Array;
  private readonly inverseG: Float64Array;
  private readonly lambda: Float64Array;
  /** The point that `split` has already scaled. */
  private isSplit: Variables | undefined;
  /** Where its slacks begin. */
  private readonly at: number;
  /** Room to work in: two square matrices, a packed one, and eigenvalues. */
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  private readonly work: Float64Array;
  private readonly values: Float64Array;

  constructor({ start, size }: RoundBlock, at: number, algebra: MatrixAlgebra) {
    this.degree = algebra.k;
    this.algebra = algebra;
    this.start = start;
    this.size = size;
    this.at = at;
    this.G = algebra.square();
    this.transposedG = algebra.square();
    this.inverseG = algebra.square();
    this.left = algebra.square();
    this.right = algebra.square();
    this.work = new Float64Array(size);
    this.lambda = new Float64Array(algebra.k);
    this.values = new Float64Array(algebra.k);
  }

  /** Its part of a vector that begins with x. */
  blockOf(w: Float64Array): Float64Array {
    return w.subarray(this.start, this.start + this.size);
  }

  /** Moves x to the slack. */
  adopt({ w, v, t }: Variables): void {
    for (const vector of [w, v]) vector.set(this.slacksOf(t), this.start);
  }

  measure({ z }: Variables, _: Float64Array, dualError: Float64Array): void {
    const { start, at, size } = this;
    for (let p = 0; p < size; p++) dualError[start + p] -= z[at + p];
  }

  /** With T = LLᵀ and LᵀZL = VΛ²Vᵀ, G = LV/√Λ and G⁻¹ = Λ⁻¹GᵀZ. */
  scale(point: Variables, theta: Float64Array): void {
    const { t, z } = point;
    const { algebra, left: L, right, work, lambda, transposedG, inverseG } = this;
    theta.fill(1, this.start, this.start + this.size);
    if (this.isSplit === point) return;
    this.isSplit = undefined;
    algebra.cholesky(this.slacksOf(t), L);
    algebra.transpose(L, right);
    algebra.congruence(right, this.slacksOf(z), work);
    algebra.eigen(work, lambda, right);
    for (let i = 0; i < lambda.length; i++) lambda[i] = Math.sqrt(lambda[i]);
    algebra.multiply(right, L, transposedG);
    this.divideRows(transposedG, Math.sqrt);
    algebra.transpose(transposedG, this.G);
    algebra.unpack(this.slacksOf(z), right);
    algebra.multiply(transposedG, right, inverseG);
    this.divideRows(inverseG, (value) => value);
  }

  recentre(step: Step, centre: number, weight: number): void {
    const product = this.scaledProduct(step);
    for (let p = 0; p < product.length; p++) product[p] *= -weight;
    for (let i = 0; i < this.degree; i++) product[packedPlace(i, i)] += centre;
    this.addToAim(product, step.aim);
  }

  correct(trial: Variables, low: number, high: number, aim: Float64Array): void {
    const { algebra, values, left, right } = this;
    const product = this.scaledProduct(trial);
    algebra.eigen(product, values, left);
    product.fill(0);
    for (let i = 0; i < values.length; i++) product[packedPlace(i, i)] = correction(values[i], low, high);
    algebra.transpose(left, right);
    algebra.congruence(right, product, product);
    this.addToAim(product, aim);
  }

  addForce(_: Float64Array, { aim, force }: Step): void {
    const block = this.blockOf(force);
    // A split pair has products of zero already, and so no aim.
    for (let p = 0; p < block.length && !this.isSplit; p++) block[p] += aim[this.at + p];
    this.algebra.congruence(this.transposedG, block, block);
  }

  /** dZ is taken from stationarity, since Θ would magnify the rounding of dT. */
  completeStep(_: Float64Array, { w, t, z, unbalanced }: Step): void {
    t.set(this.blockOf(w), this.at);
    z.set(this.blockOf(unbalanced), this.at);
  }

  reach(_: Variables, step: Variables, side: Side): number {
    const { work, values, lambda } = this;
    this.algebra.congruence(side === "t" ? this.inverseG : this.transposedG, this.slacksOf(step[side]), work);
    for (let i = 0; i < values.length; i++) values[i] = 1 / Math.sqrt(lambda[i]);
    for (let i = 0, p = 0; i < values.length; i++) for (let j = 0; j <= i; j++) work[p++] *= values[i] * values[j];
    return 1 / Math.max(-this.algebra.leastEigenvalue(work), 0);
  }

  margin(values: Float64Array): number {
    return this.algebra.leastEigenvalue(this.slacksOf(values));
  }

  shift(values: Float64Array, amount: number): void {
    for (let i = 0; i < this.degree; i++) values[this.at + packedPlace(i, i)] += amount;
  }

  /** A floor would be lost to rounding, so the pair is left exactly complementary, and only its scaling is kept inside. */
  split(point: Variables): void {
    const { algebra, work, lambda, transposedG, left } = this;
    const [T, Z] = [this.slacksOf(point.t), this.slacksOf(point.z)];
    addScaled(work, T, -1, Z);
    algebra.eigen(work, lambda, transposedG);
    algebra.transpose(transposedG, left);
    for (const [M, sign] of [
      [T, 1],
      [Z, -1],
    ] as const) {
      M.fill(0);
      for (let i = 0; i < lambda.length; i++) M[packedPlace(i, i)] = Math.max(sign * lambda[i], 0);
      algebra.congruence(left, M, M);
    }
    this.adopt(point);
    // Where a few entries of H dwarf the rest, Z is tiny in these units, and must not pass for zero.
    const product = SPLIT_PRODUCT * Math.min(1, maxAbs(T) * maxAbs(Z) || 1);
    this.divideRows(transposedG, (difference) => {
      const larger = (Math.abs(difference) + Math.sqrt(difference * difference + 4 * product)) / 2;
      return ((larger * larger) / product) ** (difference > 0 ? -0.25 : 0.25);
    });
    algebra.transpose(transposedG, this.G);
    this.isSplit = point;
  }

  private slacksOf(values: Float64Array): Float64Array {
    return values.subarray(this.at, this.at + this.size);
  }

  private divideRows(M: Float64Array, divisor: (lambda: number) => number): void {
    const { k, stride } = this.algebra;
    for (let i = 0; i < k; i++) {
      const factor = 1 / divisor(this.lambda[i]);
      for (let j = 0; j < k; j++) M[i * stride + j] *= factor;
    }
  }

  /** G⁻¹TG⁻ᵀ ∘ GᵀZG, in a packed matrix that is reused. */
  private scaledProduct({ t, z }: Variables): Float64Array {
    const { algebra, left, right, work } = this;
    const { k, stride } = algebra;
    algebra.congruence(this.inverseG, this.slacksOf(t), work);
    algebra.unpack(work, left);
    algebra.congruence(this.transposedG, this.slacksOf(z), work);
    algebra.unpack(work, right);
    algebra.multiply(left, right, left);
    for (let i = 0, p = 0; i < k; i++) {
      for (let j = 0; j < i; j++) work[p++] = Math.SQRT1_2 * (left[i * stride + j] + left[j * stride + i]);
      work[p++] = left[i * stride + i];
    }
    return work;
  }

  /** Asks for a further change in the scaled product: adds G⁻ᵀUG⁻¹ to the aim, where Λ∘U = change, which is overwritten. */
  private addToAim(change: Float64Array, aim: Float64Array): void {
    const { algebra, lambda, left, at } = this;
    for (let i = 0, p = 0; i < lambda.length; i++)
      for (let j = 0; j <= i; j++) change[p++] *= 2 / (lambda[i] + lambda[j]);
    algebra.transpose(this.inverseG, left);
    algebra.congruence(left, change, change);
    for (let p = 0; p < change.length; p++) aim[at + p] += change[p];
  }
}
