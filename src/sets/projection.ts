import { toVector, type VectorInput } from "../linalg/matrix/input.js";
import { behaviourOf } from "./kinds.js";
import { checkSet } from "./product.js";
import { type Block, blocksOf, type ConvexSet, type Projection } from "./set.js";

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

/** As `projectionOnto`, for a point just outside K whose small entries must keep their digits. */
export function retractionOnto(K: ConvexSet, n: number): Projection {
  const parts = blocksOf(K, n).map((block): Projection => {
    const { retract, projection } = behaviourOf(block.set);
    return retract ? (x: Float64Array): void => retract(block, x) : projection(block);
  });
  return (x) => {
    for (const part of parts) part(x);
  };
}

/** The point of K nearest to x, as a new vector. */
export function project(K: ConvexSet, x: VectorInput): Float64Array {
  const point = toVector(x, "x");
  if (point.length > 0) projectionOnto(checkSet(K, point.length, "K"), point.length)(point);
  return point;
}
