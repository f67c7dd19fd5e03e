import { addProduct, argument } from "./common";

/** Copies a matrix into strips of four rows, each contiguous, with column p times weights[p] if there are weights. */
export function pack(packed: usize, matrix: usize, stride: usize, rows: usize, depth: usize, weights: usize): void {
  const whole = rows & ~3;
  for (let p: usize = 0; p < depth; p++) {
    const weight = weights ? load<f64>(weights + (p << 3)) : 1;
    const pair = f64x2.splat(weight);
    let from = matrix + p * stride;
    let to = packed + (p << 5);
    for (const end = from + (whole << 3); from < end; from += 32) {
      v128.store(to, f64x2.mul(v128.load(from), pair));
      v128.store(to, f64x2.mul(v128.load(from, 16), pair), 16);
      to += depth << 5;
    }
    if (whole === rows) continue;
    for (let i: usize = 0; i < 4; i++) {
      store<f64>(to + (i << 3), whole + i < rows ? load<f64>(from + (i << 3)) * weight : 0);
    }
  }
}

function subtractFour(column: usize, low: v128, high: v128): void {
  v128.store(column, f64x2.sub(v128.load(column), low));
  v128.store(column, f64x2.sub(v128.load(column, 16), high), 16);
}

/** A 4 × 4 tile of C, less the product of two packed strips. Its eight sums stay in registers. */
function updateTile(c: usize, stride: usize, a: usize, b: usize, depth: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let t0 = s0;
  let t1 = s0;
  let t2 = s0;
  let t3 = s0;
  const end = a + (depth << 5);
  do {
    const low = v128.load(a);
    const high = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    s0 = addProduct(s0, low, factor);
    t0 = addProduct(t0, high, factor);
    factor = v128.load64_splat(b, 8);
    s1 = addProduct(s1, low, factor);
    t1 = addProduct(t1, high, factor);
    factor = v128.load64_splat(b, 16);
    s2 = addProduct(s2, low, factor);
    t2 = addProduct(t2, high, factor);
    factor = v128.load64_splat(b, 24);
    s3 = addProduct(s3, low, factor);
    t3 = addProduct(t3, high, factor);
    a += 32;
    b += 32;
  } while (a < end);
  subtractFour(c, s0, t0);
  subtractFour(c + stride, s1, t1);
  subtractFour(c + 2 * stride, s2, t2);
  subtractFour(c + 3 * stride, s3, t3);
}

/** One band of rows of C −= A·Bᵀ with B packed already, leaving out tiles wholly above the diagonal. */
export function updateBand(chunk: usize, thread: usize): void {
  const stride = argument(2);
  const columns = argument(4);
  const depth = argument(5);
  const band = argument(11);
  const first = chunk * band;
  const rows = min(band, argument(3) - first);
  const spareTile = argument(9) + thread * argument(10);
  const packedA = spareTile + 128;
  pack(packedA, argument(6) + (first << 3), argument(7), rows, depth, 0);
  for (let j: usize = 0; j < columns && j < first + rows; j += 4) {
    const b = argument(8) + ((j * depth) << 3);
    for (let i: usize = j > first ? j - first : 0; i < rows; i += 4) {
      const a = packedA + ((i * depth) << 3);
      const c = argument(1) + j * stride + ((first + i) << 3);
      if (i + 4 <= rows && j + 4 <= columns) {
        updateTile(c, stride, a, b, depth);
        continue;
      }
      for (let q: usize = 0; q < 128; q += 16) v128.store(spareTile + q, f64x2.splat(0));
      updateTile(spareTile, 32, a, b, depth);
      for (let q: usize = 0; q < min<usize>(4, columns - j); q++) {
        for (let r: usize = 0; r < min<usize>(4, rows - i); r++) {
          const entry = c + q * stride + (r << 3);
          store<f64>(entry, load<f64>(entry) + load<f64>(spareTile + (q << 5) + (r << 3)));
        }
      }
    }
  }
}
