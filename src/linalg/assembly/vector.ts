// Twins of the loops in ../vector.ts, with the same operations in the same order, so the same bits come out.
import { addProduct } from "./common";

export function dot(a: usize, b: usize, length: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i: usize = 0;
  for (const end = (length & ~3) << 3; i < end; i += 32) {
    low = addProduct(low, v128.load(a + i), v128.load(b + i));
    high = addProduct(high, v128.load(a + i, 16), v128.load(b + i, 16));
  }
  let first = f64x2.extract_lane(low, 0);
  for (; i < length << 3; i += 8) first += load<f64>(a + i) * load<f64>(b + i);
  return first + f64x2.extract_lane(low, 1) + (f64x2.extract_lane(high, 0) + f64x2.extract_lane(high, 1));
}

export function combine(out: usize, s: f64, a: usize, t: f64, b: usize, length: usize): void {
  const ss = f64x2.splat(s);
  const tt = f64x2.splat(t);
  let i: usize = 0;
  for (const end = (length & ~3) << 3; i < end; i += 32) {
    v128.store(out + i, addProduct(f64x2.mul(ss, v128.load(a + i)), tt, v128.load(b + i)));
    v128.store(out + i, addProduct(f64x2.mul(ss, v128.load(a + i, 16)), tt, v128.load(b + i, 16)), 16);
  }
  for (; i < length << 3; i += 8) store<f64>(out + i, s * load<f64>(a + i) + t * load<f64>(b + i));
}

function clamp(value: v128, low: v128, high: v128): v128 {
  return f64x2.pmin(f64x2.pmax(value, low), high);
}

/** Of at least two entries. An odd length repeats one, which does no harm here or in boxResidual. */
export function clampAll(a: usize, length: usize, low: f64, high: f64): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const last = a + ((length - 2) << 3);
  for (let p = a; p < last; p += 16) v128.store(p, clamp(v128.load(p), lows, highs));
  v128.store(last, clamp(v128.load(last), lows, highs));
}

function boxPair(e: usize, x: usize, F: usize, lows: v128, highs: v128): void {
  v128.store(e, clamp(v128.load(F), f64x2.sub(v128.load(x), highs), f64x2.sub(v128.load(x), lows)));
}

export function boxResidual(e: usize, x: usize, F: usize, length: usize, low: f64, high: f64): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const last = (length - 2) << 3;
  for (let i: usize = 0; i < last; i += 16) boxPair(e + i, x + i, F + i, lows, highs);
  boxPair(e + last, x + last, F + last, lows, highs);
}
