import { type Kernels, SimdMemory } from "./memory.js";

/** Shorter vectors gain less from SIMD than the call costs. */
const SIMD_FROM = 200;
const VECTORS = 48;

const kernelsOf = new WeakMap<ArrayBufferLike, Kernels>();

export type Allocator = (length: number) => Float64Array;

const SLAB = 8192;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB;
const empty = new Float64Array(0);

/**
 * A zeroed vector for the length of one solve. Short ones are cut from a common slab, since a buffer of their own costs
 * more than a small solve does with it. One that is kept holds on to its whole slab.
 */
export function scratchVector(length: number): Float64Array {
  if (length === 0) return empty;
  if (length <= 8 || length > SLAB / 3) return new Float64Array(length);
  if (slabUsed + length > SLAB) [slab, slabUsed] = [new ArrayBuffer(8 * SLAB), 0];
  slabUsed += length;
  return new Float64Array(slab, 8 * (slabUsed - length), length);
}

/** `v.map(entry)`, as a scratch vector. */
export function mapped(v: Float64Array, entry: (value: number, k: number) => number): Float64Array {
  const image = scratchVector(v.length);
  for (let k = 0; k < v.length; k++) image[k] = entry(v[k], k);
  return image;
}

/**
 * Hands out zeroed vectors of about `typicalLength` from one WebAssembly memory, where the functions of vector.ts
 * run on them in SIMD, and ordinary ones when that is full. Pages never handed out take no RAM.
 */
export function vectorArena(typicalLength: number): Allocator {
  const memory = typicalLength >= SIMD_FROM ? SimdMemory.allocate(VECTORS * (typicalLength + 8), false) : undefined;
  if (!memory) return scratchVector;
  kernelsOf.set(memory.data.buffer, memory.kernels);
  let used = 0;
  return (length) => {
    if (used + length > memory.data.length) return new Float64Array(length);
    const vector = memory.data.subarray(used, used + length);
    used += Math.ceil(length / 8) * 8;
    return vector;
  };
}

/** The kernels that can work on `length` entries of these vectors, if they all come from one arena. */
export function kernelsFor(length: number, a: Float64Array, b: Float64Array, c: Float64Array): Kernels | undefined {
  if (length < SIMD_FROM || a.length < length || b.length < length || c.length < length) return undefined;
  // A subclass is in no arena, and may copy its entries to answer for its buffer.
  const kernels = a.constructor === Float64Array ? kernelsOf.get(a.buffer) : undefined;
  return kernels && b.buffer === a.buffer && c.buffer === a.buffer ? kernels : undefined;
}
