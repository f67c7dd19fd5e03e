import { factorizationOf } from "../../linalg/factor/factorization.js";
import type { Factorization, PivotRule } from "../../linalg/factor/panel.js";
import { borrowedArena } from "../../linalg/factor/pool.js";
import { Gmres } from "../../linalg/gmres.js";
import type { Allocator } from "../../linalg/simd/vector-arena.js";
import { addScaled, norm } from "../../linalg/vector.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import { largestInLines } from "../../scaling/equilibrate.js";

/** What a second-order method reports its work to. */
export interface Meter {
  checkpoint(): void;
  countProducts(count: number): void;
  /** The most multiplications that a sparse factorisation may take. */
  readonly maxWork?: number;
  readonly details: { factorizations: number };
}

export function meterOf({ checkpoint, countProducts }: Omit<Meter, "details">): Meter {
  return { checkpoint, countProducts, details: { factorizations: 0 } };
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

/** The KKT matrix after a change of unknowns, with its own way to be factored. */
export interface Rescaled extends Pick<Factorization, "factor" | "solve"> {
  /** Takes away the regularisation where it has no need of any. */
  lighten(regularizations: Float64Array): void;
  apply(w: Float64Array, out: Float64Array): void;
}

const MAX_KRYLOV_STEPS = 12;
/** Rounding can cost a Schur complement many small eigenvalues, and GMRES gains little until it has found them all. */
const MAX_RESCALED_STEPS = 80;

/**
 * Solves (kkt + diag(Θ))·w = r on a subset of the rows, where Θ is at least 0 for x and at most 0 for the rows.
 * Regularising Θ a little further from zero makes the matrix, with its last rows negated, positive definite though not
 * symmetric, so it factors in any order without pivoting. Refinement then removes the effect of the regularisation.
 */
export class LinearSystem implements PivotRule {
  /** How large the multipliers are beside x. The regularisation is shared out accordingly. */
  balance = 1;
  readonly vector: Allocator;
  private readonly system: Saddle;
  /** The sign of each pivot is known beforehand if H is monotone. */
  private readonly signsKnown: boolean;
  private readonly meter: Meter;
  private readonly rescaled: Rescaled | undefined;
  private readonly factorization: Pick<Factorization, "factor" | "solve">;
  private readonly theta: Float64Array;
  /** The regularisation, and its sum with Θ. */
  private readonly regularizations: Float64Array;
  private readonly shift: Float64Array;
  private readonly remainder: Float64Array;
  private readonly gmres: Gmres;
  private included: Uint8Array | undefined;

  /** Given a `rescaled` matrix, it solves with that one. */
  constructor(system: Saddle, meter: Meter, monotone: boolean, rescaled?: Rescaled) {
    this.signsKnown = monotone;
    this.system = system;
    this.meter = meter;
    this.rescaled = rescaled;
    this.factorization = rescaled ?? factorizationOf(system.kkt, system.symmetric, meter.checkpoint, meter.maxWork);
    this.vector = borrowedArena(system.size);
    this.theta = this.vector(system.size);
    this.regularizations = this.vector(system.size);
    this.shift = this.vector(system.size);
    this.remainder = this.vector(system.size);
    this.gmres = new Gmres(system.size, this.vector, rescaled && MAX_RESCALED_STEPS);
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
    this.rescaled?.lighten(regularizations);
    addScaled(shift, this.theta, 1, regularizations);
    this.meter.details.factorizations++;
    this.factorization.factor(shift, included, this);
  }

  least(k: number): number {
    return this.regularizations[k] / 10;
  }

  repair(k: number, pivot: number): number {
    const ratio = Math.abs(pivot / this.least(k));
    // If H is monotone, only rounding can have made the pivot this small, or given it the wrong sign.
    return !this.signsKnown && ratio >= 1 ? pivot : this.least(k) * Math.max(ratio, 1000);
  }

  /** Solves with the regularised matrix, in place. Entries that are not included must be zero. */
  readonly solveRoughly = (v: Float64Array): void => this.factorization.solve(v);

  /** Improves a rough solution w until the remainder, times `weights` entry by entry, is no longer than 1. */
  refine(rightSide: Float64Array, w: Float64Array, weights: Float64Array): Errors {
    const { remainder, theta, included, regularizations } = this;
    const { n, size } = this.system;
    const multiply = (v: Float64Array, out: Float64Array): void => {
      if (this.rescaled) this.rescaled.apply(v, out);
      else this.multiply(v, out);
      for (let k = 0; k < v.length; k++)
        out[k] = included && !included[k] ? 0 : weights[k] * (out[k] + theta[k] * v[k]);
    };
    const precondition = (v: Float64Array): void => {
      for (let k = 0; k < v.length; k++) v[k] /= weights[k];
      this.solveRoughly(v);
    };
    multiply(w, remainder);
    let ofX = 0;
    let ofRows = 0;
    let ofRounding = 0;
    for (let k = 0; k < size; k++) {
      const left = weights[k] * rightSide[k] - remainder[k];
      const perturbation = weights[k] * regularizations[k] * w[k];
      remainder[k] = left;
      if (k < n) ofX += perturbation * perturbation;
      else ofRows += perturbation * perturbation;
      ofRounding += (left - perturbation) * (left - perturbation);
    }
    const first = norm(remainder);
    const refined = first > 1;
    const maxSteps = this.rescaled ? MAX_RESCALED_STEPS : MAX_KRYLOV_STEPS;
    const left = refined ? this.gmres.improve(multiply, precondition, remainder, w, 1, maxSteps) : first;
    return { left, refined, ofX: Math.sqrt(ofX), ofRows: Math.sqrt(ofRows), ofRounding: Math.sqrt(ofRounding) };
  }
}
