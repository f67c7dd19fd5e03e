/** A number stands for the same bound on every entry. */
export interface Box {
  readonly kind: "box";
  readonly lower: number | Float64Array;
  readonly upper: number | Float64Array;
}

export interface Simplex {
  readonly kind: "simplex";
  readonly total: number;
}

/** Without a centre, the ball is about the origin. */
export interface Ball {
  readonly kind: "ball";
  readonly radius: number;
  readonly center?: Float64Array;
}

export interface SecondOrderCone {
  readonly kind: "second-order-cone";
}

/** A factor of a product: `set` holds the next `size` entries of x. */
export interface Factor {
  readonly set: ConvexSet;
  readonly size: number;
}

export interface ProductSet {
  readonly kind: "product";
  readonly factors: readonly Factor[];
}

/** Replaces x by the nearest point of a set, in place. */
export type Projection = (x: Float64Array) => void;

export interface CustomSet {
  readonly kind: "custom";
  readonly project: Projection;
}

/** A closed convex set K. It takes its dimension from the problem, unless its data fix one. */
export type ConvexSet = Box | Simplex | Ball | SecondOrderCone | ProductSet | CustomSet;

/** A set that is not a product, and the entries of x that it holds. */
export interface Block<Kind = Exclude<ConvexSet, ProductSet>> {
  readonly set: Kind;
  readonly start: number;
  readonly size: number;
}

/** K with all its products flattened. */
export function blocksOf(K: ConvexSet, size: number, start: number = 0, blocks: Block[] = []): Block[] {
  if (K.kind !== "product") blocks.push({ set: K, start, size });
  else {
    let next = start;
    for (const factor of K.factors) {
      blocksOf(factor.set, factor.size, next, blocks);
      next += factor.size;
    }
  }
  return blocks;
}
