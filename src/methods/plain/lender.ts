import type { Allocator } from "../../linalg/simd/vector-arena.js";

/** Vectors for the work within one call of a map, which the user never sees. They come with whatever they last held. */
export class Lender {
  private readonly allocate: Allocator;
  private readonly idle: Float64Array[] = [];

  constructor(allocate: Allocator) {
    this.allocate = allocate;
  }

  lend(length: number): Float64Array {
    const { idle } = this;
    for (let k = idle.length - 1; k >= 0; k--) {
      const vector = idle[k];
      if (vector.length !== length) continue;
      idle[k] = idle[idle.length - 1];
      idle.pop();
      return vector;
    }
    return this.allocate(length);
  }

  takeBack(vector: Float64Array): void {
    this.idle.push(vector);
  }
}
