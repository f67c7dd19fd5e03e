import { scratchVector } from "../linalg/simd/vector-arena.js";
import { clamp, maxAbs } from "../linalg/vector.js";
import type { Conic } from "../problem/polyhedral.js";
import { equilibrate, geometricScaling, largestInLines, scaledMatrix } from "./equilibrate.js";

/** How many times smaller, and larger, than the user's own unit the data may credibly make x. */
const [BELOW, ABOVE] = [1e-5, 1e7];

/** A system in better units. Its unknowns, times `units`, are those of the original. */
export interface Scaled extends Conic {
  readonly units: Float64Array;
  /** False if H is zero. */
  readonly hasH: boolean;
}

/** Means and extremes of the magnitudes that are finite and not zero. The means are NaN if there are none. */
class Magnitudes {
  least = Infinity;
  largest = 0;
  private count = 0;
  private sum = 0;
  private logSum = 0;

  add(value: number): void {
    const size = Math.abs(value);
    if (!(size > 0 && size < Infinity)) return;
    this.least = Math.min(this.least, size);
    this.largest = Math.max(this.largest, size);
    this.count++;
    this.sum += size;
    this.logSum += Math.log(size);
  }

  mean(): number {
    return this.sum / this.count;
  }

  geometricMean(): number {
    return Math.exp(this.logSum / this.count);
  }
}

/** Units that undo any change of scale in H or in a row, so that what follows does not depend on one. */
function neutralUnits({ n, size, kkt }: Conic): Float64Array {
  const units = scratchVector(size).fill(1, 0, n);
  const ofX = 1 / Math.sqrt(maxAbs(largestInLines(kkt, units)) || 1);
  const largest = n < size ? largestInLines(kkt, units.fill(1)) : units;
  for (let k = 0; k < size; k++) units[k] = k < n || largest[k] === 0 ? ofX : 1 / (ofX * largest[k]);
  return units;
}

/**
 * Two guesses at the size of x, in the units S, the likelier first. One is how far the constraints push x from the
 * origin, or failing that, how far they and H let c pull it. But a bound of 1e-15 may stand for zero, and one of 1e20
 * for none, and only the user's own unit can tell which: that is the other, kept within the range of the data.
 */
function sizesOfX({ n, size, lower, upper, round }: Conic, S: Float64Array, pull: number): [number, number] {
  const [pushes, limits, given] = [new Magnitudes(), new Magnitudes(), new Magnitudes()];
  for (let k = 0; k < size; k++) {
    const unit = k < n ? 1 / S[k] : S[k];
    pushes.add(unit * clamp(0, lower[k], upper[k]));
    limits.add(unit * Math.min(Math.abs(lower[k]) || Infinity, Math.abs(upper[k]) || Infinity));
    if (k < n) given.add(unit);
  }
  for (const { start, radius = 0, center } of round) {
    limits.add(radius / S[start]);
    if (center && maxAbs(center) > radius) pushes.add(maxAbs(center) / S[start]);
  }
  const fromData = pushes.mean() || Math.min(limits.geometricMean() || Infinity, pull);
  if (fromData === Infinity) return [given.geometricMean(), given.geometricMean()];
  for (const value of [fromData, pull]) limits.add(value);
  const own = clamp(given.geometricMean(), limits.least, limits.largest);
  return fromData > BELOW * own && fromData < ABOVE * own ? [fromData, own] : [own, fromData];
}

/**
 * Equilibrates the KKT matrix, then chooses the units of x and of Hx + c so that both are likely to be near 1. The `alternative`
 * is a different choice of both, for when the first has failed.
 */
export function scaled(system: Conic, alternative: boolean, checkpoint: () => void): Scaled {
  const { n, size, kkt, round } = system;
  const units = neutralUnits(system);
  // A cone or a ball keeps its shape only if its entries share one unit.
  if (!alternative && round.length === 0) geometricScaling(kkt, checkpoint, units);
  equilibrate(kkt, checkpoint, units, round);
  const [c, lower, upper] = [scratchVector(n), scratchVector(size), scratchVector(size)];
  const ofXOnly = scratchVector(size);
  for (let j = 0; j < n; j++) ofXOnly[j] = units[j];
  const inH = largestInLines(kkt, ofXOnly);
  const costs = new Magnitudes();
  let slope = 0;
  for (let j = 0; j < n; j++) {
    costs.add(system.c[j] * units[j]);
    slope += inH[j] / n;
  }
  const ofX = sizesOfX(system, units, costs.mean() / slope || Infinity)[Number(alternative)];
  const ofF = Math.max(costs.mean() || 0, slope * ofX) || 1;
  const gain = 1 / (ofX * ofF);
  for (let k = 0; k < size; k++) {
    units[k] *= k < n ? ofX : ofF;
    if (k < n) c[k] = system.c[k] * units[k] * gain;
    const factor = k < n ? 1 / units[k] : units[k] * gain;
    lower[k] = system.lower[k] * factor;
    upper[k] = system.upper[k] * factor;
  }
  return {
    n,
    size,
    symmetric: system.symmetric,
    units,
    hasH: slope > 0,
    kkt: scaledMatrix(kkt, units, gain, checkpoint),
    c,
    lower,
    upper,
    round: round.map((block) => {
      const { start, radius, center } = block;
      if (radius === undefined) return block;
      return { ...block, radius: radius / units[start], center: center?.map((value) => value / units[start]) };
    }),
  };
}
