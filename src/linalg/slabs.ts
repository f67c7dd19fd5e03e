// A typed array with a buffer of its own costs more than all the arithmetic of a small step, so short ones share
// buffers. No part of a slab is ever handed out twice.

class Slab extends ArrayBuffer {}

/** The entries of a slab, and the most vectors that are cut from one. A longer vector gains too little to share. */
const [ENTRIES, MOST_CUTS, LONGEST] = [4096, 32, 512];
/** Up to this length the engine keeps the entries in the array itself, which is quicker still. */
const INLINE = 8;
const LANES = 64;

type Kind<Cut> = (new (length: number) => Cut) & (new (buffer: ArrayBuffer, offset: number, length: number) => Cut);

/**
 * A vector that is kept holds on to its whole slab. So the kth vector of each step is cut from the kth lane's slab, and
 * to keep the same one from every step holds on to nothing else.
 */
export class Lanes {
  private readonly slabs: Slab[] = new Array(LANES).fill(new Slab(0));
  /** The bytes of each slab that are still free. */
  private readonly free = new Int32Array(LANES);
  private lane = 0;

  /** Begins a step: vectors come from these lanes from now on, starting with the first. */
  rewind(): void {
    this.lane = 0;
    current = this;
  }

  cut<Cut>(kind: Kind<Cut>, length: number): Cut {
    const lane = this.lane++ & (LANES - 1);
    const { slabs, free } = this;
    if (free[lane] < 8 * length) {
      free[lane] = 8 * length * Math.min(MOST_CUTS, Math.floor(ENTRIES / length));
      slabs[lane] = new Slab(free[lane]);
    }
    free[lane] -= 8 * length;
    return new kind(slabs[lane], free[lane], length);
  }
}

export const ofSteps: Lanes = new Lanes();
export const ofMeasures: Lanes = new Lanes();
let current: Lanes = ofSteps;

/** A new vector of zeros. */
export function zeros<Cut>(kind: Kind<Cut>, length: number): Cut {
  return length <= INLINE || length > LONGEST ? new kind(length) : current.cut(kind, length);
}

/** Makes the arrays with this prototype answer as if they owned their memory: a slab's part of `buffer` is a copy. */
export function hideSlabs(prototype: Float64Array): void {
  const real = <Key extends "buffer" | "byteOffset">(v: Float64Array, key: Key): Float64Array[Key] =>
    Reflect.get(Float64Array.prototype, key, v);
  const isCut = (v: Float64Array): boolean => real(v, "buffer") instanceof Slab;
  Object.defineProperties(prototype, {
    buffer: {
      get(this: Float64Array): ArrayBufferLike {
        return isCut(this) ? new Float64Array(this).buffer : real(this, "buffer");
      },
    },
    byteOffset: {
      get(this: Float64Array): number {
        return isCut(this) ? 0 : real(this, "byteOffset");
      },
    },
  });
}
