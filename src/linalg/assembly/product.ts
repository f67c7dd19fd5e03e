import { addProduct, argument } from "./common";

/** The blocks of rows in which a column has a nonzero, one bit each. */
function occupancy(masks: usize, column: usize): u64 {
  return load<u64>(masks + (column << 3));
}

/** Clears the lowest run of set bits. */
function withoutFirstRun(mask: u64): u64 {
  return mask & (mask + (mask & (0 - mask)));
}

/** out[from..to) += a0·x0 + … + a7·x7, for the eight columns in the list. */
function addEightColumns(
  out: usize,
  from: usize,
  to: usize,
  matrix: usize,
  stride: usize,
  x: usize,
  list: usize,
): void {
  const j0: usize = load<u32>(list, 0);
  const j1: usize = load<u32>(list, 4);
  const j2: usize = load<u32>(list, 8);
  const j3: usize = load<u32>(list, 12);
  const j4: usize = load<u32>(list, 16);
  const j5: usize = load<u32>(list, 20);
  const j6: usize = load<u32>(list, 24);
  const j7: usize = load<u32>(list, 28);
  const x0 = v128.load64_splat(x + (j0 << 3));
  const x1 = v128.load64_splat(x + (j1 << 3));
  const x2 = v128.load64_splat(x + (j2 << 3));
  const x3 = v128.load64_splat(x + (j3 << 3));
  const x4 = v128.load64_splat(x + (j4 << 3));
  const x5 = v128.load64_splat(x + (j5 << 3));
  const x6 = v128.load64_splat(x + (j6 << 3));
  const x7 = v128.load64_splat(x + (j7 << 3));
  let a0 = matrix + j0 * stride + from;
  let a1 = matrix + j1 * stride + from;
  let a2 = matrix + j2 * stride + from;
  let a3 = matrix + j3 * stride + from;
  let a4 = matrix + j4 * stride + from;
  let a5 = matrix + j5 * stride + from;
  let a6 = matrix + j6 * stride + from;
  let a7 = matrix + j7 * stride + from;
  // V8 hoists all the loads before a store and spills them, so each pair of rows is stored before the next is read.
  for (let p = out + from, end = out + to; p < end; p += 64) {
    let sum = addProduct(addProduct(v128.load(p), v128.load(a0), x0), v128.load(a1), x1);
    sum = addProduct(addProduct(sum, v128.load(a2), x2), v128.load(a3), x3);
    sum = addProduct(addProduct(sum, v128.load(a4), x4), v128.load(a5), x5);
    v128.store(p, addProduct(addProduct(sum, v128.load(a6), x6), v128.load(a7), x7));
    sum = addProduct(addProduct(v128.load(p, 16), v128.load(a0, 16), x0), v128.load(a1, 16), x1);
    sum = addProduct(addProduct(sum, v128.load(a2, 16), x2), v128.load(a3, 16), x3);
    sum = addProduct(addProduct(sum, v128.load(a4, 16), x4), v128.load(a5, 16), x5);
    v128.store(p, addProduct(addProduct(sum, v128.load(a6, 16), x6), v128.load(a7, 16), x7), 16);
    sum = addProduct(addProduct(v128.load(p, 32), v128.load(a0, 32), x0), v128.load(a1, 32), x1);
    sum = addProduct(addProduct(sum, v128.load(a2, 32), x2), v128.load(a3, 32), x3);
    sum = addProduct(addProduct(sum, v128.load(a4, 32), x4), v128.load(a5, 32), x5);
    v128.store(p, addProduct(addProduct(sum, v128.load(a6, 32), x6), v128.load(a7, 32), x7), 32);
    sum = addProduct(addProduct(v128.load(p, 48), v128.load(a0, 48), x0), v128.load(a1, 48), x1);
    sum = addProduct(addProduct(sum, v128.load(a2, 48), x2), v128.load(a3, 48), x3);
    sum = addProduct(addProduct(sum, v128.load(a4, 48), x4), v128.load(a5, 48), x5);
    v128.store(p, addProduct(addProduct(sum, v128.load(a6, 48), x6), v128.load(a7, 48), x7), 48);
    a0 += 64;
    a1 += 64;
    a2 += 64;
    a3 += 64;
    a4 += 64;
    a5 += 64;
    a6 += 64;
    a7 += 64;
  }
}

