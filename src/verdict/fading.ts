import type { Inequality } from "../problem/inequality.js";
import { rounding } from "../sets/behaviour.js";
import { retractionOnto } from "../sets/projection.js";
import { nudge, type Terms } from "./terms.js";

/** The search along the way to the origin runs from this fraction of x, and halves its logarithm so many times. */
const NEAREST = 1e-200;
const HALVINGS = 50;
/** Each edge costs a search, and a map that is truly zero on a region can have one for each entry. */
const MAX_EDGES = 4;
/** An entry whose constant is at least this share of its terms changes as x shrinks, and is not flat. */
const SLOPING = 1e-2;

/**
 * An entry of a nonlinear map that is zero around x only by underflow or rounding, as exp(−x) is from 746 on. On the way
 * to the origin such an entry leaves zero by a jump, where a continuous one rises from it. `c` is F − Jx.
 */
export function fadedEntry(
  { n, K }: Inequality,
  x: Float64Array,
  sizes: Terms,
  terms: Float64Array,
  c: Float64Array,
): number | undefined {
  let flat: number[] = [];
  for (let j = 0; j < n; j++)
    if (sizes.f[j] === 0 && x[j] !== 0 && (terms[j] === 0 || Math.abs(c[j]) < SLOPING * terms[j])) flat.push(j);
  if (flat.length === 0) return undefined;
  const retract = retractionOnto(K, n);
  const valueAt = (fraction: number): Float64Array => {
    const nearer = x.slice(0, n).map((value) => fraction * value);
    retract(nearer);
    return sizes.valueAt(nearer);
  };
  const nearest = valueAt(NEAREST);
  // A change that probes found may be only the rounding of a constant that is hidden here.
  flat = flat.filter((j) => nearest[j] !== 0 && !(nudge * terms[j] > rounding * Math.abs(nearest[j])));
  for (let edges = 0; edges < MAX_EDGES && flat.length > 0; edges++) {
    let [nonzero, zero, atEdge] = [NEAREST, 1, nearest];
    for (let k = 0; k < HALVINGS; k++) {
      const middle = Math.sqrt(nonzero) * Math.sqrt(zero);
      const there = valueAt(middle);
      if (flat.every((j) => there[j] === 0)) zero = middle;
      else [nonzero, atEdge] = [middle, there];
    }
    const beyond = valueAt((1 - nudge) * nonzero);
    const jumps = (j: number): boolean => Math.abs(atEdge[j]) >= Math.max(Math.abs(beyond[j]), nudge * terms[j]) / 4;
    const faded = flat.find((j) => atEdge[j] !== 0 && jumps(j));
    if (faded !== undefined) return faded;
    flat = flat.filter((j) => atEdge[j] === 0 && beyond[j] === 0);
  }
  return undefined;
}
