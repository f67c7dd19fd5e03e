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

/** All that the library knows of one kind of set. The sets themselves are plain data. */
export interface SetBehaviour<Kind> {
  /** The set, checked as its constructor would and against the dimension n, which `reason` explains in errors. */
  check(set: Kind, n: number, reason: string): ConvexSet;
  /** Projects the block's entries of x, and leaves the others alone. It allocates here, and nothing when called. */
  projection(block: Block<Kind>): Projection;
  /** For a set on which the natural residual has a better formula than its definition. */
  residual?(block: Block<Kind>): BlockResidual;
  /** The largest gᵀx over the set, if each entry of g may be out by `slack` times its terms. */
  support(set: Kind, g: Computed, slack: number): number;
  /** Whether the set holds every ray along d, to within `slack`. A set without it holds none that can be proved. */
  holdsRay?(set: Kind, d: Float64Array, slack: number): boolean;
  /** A set without it is left to first-order methods. */
  form?(block: Block<Kind>): ConicForm;
}