/** One range of columns times its part of x, into that chunk's own partial sum. */
export function product(chunk: usize): void {
  const matrix = argument(1);
  const stride = argument(2);
  const columns = argument(3);
  const masks = argument(4);
  const blockBytes = argument(5);
  const x = argument(6);
  const out = argument(7) + chunk * stride;
  const width = argument(8);
  const list = argument(9) + chunk * (width + 8) * 4;
  let count: usize = 0;
  for (let j = chunk * width, end = min(j + width, columns); j < end; j++) {
    if (load<f64>(x + (j << 3)) !== 0) store<u32>(list + (count++ << 2), j);
  }
  // The matrix and x each end in a spare zero column, which fills the last group of eight.
  while (count & 7) store<u32>(list + (count++ << 2), columns);
  memory.fill(out, 0, stride);
  for (let group = list, end = list + (count << 2); group < end; group += 32) {
    let mask: u64 = 0;
    for (let k: usize = 0; k < 32; k += 4) mask |= occupancy(masks, load<u32>(group + k));
    while (mask) {
      const rest = withoutFirstRun(mask);
      const to = min(usize(64 - clz(mask ^ rest)) * blockBytes, stride);
      addEightColumns(out, usize(ctz(mask)) * blockBytes, to, matrix, stride, x, group);
      mask = rest;
    }
  }
}

/** Adds the partial sums into the first, always in the same order. */
export function sumPartials(out: usize, stride: usize, count: usize): void {
  for (let partial = out + stride, end = out + count * stride; partial < end; partial += stride) {
    for (let i: usize = 0; i < stride; i += 32) {
      v128.store(out + i, f64x2.add(v128.load(out + i), v128.load(partial + i)));
      v128.store(out + i, f64x2.add(v128.load(out + i, 16), v128.load(partial + i, 16)), 16);
    }
  }
}

function addFour(sum: v128, a: usize, low: v128, high: v128): v128 {
  return f64x2.add(sum, addProduct(f64x2.mul(v128.load(a), low), v128.load(a, 16), high));
}

function total(sum: v128): f64 {
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** The dot products of one range of columns with x, four columns at a time. */
export function transposedProduct(chunk: usize): void {
  const stride = argument(2);
  const masks = argument(4);
  const blockBytes = argument(5);
  const x = argument(6);
  const width = argument(8);
  const nonzeroInX = load<u64>(argument(9));
  for (let j = chunk * width, end = min(j + width, argument(3)); j < end; j += 4) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    const column = argument(1) + j * stride;
    let mask = occupancy(masks, j) | occupancy(masks, j + 1) | occupancy(masks, j + 2) | occupancy(masks, j + 3);
    mask &= nonzeroInX;
    while (mask) {
      const rest = withoutFirstRun(mask);
      const to = min(usize(64 - clz(mask ^ rest)) * blockBytes, stride);
      for (let i = usize(ctz(mask)) * blockBytes; i < to; i += 32) {
        const low = v128.load(x + i);
        const high = v128.load(x + i, 16);
        const a = column + i;
        s0 = addFour(s0, a, low, high);
        s1 = addFour(s1, a + stride, low, high);
        s2 = addFour(s2, a + 2 * stride, low, high);
        s3 = addFour(s3, a + 3 * stride, low, high);
      }
      mask = rest;
    }
    const out = argument(7) + (j << 3);
    store<f64>(out, total(s0));
    store<f64>(out, total(s1), 8);
    store<f64>(out, total(s2), 16);
    store<f64>(out, total(s3), 24);
  }
}
