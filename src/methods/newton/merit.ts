import { mapped } from "../../linalg/simd/vector-arena.js";
import { norm } from "../../linalg/vector.js";
import type { BoxForm, Point } from "./box-form.js";
import type { Units } from "./units.js";

type WithSlopes = [value: number, byFirst: number, bySecond: number];

/** Fischer and Burmeister's a + b − √(a² + b²), which is zero exactly if a ≥ 0, b ≥ 0 and ab = 0. */
function fischerBurmeister(a: number, b: number): WithSlopes {
  if (a === Infinity) return [b, 0, 1];
  const length = Math.sqrt(a * a + b * b);
  if (length === 0) return [0, 1 - Math.SQRT1_2, 1 - Math.SQRT1_2];
  return [a + b > 0 ? (2 * a * b) / (a + b + length) : a + b - length, 1 - a / length, 1 - b / length];
}

/** How far pair k is from complementary, with the slopes of that in wₖ and in Gₖ, all in the given units. */
export function misfit({ n, lower, upper }: BoxForm, { w, G }: Point, units: Units, k: number): WithSlopes {
  const value = k < n ? w[k] : G[k];
  const unit = k < n ? units.w[k] : units.G[k];
  if (lower[k] === upper[k]) return [(value - lower[k]) / unit, Number(k < n), Number(k >= n)];
  const force = k < n ? G[k] / units.G[k] : w[k] / units.w[k];
  const [inner, byRoom, byPull] = fischerBurmeister((upper[k] - value) / unit, -force);
  const [outer, byHeight, byInner] = fischerBurmeister((value - lower[k]) / unit, -inner);
  const [byValue, byForce] = [byHeight + byInner * byRoom, byInner * byPull];
  return k < n ? [outer, byValue, byForce] : [outer, byForce, byValue];
}

/** The length of all the misfits, which is zero exactly at a solution. */
export function merit(form: BoxForm, point: Point, units: Units): number {
  return norm(mapped(point.w, (_, k) => misfit(form, point, units, k)[0]));
}
