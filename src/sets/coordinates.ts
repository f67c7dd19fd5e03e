import { InputError } from "../input.js";
import { copyAs, stretched, Vector } from "../linalg/plain-vector.js";
import { boundAt } from "./box.js";
import { behaviourOf } from "./kinds.js";
import { type Block, type Box, blocksOf, type ConvexSet, type Factor, type Projection } from "./set.js";

/** The change from x to z = √w∘x, in which the inner product Σwᵢxᵢyᵢ is the plain one. Without weights, z is x. */
export class Coordinates {
  /** The class of the vectors x, which holds the weights. */
  readonly Vector: typeof Vector;
  private readonly boxes: Block<Box>[];

  /** `K` is a set whose bounds are to be met exactly by the points that `restore` returns. */
  constructor(vectors: typeof Vector = Vector, K?: ConvexSet) {
    this.Vector = vectors;
    const blocks = K && vectors.roots ? blocksOf(K, vectors.roots.length) : [];
    this.boxes = blocks.filter((block): block is Block<Box> => block.set.kind === "box");
  }

  /** The z of an x: a new vector, unless there are no weights. */
  enter(x: Float64Array): Float64Array {
    return stretched(x, this.Vector.roots);
  }

  /** The x of a z: a new vector, unless z is a Vector and there are no weights. */
  restore(z: Float64Array): Vector {
    const { roots } = this.Vector;
    if (!roots) return z instanceof Vector ? z : copyAs(Vector, z);
    const x = copyAs(this.Vector, z);
    for (let j = 0; j < roots.length; j++) x[j] /= roots[j];
    for (const { set, start, size } of this.boxes) {
      for (let j = start; j < start + size; j++) {
        const [lower, upper] = [boundAt(set.lower, j - start), boundAt(set.upper, j - start)];
        if (z[j] === roots[j] * lower) x[j] = lower;
        else if (z[j] === roots[j] * upper) x[j] = upper;
      }
    }
    return x;
  }

  /** The image of x under a map of z. Entries that the map leaves alone are exact, so that x − P(x) is 0 inside K. */
  through(map: Projection, x: Vector): Vector {
    if (!this.Vector.roots) {
      const moved = copyAs(Vector, x);
      map(moved);
      return moved;
    }
    const [z, moved] = [this.enter(x), this.enter(x)];
    map(moved);
    const image = this.restore(moved);
    for (let j = 0; j < x.length; j++) if (moved[j] === z[j]) image[j] = x[j];
    return image;
  }
}

/** The coordinates of a problem without weights. */
export const unweighted: Coordinates = new Coordinates();

/** K in the coordinates roots∘x. */
export function stretchedSet(K: ConvexSet, roots: Float64Array): ConvexSet {
  const factors = blocksOf(K, roots.length).map(({ set, start, size }): Factor => {
    const behaviour = behaviourOf(set);
    if (behaviour.stretched) return { set: behaviour.stretched(set, roots.subarray(start, start + size)), size };
    throw new InputError(`A ${set.kind} is defined by the plain inner product, and cannot be used with weights.`);
  });
  return factors.length === 1 ? factors[0].set : { kind: "product", factors };
}
