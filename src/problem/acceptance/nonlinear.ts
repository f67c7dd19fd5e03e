import { seededRandom } from "../../linalg/random.js";
import { combine, distance, maxAbs, norm } from "../../linalg/vector.js";
import { projectionOnto } from "../../sets/projection.js";
import type { NonlinearProblem } from "../problem.js";
import type { Evaluation, Residual, Tolerances } from "../residual.js";
import { ConstraintSizes } from "../sizes.js";
import { type Acceptance, mapAt, termsOf } from "./acceptance.js";
import { type Extents, ResidualInUnits, unitOf } from "./units.js";

/** The terms of F are hidden, so their size is read from how F changes when x does by this fraction. */
const NUDGE = 1e-4;
/** A wider look, for a point that cannot be improved: F may be flat there. */
const LAST_NUDGE = 1e-2;
/** The share of the default relative tolerance that a point is given, so that ordinary data meet the absolute one. */
const SHARE = 1e-3;
const LAST_SHARE = 0.1;
/** Terms beyond this many times any value of F so far may belong to an iterate that has run away. */
const BELIEVED = 1e3;

/** As a unit, this share of the largest terms forgives their rounding errors in every entry. */
const ROUNDED = 1e-6;

export class NonlinearAcceptance implements Acceptance {
  private readonly problem: NonlinearProblem;
  private readonly meter: Residual;
  private readonly countProduct: () => void;
  private readonly start: Float64Array;
  private measured: { sizes: ConstraintSizes; inUnits: ResidualInUnits } | undefined;
  /** The size of the terms of F, and the point at which it was found. */
  private probed: { x: Float64Array; terms: Float64Array } | undefined;
  /** The largest value of F at any point so far, or of its terms at the start. */
  private largestF: number | undefined;

  /** `meter` holds the residual of each point that is asked about. */
  constructor(problem: NonlinearProblem, meter: Residual, countProduct: () => void, start: Float64Array) {
    this.problem = problem;
    this.meter = meter;
    this.countProduct = countProduct;
    this.start = start.slice();
  }

  accepts(point: Evaluation, size: number, tolerances: Tolerances, lastChance: boolean = false): boolean {
    const { tolerance, relativeTolerance, ownUnits } = tolerances;
    if (!Number.isFinite(size + maxAbs(point.x) + maxAbs(point.y))) return false;
    if (size === 0 || (!ownUnits && size <= tolerance)) return true;
    if (!ownUnits && relativeTolerance === 0) return false;
    const { x } = point;
    const f = mapAt(this.problem.A, point);
    this.largestF = Math.max(this.largestF ?? maxAbs(this.probe(x, f)), maxAbs(f));
    const passes = (terms: Float64Array, reach: number, share: number): boolean => {
      const { sizes, inUnits } = this.data;
      const F = this.sizesOfF(point, f, terms);
      const Ax = termsOf(this.problem.A, x, false, Infinity).map((size) => Math.min(size, sizes.rowReach));
      const extents = ownUnits ? this.extents(F, reach, lastChance) : undefined;
      return (
        inUnits.measure(point, extents, { fraction: relativeTolerance * (ownUnits ? share : 1), F, Ax }) <= tolerance
      );
    };
    if (lastChance) {
      return this.accepts(point, size, tolerances) || passes(this.probeWidely(x, f), this.reach(x), LAST_SHARE);
    }
    // A probe costs an evaluation, so a point has to pass by an earlier one nearby, or else look promising.
    const earlier = this.probed as { x: Float64Array; terms: Float64Array };
    const promising =
      distance(x, earlier.x) <= 0.1 * norm(x)
        ? passes(earlier.terms, maxAbs(x), SHARE)
        : size <= Math.max(1e-5, tolerance, relativeTolerance) * Math.max(this.largestF, norm(earlier.terms), norm(x));
    return promising && passes(this.probe(x, f), maxAbs(x), SHARE);
  }

  leastUnit(point: Evaluation): number {
    const f = mapAt(this.problem.A, point);
    const { x, F } = this.extents(this.sizesOfF(point, f, this.probeWidely(point.x, f)), this.reach(point.x), true);
    return Math.min(x.largest > 0 ? unitOf(x.least, x.largest) : 1, unitOf(F.least, F.largest));
  }

  private get data(): { sizes: ConstraintSizes; inUnits: ResidualInUnits } {
    if (!this.measured) {
      const sizes = new ConstraintSizes(this.problem, () => this.start.slice());
      this.measured = { sizes, inUnits: new ResidualInUnits(this.problem, sizes) };
    }
    return this.measured;
  }

  /** A solution at the origin has no size of its own, and takes that of the start. */
  private reach(x: Float64Array): number {
    return Math.max(maxAbs(x), maxAbs(this.start), maxAbs(this.problem.start ?? x));
  }

  /** The size of each entry of F; 0 for one whose variable a bound holds, which may be as large as it likes. */
  private sizesOfF({ y, Fx }: Evaluation, f: Float64Array, terms: Float64Array): Float64Array {
    const ATy = termsOf(this.problem.A, y, true, 0);
    const cap = BELIEVED * (this.largestF ?? Infinity);
    const { e } = this.meter;
    return terms.map((size, j) => (e[j] === 0 && Fx[j] !== 0 ? 0 : Math.min(size + Math.abs(f[j]) + ATy[j], cap)));
  }

  private extents(sizesOfF: Float64Array, reach: number, lastChance: boolean): Extents {
    const { bounds, rowBounds } = this.data.sizes;
    const least = Math.min(bounds.least, rowBounds.least);
    const largest = maxAbs(sizesOfF) || (this.largestF ?? 0);
    return {
      x: { least: least < Infinity ? Math.min(least, reach) : 0, largest: reach },
      F: { least: lastChance ? ROUNDED * largest : 0, largest },
    };
  }

  private probe(x: Float64Array, f: Float64Array): Float64Array {
    if (!this.probed || distance(x, this.probed.x) > 0)
      this.probed = { x: x.slice(), terms: this.change(x, f, NUDGE, 0) };
    return this.probed.terms;
  }

  private probeWidely(x: Float64Array, f: Float64Array): Float64Array {
    const reach = this.reach(x);
    return this.change(x, f, LAST_NUDGE, maxAbs(x) < 1e-4 * reach ? reach : 0);
  }

  /** |F(x′) − F(x)| / nudge, where each entry of x′ differs by about `nudge` times its size, or times `least`. */
  private change(x: Float64Array, f: Float64Array, nudge: number, least: number): Float64Array {
    const { n, K } = this.problem;
    const { uniform } = seededRandom(1);
    const near = x.map(
      (value) => value + nudge * Math.max(Math.abs(value), least) * uniform(1, 3) * (uniform() < 0.5 ? -1 : 1),
    );
    projectionOnto(K, n)(near);
    // Halfway, since F may have a pole on the boundary of K.
    combine(near, 0.5, near, 0.5, x);
    const value = f.slice();
    if (distance(near, x) > 0) {
      this.problem.F(near, value);
      this.countProduct();
    }
    return value.map((there, j) => (Number.isFinite(there) ? Math.abs(there - f[j]) / nudge : 0));
  }
}
