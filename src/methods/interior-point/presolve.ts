import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { clamp } from "../../linalg/vector.js";
import type { Conic } from "../../problem/polyhedral.js";
import type { Restated } from "../../problem/restated.js";

/** Numbers that differ by this fraction of the terms that made them are equal. */
const ROUNDING = 1e-14;
const MAX_PASSES = 12;

/** A row that has become bounds on some variables, and takes over their forces on the way back. */
interface Absorbed {
  readonly row: number;
  /** The places of those variables in the row of the KKT matrix. */
  readonly entries: readonly number[];
  /** The range of −y that the new bounds account for. */
  readonly least: number;
  readonly most: number;
}

/** x[variable] = constant + factor·x[by] */
interface Substitution {
  readonly variable: number;
  readonly by: number;
  readonly constant: number;
  readonly factor: number;
}

function meets(activity: number, bound: number, terms: number): boolean {
  return Number.isFinite(activity) && Math.abs(activity - bound) <= ROUNDING * (terms + Math.abs(activity));
}

/** The rows and columns that have a `place`, which keeps their order. */
function principalPart({ rows, start, index, values }: SparseMatrix, place: Int32Array, size: number): SparseMatrix {
  const [newStart, newIndex, newValues] = [new Int32Array(size + 1), index.slice(), values.slice()];
  let count = 0;
  for (let k = 0; k < rows; k++) {
    if (place[k] < 0) continue;
    for (let p = start[k]; p < start[k + 1]; p++) {
      if (place[index[p]] < 0) continue;
      newIndex[count] = place[index[p]];
      newValues[count++] = values[p];
    }
    newStart[place[k] + 1] = count;
  }
  return new SparseMatrix(size, size, newStart, newIndex.subarray(0, count), newValues.subarray(0, count));
}

/**
 * Removes what leaves an interior-point method no interior, or only costs it time: fixed variables, rows with one
 * variable, rows that the bounds satisfy or that force all their variables, variables that only gain from one bound,
 * and free variables that a row ties to one other. Contradictions are left in, for the search for a certificate.
 */
class Presolve {
  private readonly original: Conic;
  private readonly kkt: SparseMatrix;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly inCone: Uint8Array;
  private readonly absorbed: Absorbed[] = [];

  constructor(original: Conic, kkt: SparseMatrix) {
    this.original = original;
    this.kkt = kkt;
    this.lower = original.lower.slice();
    this.upper = original.upper.slice();
    this.inCone = new Uint8Array(original.n);
    for (const { start, size } of original.round) this.inCone.fill(1, start, start + size);
  }

  run(checkpoint: () => void): Restated<Conic> | undefined {
    const { n, size } = this.original;
    for (let pass = 0, changes = size; pass < MAX_PASSES && changes > size / 500; pass++) {
      checkpoint();
      changes = 0;
      for (let k = size - 1; k >= 0; k--) {
        if (this.isLeft(k) && (k < n ? this.fixDominated(k) : this.simplifyRow(k))) changes++;
      }
    }
    const substitutions = this.substitute();
    const left = new Uint8Array(size);
    for (let k = 0; k < size; k++) left[k] = Number(this.isLeft(k));
    for (const { variable } of substitutions) left[variable] = 0;
    return left.includes(0) ? this.reduceTo(left, substitutions) : undefined;
  }

  /** A variable is gone once it is fixed, and a row once it has no bounds. */
  private isLeft(k: number): boolean {
    const { lower, upper } = this;
    return k < this.original.n ? lower[k] < upper[k] : lower[k] > -Infinity || upper[k] < Infinity;
  }

