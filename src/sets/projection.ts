import type { VectorInput } from "../linalg/matrix/input.js";
import { toVector } from "../linalg/matrix/input.js";
import { behaviourOf } from "./kinds.js";
import { checkSet } from "./product.js";
import type { Block, ConvexSet, Projection } from "./set.js";
import { blocksOf } from "./set.js";

export function blockProjection(block: Block): Projection {
  return behaviourOf(block.set).projection(block);
}

/** The projection onto K of the first n entries of a vector. It allocates here, and nothing when called. */
export function projectionOnto(K: ConvexSet, n: number): Projection {
  const parts = blocksOf(K, n).map(blockProjection);
  if (parts.length === 1) return parts[0];
  return (x) => {
    for (let k = 0; k < parts.length; k++) parts[k](x);
  };
}

/** The point of K nearest to x, as a new vector. */
export function project(K: ConvexSet, x: VectorInput): Float64Array {
  const point = toVector(x, "x");
  if (point.length > 0) projectionOnto(checkSet(K, point.length, "K"), point.length)(point);
  return point;
}
