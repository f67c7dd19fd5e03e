import type { Block, ConvexSet, Projection } from "./set.js";

/** A computed vector, and the size of the terms that were added up to give each entry. */
export interface Computed {
  readonly values: Float64Array;
  readonly terms: Float64Array;
}

/** Entries of x that lie in a second-order cone, or in a ball if there is a radius. They have no bounds. */
export interface RoundBlock {
  readonly start: number;
  readonly size: number;
  readonly radius?: number;
  readonly center?: Float64Array;
}

/** A set as second-order methods take it: bounds, and perhaps a fixed sum, or a ball or a second-order cone. */
export interface ConicForm {
  readonly lower: number | Float64Array;
  readonly upper: number | Float64Array;
  readonly total?: number;
  readonly round?: RoundBlock;
}

/** Writes the block's entries of e = x − P[x − F]. */
export type BlockResidual = (x: Float64Array, F: Float64Array, e: Float64Array) => void;

/** A point under the verdict. A set reads and writes its own block of each vector. */
export interface Judged {
  readonly x: Float64Array;
  /** The size of the terms of each entry of F. A set adds those of its own multiplier. */
  readonly terms: Float64Array;
  /** F, which the set replaces by the part of it that no normal to the set at x balances. */
  readonly violations: Float64Array;
  readonly epsilon: number;
}

/** All that the library knows of one kind of set. The sets themselves are plain data. */
export interface SetBehaviour<Kind> {
  /** The set, checked as its constructor would and against the dimension n, which `reason` explains in errors. */
  check(set: Kind, n: number, reason: string): ConvexSet;
  /** Projects the block's entries of x, and leaves the others alone. It allocates here, and nothing when called. */
  projection(block: Block<Kind>): Projection;
  /** For a set on which the natural residual has a better formula than its definition. */
  residual?(block: Block<Kind>): BlockResidual;
  /** Its part of the verdict. Returns how far x is outside the set, as a fraction of the set's own size. */
  judge(block: Block<Kind>, point: Judged): number;
  /** Brings a point just outside back into the set, where projecting it would swamp its smallest entries. */
  retract?(block: Block<Kind>, x: Float64Array): void;
  /** The largest gᵀx over the set, if each entry of g may be out by `slack` times its terms. */
  support(set: Kind, g: Computed, slack: number): number;
  /** Whether the set holds every ray along d, to within `slack`. A set without it holds none that can be proved. */
  holdsRay?(set: Kind, d: Float64Array, slack: number): boolean;
  /** A set without it is left to first-order methods. */
  form?(block: Block<Kind>): ConicForm;
}

/** The relative error that rounding may leave in a sum, some fifty units in the last place. */
export const rounding: number = 1e-14;
