import { InputError } from "../../input.js";
import { spend } from "../checkpoint.js";
import type { ExplicitMatrix } from "../matrix/matrix.js";
import { even } from "../simd/workspace.js";
import { clamp, maxAbs } from "../vector.js";
import { ActiveNormals } from "./active-normals.js";

/** The set {x: lower ≤ x ≤ upper, rowLower ≤ Ax ≤ rowUpper}. */
export interface PolyhedronData {
  /** The matrix of the constraints. */
  readonly A: ExplicitMatrix;
  /** The lower bounds on Ax, with −Infinity for none. */
  readonly rowLower: Float64Array;
  /** The upper bounds on Ax, with Infinity for none. */
  readonly rowUpper: Float64Array;
  /** The lower bounds on x, with −Infinity for none. */
  readonly lower: Float64Array;
  /** The upper bounds on x, with Infinity for none. */
  readonly upper: Float64Array;
}

/** The rows are stored in full, and each bound that becomes active costs a pass over the variables. */
const MAX_ENTRIES = 4_000_000;
const MAX_BOUNDS_TIMES_VARIABLES = 100_000_000;
/** A constraint is met if it is violated by at most this fraction of its terms. */
const ROUNDING = 4 * Number.EPSILON;
/** A normal depends on others if they leave at most this fraction of their combination. */
const DEPENDENT = 2e-14;
/** The most by which the rounding of an active row may excuse the violation of a row that depends on it. */
const MAX_AMPLIFICATION = 16;
/** Constraints that conflict by less than this fraction of their terms are taken to meet. */
const CONFLICT = 1e-12;
const MAX_REFINEMENTS = 6;

const NONE = -1;

function checkSize({ A, lower, upper }: PolyhedronData): void {
  const { rows: m, columns: n } = A;
  let bounded = 0;
  for (let j = 0; j < n; j++) if (lower[j] > -Infinity || upper[j] < Infinity) bounded++;
  if (m * n <= MAX_ENTRIES && bounded * n <= MAX_BOUNDS_TIMES_VARIABLES) return;
  throw new InputError(
    `A polyhedron with ${m} rows and ${n} variables, ${bounded} of them bounded, is too large to project on. The limits ` +
      `are ${MAX_ENTRIES} for rows × variables, and ${MAX_BOUNDS_TIMES_VARIABLES} for bounded variables × variables. ` +
      "Give the rows to the problem instead, as A, rowLower and rowUpper.",
  );
}

/**
 * The Euclidean projection on a polyhedron, by Goldfarb and Idnani's dual active-set method (Mathematical Programming
 * 27, 1983). The point is always the projection on the active constraints, and violated ones are added in turn.
 */
export class NearestPoint {
  /** Of the last projection of v: x = v + Aᵀy + (normals of bounds); y ≥ 0 at rowLower, ≤ 0 at rowUpper, exactly 0 on inactive rows. */
  readonly y: Float64Array;
  private readonly active: ActiveNormals;
  private readonly data: Float64Array;
  /** Offsets of vectors with an entry for each constraint. The values are x, and then Ax. */
  private readonly value: number;
  private readonly lower: number;
  private readonly upper: number;
  private readonly multiplier: number;
  /** The power of two by which each row is stored, and the reciprocal of its length then. */
  private readonly gain: number;
  private readonly reach: number;
  /** The bound at which each active constraint is held. */
  private readonly target: number;
  /** Working space: a move of x, and two vectors with an entry for each active row. */
  private readonly move: number;
  private readonly change: number;
  private readonly total: number;
  private readonly constraints: number;
  private readonly boundsCross: boolean;
  /** The constraints that can be violated start here. */
  private readonly firstBounded: number;
  private tolerance = ROUNDING;
  /** Whether x has been put back on the active rows since its last step. */
  private refined = false;