  private simplifyRow(row: number): boolean {
    const { lower, upper } = this;
    const { start, index, values } = this.kkt;
    let count = 0;
    let last = 0;
    let least = 0;
    let most = 0;
    let fixed = 0;
    let terms = 0;
    for (let p = start[row]; p < start[row + 1]; p++) {
      const a = values[p];
      const low = a * (a > 0 ? lower : upper)[index[p]];
      const high = a * (a > 0 ? upper : lower)[index[p]];
      if (low === high) {
        fixed += low;
        terms += Math.abs(low);
      } else {
        count++;
        last = p;
        least += low;
        most += high;
      }
    }
    const [below, above] = [lower[row] - fixed, upper[row] - fixed];
    if (meets(least, above, terms)) this.force(row, 1);
    else if (meets(most, below, terms)) this.force(row, -1);
    else if (least > above || most < below) return false;
    else if (count === 1 && !this.inCone[index[last]]) this.tighten(row, last, below, above);
    else if (least < below || most > above) return false;
    lower[row] = -Infinity;
    upper[row] = Infinity;
    return true;
  }

  /** Fixes each variable where it makes the row least (`side` 1) or largest (−1), as nothing else meets its bound. */
  private force(row: number, side: number): void {
    const { lower, upper } = this;
    const { start, index, values } = this.kkt;
    const entries: number[] = [];
    for (let p = start[row]; p < start[row + 1]; p++) {
      const j = index[p];
      if (lower[j] === upper[j]) continue;
      entries.push(p);
      if (side * values[p] > 0) upper[j] = lower[j];
      else lower[j] = upper[j];
    }
    this.absorbed.push({ row, entries, least: side > 0 ? 0 : -Infinity, most: side > 0 ? Infinity : 0 });
  }

  /** Turns below ≤ a·x ≤ above into bounds on x. */
  private tighten(row: number, entry: number, below: number, above: number): void {
    const { lower, upper } = this;
    const [j, a] = [this.kkt.index[entry], this.kkt.values[entry]];
    const [low, high] = a > 0 ? [below / a, above / a] : [above / a, below / a];
    const [raised, lowered] = [low > lower[j], high < upper[j]];
    if (raised) lower[j] = Math.min(low, upper[j]);
    if (lowered) upper[j] = Math.max(high, lower[j]);
    const [fromBelow, fromAbove] = a > 0 ? [raised, lowered] : [lowered, raised];
    this.absorbed.push({ row, entries: [entry], least: fromBelow ? -Infinity : 0, most: fromAbove ? Infinity : 0 });
  }

  /** Fixes a variable whose entry of Hx + c − Aᵀy has the same sign at every point. */
  private fixDominated(j: number): boolean {
    const { lower, upper } = this;
    const { n, c } = this.original;
    const { start, index, values } = this.kkt;
    let falls = c[j] >= 0 && lower[j] > -Infinity;
    let rises = c[j] <= 0 && upper[j] < Infinity;
    for (let p = start[j]; p < start[j + 1] && (falls || rises); p++) {
      const k = index[p];
      if (k < n) return false;
      if (values[p] > 0 ? lower[k] > -Infinity : upper[k] < Infinity) falls = false;
      if (values[p] > 0 ? upper[k] < Infinity : lower[k] > -Infinity) rises = false;
    }
    if (falls) upper[j] = lower[j];
    else if (rises) lower[j] = upper[j];
    return falls || rises;
  }

  /**
   * Solves each equation in two variables for one that is free. A free variable and an equation both have a zero on
   * the diagonal, and cost the factors digits. No two entries are ever added, so none can cancel to mere rounding.
   */
  private substitute(): Substitution[] {
    const { lower, upper, kkt } = this;
    const { n, size } = this.original;
    const { start, index, values } = kkt;
    const used = new Uint8Array(n);
    const canGo = (j: number, by: number, row: number): boolean => {
      if (lower[j] > -Infinity || upper[j] < Infinity || this.inCone[j]) return false;
      for (let p = start[j]; p < start[j + 1]; p++) {
        if (index[p] < n || (index[p] !== row && kkt.get(index[p], by) !== 0)) return false;
      }
      return true;
    };
    const substitutions: Substitution[] = [];
    for (let row = n; row < size; row++) {
      const first = start[row];
      if (start[row + 1] !== first + 2 || lower[row] !== upper[row]) continue;
      for (let p = first; p < first + 2; p++) {
        const other = 2 * first + 1 - p;
        const [variable, by] = [index[p], index[other]];
        if (used[variable] || used[by] || !this.isLeft(by) || !canGo(variable, by, row)) continue;
        used[variable] = used[by] = 1;
        substitutions.push({ variable, by, constant: lower[row] / values[p], factor: -values[other] / values[p] });
        this.absorbed.push({ row, entries: [p], least: -Infinity, most: Infinity });
        [lower[row], upper[row]] = [-Infinity, Infinity];
      }
    }
    return substitutions;
  }

