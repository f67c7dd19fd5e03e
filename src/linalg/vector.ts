import { kernelsFor } from "./simd/vector-arena.js";

export function dot(a: Float64Array, b: Float64Array): number {
  const simd = kernelsFor(a.length, a, b, b);
  if (simd) return simd.dot(a.byteOffset, b.byteOffset, a.length);
  // Four sums, because a single one waits on each addition in turn.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (const end = a.length - 3; i < end; i += 4) {
    s0 += a[i] * b[i];
    s1 += a[i + 1] * b[i + 1];
    s2 += a[i + 2] * b[i + 2];
    s3 += a[i + 3] * b[i + 3];
  }
  for (; i < a.length; i++) s0 += a[i] * b[i];
  return s0 + s1 + (s2 + s3);
}

/** The Euclidean norm, right even where the squares overflow or underflow. */
export function norm(a: Float64Array): number {
  if (a.length === 0) return 0;
  const squares = dot(a, a);
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  const largest = maxAbs(a);
  if (!(largest > 0 && largest < Infinity)) return largest;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] / largest) ** 2;
  return largest * Math.sqrt(sum);
}

/** The largest magnitude; NaN if there is a NaN. */
export function maxAbs(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

/** ‖a − b‖ over the entries of a, as right as `norm` is. */
export function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  if (sum > 1e-280 && sum < Infinity) return Math.sqrt(sum);
  return sameEntries(a, b) ? sum : norm(a.map((value, i) => value - b[i]));
}

/** out = s·a + t·b. `out` may be a or b. */
export function combine(out: Float64Array, s: number, a: Float64Array, t: number, b: Float64Array): void {
  const simd = kernelsFor(out.length, out, a, b);
  if (simd) simd.combine(out.byteOffset, s, a.byteOffset, t, b.byteOffset, out.length);
  else for (let i = 0; i < out.length; i++) out[i] = s * a[i] + t * b[i];
}

/** out = a + t·b. `out` may be a or b. */
export function addScaled(out: Float64Array, a: Float64Array, t: number, b: Float64Array): void {
  combine(out, 1, a, t, b);
}

export function scale(a: Float64Array, t: number): void {
  combine(a, t, a, 0, a);
}

/** Unlike Math.min and Math.max, compiles to two plain comparisons. A NaN value stays NaN. */
export function clamp(value: number, low: number, high: number): number {
  if (value < low) return low;
  if (value > high) return high;
  return value;
}

/** Clamps entries `start` to `end` − 1 in place. */
export function clampRange(a: Float64Array, start: number, end: number, low: number, high: number): void {
  const simd = kernelsFor(end - start, a, a, a);
  if (simd) simd.clampAll(a.byteOffset + 8 * start, end - start, low, high);
  else for (let i = start; i < end; i++) a[i] = clamp(a[i], low, high);
}

/** e = x − clamp(x − F) on the first `length` entries, arranged so that a huge x cannot swallow F. */
export function boxResidual(
  e: Float64Array,
  x: Float64Array,
  F: Float64Array,
  length: number,
  low: number,
  high: number,
): void {
  const simd = kernelsFor(length, e, x, F);
  if (simd) simd.boxResidual(e.byteOffset, x.byteOffset, F.byteOffset, length, low, high);
  else for (let i = 0; i < length; i++) e[i] = clamp(F[i], x[i] - high, x[i] - low);
}

export function concatenate(a: Float64Array, b: Float64Array): Float64Array {
  const joined = new Float64Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

/** Whether b begins with the entries of a. A NaN equals nothing. */
export function sameEntries(a: Float64Array, b: Float64Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