  constructor(polyhedron: PolyhedronData, simd: boolean = true) {
    checkSize(polyhedron);
    const { rows: m, columns: n } = polyhedron.A;
    const size = even(n) + even(m + 1);
    this.y = new Float64Array(m);
    this.active = new ActiveNormals(n, m, 9 * size, simd);
    const { space, spare, width } = this.active;
    const { data } = space;
    this.data = data;
    this.value = spare;
    this.lower = spare + size;
    this.upper = spare + 2 * size;
    this.multiplier = spare + 3 * size;
    this.gain = spare + 4 * size;
    this.reach = spare + 5 * size;
    this.move = spare + 6 * size;
    this.change = this.move + width;
    this.total = spare + 7 * size;
    this.target = spare + 8 * size;
    this.constraints = width + m;
    data.set(polyhedron.lower, this.lower);
    data.set(polyhedron.upper, this.upper);
    data.fill(1, this.reach, this.reach + width);
    this.storeRows(polyhedron);
    let first = 0;
    while (first < n && data[this.lower + first] === -Infinity && data[this.upper + first] === Infinity) first++;
    this.firstBounded = first < n ? first : width;
    this.boundsCross = false;
    for (let k = 0; k < this.constraints; k++) {
      if (!(data[this.upper + k] - data[this.lower + k] >= 0)) this.boundsCross = true;
    }
  }

  /** Replaces x (length n) by its projection, starting from the last active set. False if the polyhedron is empty. */
  project(x: Float64Array): boolean {
    if (this.boundsCross) return false;
    const { active, data, value, lower, upper, y } = this;
    if (!Number.isFinite(maxAbs(x))) {
      x.fill(Number.NaN);
      y.fill(Number.NaN);
      return true;
    }
    active.space.enter();
    if (active.isWorn) active.renew((row) => this.independentPart(row) > 0);
    if (!this.search(x)) return false;
    for (let j = 0; j < x.length; j++) x[j] = clamp(data[value + j], data[lower + j], data[upper + j]);
    for (let i = 0; i < y.length; i++) y[i] = 0;
    for (const k of active.rows)
      if (!this.pulls(k)) y[k - active.width] = data[this.multiplier + k] * data[this.gain + k];
    return true;
  }

  private storeRows({ A, rowLower, rowUpper }: PolyhedronData): void {
    const { active, data } = this;
    const { width } = active;
    A.forEachNonzero((i, j, entry) => {
      data[active.A + i * width + j] = entry;
    });
    for (let i = 0, k = width; i < A.rows; i++, k++) {
      const row = active.normalOf(k);
      let largest = 0;
      for (let j = 0; j < width; j++) largest = Math.max(largest, Math.abs(data[row + j]));
      const gain = largest > 0 ? 2 ** Math.min(1023, -Math.ceil(Math.log2(largest))) : 1;
      let squares = 0;
      for (let j = 0; j < width; j++) {
        data[row + j] *= gain;
        squares += data[row + j] * data[row + j];
      }
      data[this.gain + k] = gain;
      data[this.reach + k] = largest > 0 ? 1 / Math.sqrt(squares) : 1;
      data[this.lower + k] = gain * rowLower[i];
      data[this.upper + k] = gain * rowUpper[i];
    }
  }

  private bound(k: number, side: number): number {
    return this.data[(side > 0 ? this.lower : this.upper) + k];
  }

  /** The sign that an active constraint's multiplier must have, or 0 for an equation. */
  private signOf(k: number): number {
    const { data } = this;
    return data[this.lower + k] === data[this.upper + k] ? 0 : data[this.active.side + k];
  }

  private pulls(k: number): boolean {
    const { data } = this;
    return data[this.active.side + k] * data[this.multiplier + k] < 0 && this.signOf(k) !== 0;
  }

  /** |a|ᵀ|x|, for the normal a of a constraint. */
  private terms(k: number): number {
    const { active, data, value } = this;
    if (k < active.width) return Math.abs(data[value + k]);
    let sum = 0;
    for (let j = 0, row = active.normalOf(k); j < active.width; j++) sum += Math.abs(data[row + j] * data[value + j]);
    return sum;
  }

