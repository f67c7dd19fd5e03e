import type { ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { mapped, scratchVector } from "../../linalg/simd/vector-arena.js";
import { clamp } from "../../linalg/vector.js";
import type { BoxForm, Point } from "./box-form.js";

/** A typical size for each entry of w and of G near one point. Dividing by them removes the user's units. */
export interface Units {
  readonly w: Float64Array;
  readonly G: Float64Array;
}

/** An unknown's unit is at most this many times the largest that it has been. */
const MAX_STRETCH = 1e3;
const MAX_PASSES = 3;

/**
 * The unit of an entry of G is the size of the terms that make it up. That of an unknown is its own size, or, if that
 * is more, the change in it that would alter some entry of G by all of its size. `largest` is the most that each
 * unknown has been so far.
 */
export function unitsAt(form: BoxForm, point: Point, J: ExplicitMatrix, largest: Float64Array): Units {
  const { n, size, lower, upper } = form;
  const w = mapped(point.w, Math.abs);
  const termsOf = (): Float64Array => {
    const terms = mapped(point.G, (value, k) => Math.abs(k < n ? value : clamp(value, lower[k], upper[k])));
    form.forEachSlope(J, (k, l, slope) => {
      terms[k] += Math.abs(slope) * w[l];
    });
    return terms;
  };
  // The later passes reach unknowns that are zero and enter only entries of G that are zero too.
  for (let pass = 0; pass === 0 || (pass < MAX_PASSES && w.includes(0)); pass++) {
    const terms = termsOf();
    const reach = scratchVector(size).fill(Infinity);
    form.forEachSlope(J, (k, l, slope) => {
      if (terms[k] > 0) reach[l] = Math.min(reach[l], terms[k] / Math.abs(slope));
    });
    for (let l = 0; l < size; l++) {
      if (pass > 0 && w[l] > 0) continue;
      const most = Math.min(reach[l], MAX_STRETCH * largest[l] || Infinity, (l < n && upper[l] - lower[l]) || Infinity);
      if (most < Infinity) w[l] = Math.max(w[l], most);
    }
  }
  fillZeros(w, () => 1);
  const G = termsOf();
  fillZeros(G, (k) => w[k]);
  return { w, G };
}

/** Gives each zero the value at which its product with `weight` is the geometric mean of the others' products. */
function fillZeros(sizes: Float64Array, weight: (k: number) => number): void {
  if (!sizes.includes(0)) return;
  let [logs, count] = [0, 0];
  for (let k = 0; k < sizes.length; k++) {
    if (sizes[k] === 0) continue;
    logs += Math.log(sizes[k] * weight(k));
    count++;
  }
  for (let k = 0; k < sizes.length; k++) sizes[k] ||= Math.exp(logs / (count || 1)) / weight(k);
}
