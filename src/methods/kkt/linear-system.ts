import { factorizationOf } from "../../linalg/factor/factorization.js";
import type { Factorization } from "../../linalg/factor/panel.js";
import { Gmres } from "../../linalg/gmres.js";
import { type Allocator, vectorArena } from "../../linalg/simd/vector-arena.js";
import { addScaled, norm } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import { largestInLines } from "../../scaling/equilibrate.js";

/** What a second-order method reports its work to. */
export interface Meter {
  checkpoint(): void;
  countProducts(count: number): void;
  /** The most multiplications that a sparse factorisation may take. */
  maxWork: number;
  readonly details: { factorizations: number };
}

/** The matrix of a system. It may end in `borders` further rows, and then as many further variables. */
export type Saddle = Pick<Polyhedral, "n" | "size" | "kkt" | "symmetric"> & { readonly borders?: number };

/** The error left in a solution, and how much of the error before refinement came from each cause. */
export interface Errors {
  readonly left: number;
  /** False if the rough solution was good enough. */
  readonly refined: boolean;
  /** From the regularisation of x, and of the rows. */
  readonly ofX: number;
  readonly ofRows: number;
  readonly ofRounding: number;
}

const MAX_KRYLOV_STEPS = 12;

/**
 * Solves (kkt + diag(Θ))·w = r on a subset of the rows, where Θ is at least 0 for x and at most 0 for the rows.
 * Regularising Θ a little further from zero makes the matrix, with its last rows negated, positive definite though not
 * symmetric, so it factors in any order without pivoting. Refinement then removes the effect of the regularisation.
 */
export class LinearSystem {
  /** How large the multipliers are beside x. The regularisation is shared out accordingly. */
  balance = 1;
  readonly vector: Allocator;
  private readonly system: Saddle;
  /** The sign of each pivot is known beforehand if H is monotone. */
  private readonly signsKnown: boolean;
  private readonly meter: Meter;
  private readonly factorization: Factorization;
  private readonly theta: Float64Array;
  /** The regularisation, and its sum with Θ. */
  private readonly regularizations: Float64Array;
  private readonly shift: Float64Array;
  private readonly remainder: Float64Array;
  private readonly gmres: Gmres;
  private included: Uint8Array | undefined;

  constructor(system: Saddle, meter: Meter, monotone: boolean) {
    this.signsKnown = monotone;
    this.system = system;
    this.meter = meter;
    this.factorization = factorizationOf(system.kkt, system.symmetric, meter.checkpoint, meter.maxWork);
    this.vector = vectorArena(system.size);
    this.theta = this.vector(system.size);
    this.regularizations = this.vector(system.size);
    this.shift = this.vector(system.size);
    this.remainder = this.vector(system.size);
    this.gmres = new Gmres(system.size, this.vector);
  }

  /** out = kkt·w. */
  multiply(w: Float64Array, out: Float64Array): void {
    this.meter.checkpoint();
    this.meter.countProducts(1);
    this.system.kkt.apply(w, out);
  }

  /** Given the `unit` of the matrix, a variable or a border whose own entries are smaller is regularised that much less. */
  factor(
    theta: Float64Array | undefined,
    included: Uint8Array | undefined,
    regularization: number,
    unit?: number,
  ): void {
    const { n, size, kkt, borders = 0 } = this.system;
    if (theta) this.theta.set(theta);
    else this.theta.fill(0);
    this.included = included;
    const { shift, regularizations } = this;
    regularizations.fill(regularization * this.balance, 0, n).fill(-regularization / this.balance, n);
    // A border's variable is no change in the point and does not vanish in the end, so it gets only a trace.
    regularizations.fill(-regularization, size - 2 * borders).fill(1e-14, size - borders);
    if (unit !== undefined) {
      for (let j = 0; j < n; j++) {
        const entry = included?.[j] === 0 ? 0 : Math.abs(kkt.get(j, j));
        if (entry > 0 && entry < unit) regularizations[j] *= entry / unit;
      }
      const largest = borders > 0 ? largestInLines(kkt, new Float64Array(size).fill(1)) : [];
      for (let k = size - 2 * borders; k < size - borders; k++)
        regularizations[k] *= Math.min(1, (largest[k] / unit) ** 2) || 1;
    }
    addScaled(shift, this.theta, 1, regularizations);
    this.meter.details.factorizations++;
    const least = (k: number): number => regularizations[k] / 10;
    const repair = (k: number, pivot: number): number => {
      const ratio = Math.abs(pivot / least(k));
      // If H is monotone, only rounding can have made the pivot this small, or given it the wrong sign.
      return !this.signsKnown && ratio >= 1 ? pivot : least(k) * Math.max(ratio, 1000);
    };
    this.factorization.factor(shift, included, { least, repair });
  }

  /** Solves with the regularised matrix, in place. Entries that are not included must be zero. */
  readonly solveRoughly = (v: Float64Array): void => this.factorization.solve(v);

  /** Improves a rough solution w until the remainder, times `weights` entry by entry, is no longer than 1. */
  refine(rightSide: Float64Array, w: Float64Array, weights: Float64Array): Errors {
    const { remainder, theta, included } = this;
    const multiply = (v: Float64Array, out: Float64Array): void => {
      this.multiply(v, out);
      for (let k = 0; k < v.length; k++)
        out[k] = included && !included[k] ? 0 : weights[k] * (out[k] + theta[k] * v[k]);
    };
    const precondition = (v: Float64Array): void => {
      for (let k = 0; k < v.length; k++) v[k] /= weights[k];
      this.solveRoughly(v);
    };
    multiply(w, remainder);
    for (let k = 0; k < w.length; k++) remainder[k] = weights[k] * rightSide[k] - remainder[k];
    let ofX = 0;
    let ofRows = 0;
    let ofRounding = 0;
    for (let k = 0; k < w.length; k++) {
      const perturbation = weights[k] * this.regularizations[k] * w[k];
      if (k < this.system.n) ofX += perturbation * perturbation;
      else ofRows += perturbation * perturbation;
      ofRounding += (remainder[k] - perturbation) * (remainder[k] - perturbation);
    }
    const first = norm(remainder);
    const refined = first > 1;
    const left = refined ? this.gmres.improve(multiply, precondition, remainder, w, 1, MAX_KRYLOV_STEPS) : first;
    return { left, refined, ofX: Math.sqrt(ofX), ofRows: Math.sqrt(ofRows), ofRounding: Math.sqrt(ofRounding) };
  }
}