  private projectOnActive(v: Float64Array): void {
    const { active, data, value, multiplier, change } = this;
    const { rows, bounds } = active;
    data.set(v, value);
    for (let i = 0; i < bounds.length; i++) data[value + bounds[i]] = data[this.target + bounds[i]];
    for (let i = 0; i < rows.length; i++) data[multiplier + rows[i]] = 0;
    this.refine();
    if (bounds.length === 0) return;
    for (const j of bounds) data[multiplier + j] = data[value + j] - v[j];
    for (let i = 0; i < rows.length; i++) data[change + i] = data[multiplier + rows[i]];
    active.subtractRows(multiplier, change);
  }

  /** Moves x to the active rows, and again until the move is small beside x, so that they hold to the rounding of x. */
  private refine(): void {
    const { active, data, value, multiplier, move, change, total, target } = this;
    const { rows, width } = active;
    const count = rows.length;
    this.refined = true;
    if (count === 0) return;
    for (let i = 0; i < count; i++) data[total + i] = 0;
    for (let round = 1, again = true; again && round <= MAX_REFINEMENTS; round++) {
      active.applyRows(change, value);
      for (let i = 0; i < count; i++) data[change + i] = data[target + rows[i]] - data[change + i];
      active.shortestMove(move, change);
      let noise = 0;
      for (let i = 0; i < count; i++) {
        data[total + i] += data[change + i];
        noise += ROUNDING * Math.abs(data[change + i]);
      }
      again = false;
      for (let j = 0; j < width; j++) {
        const step = data[move + j];
        const sum = data[value + j] + step;
        data[value + j] = sum;
        if (!(Math.abs(step) > Math.abs(sum) / 4)) continue;
        again = true;
        // Otherwise an entry that should be 0 would only shrink in each round.
        if (Math.abs(sum) <= noise || round === MAX_REFINEMENTS) data[value + j] = 0;
      }
    }
    active.toWeights(total);
    for (let i = 0; i < count; i++) data[multiplier + rows[i]] += data[total + i];
  }

  /** Drops the constraints whose multipliers have the wrong sign, and says whether there were any. */
  private dropPulling(): boolean {
    const { active } = this;
    const { rows, bounds } = active;
    const before = rows.length + bounds.length;
    for (const held of [rows, bounds]) {
      for (let i = held.length - 1; i >= 0; i--) {
        if (!this.pulls(held[i])) continue;
        spend(before * active.width);
        active.drop(held[i]);
      }
    }
    return rows.length + bounds.length < before;
  }

  private start(v: Float64Array): void {
    do this.projectOnActive(v);
    while (this.dropPulling());
  }

  /** False if the constraints conflict. */
  private search(v: Float64Array): boolean {
    const { active, data, value, constraints } = this;
    const { width } = active;
    this.tolerance = ROUNDING;
    this.start(v);
    for (let steps = 1; ; steps++) {
      spend(constraints * width);
      // Only rounding can make the method cycle, so a growing tolerance ends any cycle.
      if (steps % (2 * constraints + 10) === 0) this.tolerance *= 2;
      active.space.dotColumns(value + width, active.A, width, width, constraints - width, value);
      let k = this.mostViolated();
      for (; k !== NONE; k = this.mostViolated()) {
        const side = data[value + k] < data[this.lower + k] ? 1 : -1;
        const length = this.independentPart(k);
        if (length === 0 && !this.refined) this.refine();
        else if (length === 0 && this.isImplied(k, side)) {
          data[value + k] = this.bound(k, side);
          continue;
        } else if (length === 0 && this.firstToVanish(side, 0) === NONE) return false;
        else if (!this.enforce(k, side, length)) this.start(v);
        break;
      }
      if (k !== NONE) continue;
      if (this.refined) return true;
      this.refine();
    }
  }

  /** The constraint that is farthest from x, of those that are violated by more than rounding. */
  private mostViolated(): number {
    const { data, value, lower, upper, reach, constraints } = this;
    const { side } = this.active;
    let worst = NONE;
    let farthest = 0;
    for (let k = this.firstBounded; k < constraints; k++) {
      if (data[side + k] !== 0) continue;
      const entry = data[value + k];
      if (entry >= data[lower + k] && entry <= data[upper + k]) continue;
      const violation = entry < data[lower + k] ? data[lower + k] - entry : entry - data[upper + k];
      if (!(violation * data[reach + k] > farthest && violation > this.tolerance * this.terms(k))) continue;
      worst = k;
      farthest = violation * data[reach + k];
    }
    return worst;
  }