  private reduceTo(left: Uint8Array, substitutions: readonly Substitution[]): Restated<Conic> {
    const { original, lower, upper } = this;
    // Each entry of the original w is constant + factor·w[place] in the smaller one's.
    const place = new Int32Array(original.size).fill(-1);
    const [constant, factor, shift, w] = Array.from({ length: 4 }, () => new Float64Array(original.size));
    let [n, size] = [0, 0];
    for (let k = 0; k < original.size; k++) {
      if (left[k]) place[k] = size++;
      else if (k < original.n) constant[k] = lower[k];
      if (k < original.n) n = size;
    }
    factor.set(left);
    for (const substitution of substitutions) {
      place[substitution.variable] = place[substitution.by];
      constant[substitution.variable] = substitution.constant;
      factor[substitution.variable] = substitution.factor;
    }
    this.kkt.apply(constant, shift);
    const [c, low, high] = [new Float64Array(n), new Float64Array(size), new Float64Array(size)];
    for (let k = 0; k < original.size; k++) {
      if (k < original.n && place[k] >= 0) c[place[k]] += factor[k] * (original.c[k] + shift[k]);
      if (!left[k]) continue;
      low[place[k]] = lower[k] - (k < original.n ? 0 : shift[k]);
      high[place[k]] = upper[k] - (k < original.n ? 0 : shift[k]);
    }
    const round = original.round.map((block) => ({ ...block, start: place[block.start] }));
    const { start, index, values } = this.kkt;
    const kkt =
      substitutions.length === 0
        ? principalPart(this.kkt, place, size)
        : SparseMatrix.build(size, size, (add) => {
            for (let k = 0; k < original.size; k++) {
              for (let p = start[k]; place[k] >= 0 && p < start[k + 1]; p++) {
                if (place[index[p]] >= 0) add(place[k], place[index[p]], values[p] * (factor[k] * factor[index[p]]));
              }
            }
          });
    return {
      problem: { n, size, kkt, symmetric: original.symmetric, c, lower: low, upper: high, round },
      restore: (u: Float64Array): Float64Array => {
        for (let k = 0; k < original.n; k++) w[k] = place[k] < 0 ? constant[k] : constant[k] + factor[k] * u[place[k]];
        for (let k = original.n; k < w.length; k++) w[k] = place[k] < 0 ? 0 : -u[place[k]];
        this.restoreMultipliers(w);
        for (let k = original.n; k < w.length; k++) w[k] = 0 - w[k];
        return w;
      },
    };
  }

  /** Gives each absorbed row the least multiplier that relieves the bounds that it made. */
  private restoreMultipliers(w: Float64Array): void {
    const { start, index, values } = this.kkt;
    const { c } = this.original;
    for (let r = this.absorbed.length - 1; r >= 0; r--) {
      const { row, entries, least, most } = this.absorbed[r];
      for (const entry of entries) {
        const j = index[entry];
        let force = c[j];
        let terms = Math.abs(force);
        for (let p = start[j]; p < start[j + 1]; p++) {
          force += values[p] * w[index[p]];
          terms += Math.abs(values[p] * w[index[p]]);
        }
        if (Math.abs(force) > ROUNDING * terms) w[row] += clamp(-force / values[entry], least, most);
      }
    }
  }
}

/** The system without what is plainly settled, or nothing if that would leave it as it is. */
export function presolve(system: Conic, checkpoint: () => void): Restated<Conic> | undefined {
  return system.kkt instanceof SparseMatrix ? new Presolve(system, system.kkt).run(checkpoint) : undefined;
}
