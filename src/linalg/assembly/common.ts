/** A job's arguments are 32-bit words at the start of memory. */
export function argument(index: usize): usize {
  return load<u32>(index << 2);
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}