  /** The length of the part of a normal that is orthogonal to the active ones, or 0 if that is only rounding. */
  private independentPart(k: number): number {
    const length = this.active.split(k);
    return length > this.weightNoise() ? length : 0;
  }

  private weightNoise(): number {
    const { data } = this;
    const { rows, rowWeights } = this.active;
    let sum = 0;
    for (let i = 0; i < rows.length; i++) sum += Math.abs(data[rowWeights + i]) / data[this.reach + rows[i]];
    return DEPENDENT * sum;
  }

  /** Whether a violated constraint, whose normal is a combination of active ones, follows from them but for rounding. */
  private isImplied(k: number, side: number): boolean {
    const { active, data, value } = this;
    const { rows, rowWeights } = active;
    let violation = side * (this.bound(k, side) - data[value + k]);
    let near = this.terms(k);
    let all = near;
    for (let i = 0; i < rows.length; i++) {
      const weight = data[rowWeights + i];
      const terms = this.terms(rows[i]);
      const residual = Math.abs(data[this.target + rows[i]] - data[value + rows[i]]);
      violation -= Math.min(Math.abs(weight), MAX_AMPLIFICATION) * residual;
      near += Math.min(Math.abs(weight), MAX_AMPLIFICATION) * terms;
      all += (Math.abs(weight) + this.weightNoise() / CONFLICT) * terms;
    }
    return violation <= this.tolerance * near || (violation <= CONFLICT * all && this.firstToVanish(side, 0) === NONE);
  }

  /** How fast the multiplier of an active constraint falls as that of the constraint last split grows. */
  private weightOf(k: number, position: number): number {
    const { active } = this;
    return this.data[k < active.width ? active.boundWeights + k : active.rowWeights + position];
  }

  /** The active inequality whose multiplier reaches 0 first, as its position among the rows and then the bounds. */
  private firstToVanish(side: number, length: number): number {
    const { data, multiplier } = this;
    const { rows, bounds } = this.active;
    const noise = length > 0 ? 0 : this.weightNoise();
    let first = NONE;
    let least = Infinity;
    for (let i = 0; i < rows.length + bounds.length; i++) {
      const k = i < rows.length ? rows[i] : bounds[i - rows.length];
      const sign = this.signOf(k);
      const rate = sign * side * this.weightOf(k, i);
      if (!(rate > noise && sign * data[multiplier + k] < least * rate)) continue;
      first = i;
      least = (sign * data[multiplier + k]) / rate;
    }
    return first;
  }

  /** Raises the multiplier of a violated constraint until it is met, dropping those that vanish. False if rounding misled it. */
  private enforce(k: number, side: number, length: number): boolean {
    const { active, data, value, multiplier, change } = this;
    const { rows, bounds, width } = active;
    let violation = side * (this.bound(k, side) - data[value + k]);
    data[multiplier + k] = 0;
    this.refined = false;
    for (; ; length = this.independentPart(k)) {
      const position = this.firstToVanish(side, length);
      if (position === NONE && length === 0) return false;
      const blocker = position < rows.length ? rows[position] : bounds[position - rows.length];
      const full = length > 0 ? Math.max(0, violation) / length / length : Infinity;
      const partial =
        position === NONE
          ? Infinity
          : Math.max(0, (side * data[multiplier + blocker]) / this.weightOf(blocker, position));
      const step = side * Math.min(full, partial);
      for (let i = 0; i < rows.length; i++) data[multiplier + rows[i]] -= step * data[active.rowWeights + i];
      for (const j of bounds) data[multiplier + j] -= step * data[active.boundWeights + j];
      data[multiplier + k] += step;
      data[change] = step;
      if (length > 0) active.space.addColumns(value, active.remainder, 0, width, 1, change, 1);
      if (!(partial < full)) break;
      violation -= partial * length * length;
      active.drop(blocker);
    }
    active.add(k, side);
    data[value + k] = data[this.target + k] = this.bound(k, side);
    return true;
  }
}
