import { even, Workspace } from "../../linalg/simd/workspace.js";
import { clamp } from "../../linalg/vector.js";
import type { StoredProblem } from "../../problem/problem.js";
import type { Notes } from "../method.js";
import { Dictionary, NOWHERE } from "./dictionary.js";
import { KeptBasis } from "./kept-basis.js";
import { mostConstraints, mostVariables, SmallSystem } from "./small-system.js";

/** A path is left after this many pivots for each variable, and the second number more. */
const [PATIENCE, LEAST_PATIENCE] = [10, 50];
const PIVOTS_PER_CHECKPOINT = 16;
/** A pivot below this fraction of the sum of magnitudes in its column may be rounding error. */
const POOR_PIVOT = 1e-11;
/** A path ends if t vanishes no later than another variable, within this fraction of the step. */
const TIE = 1e-9;

/** n + 1 constraints fix x and t, and one more may come before another has left. */
const mostBasic = (n: number, constraints: number): number => n + Math.min(n + 2, constraints);
const MOST_BASIC = mostBasic(mostVariables, Infinity);
const MOST_NUMBERS = 2 * (mostVariables + mostConstraints) + 1;
/** The workspace holds the dictionary, two vectors with an entry for each of its columns, and the system. */
const WEIGHTS = Dictionary.lengthFor(MOST_BASIC);
const SUMS = WEIGHTS + even(MOST_BASIC + 2);
const SYSTEM = SUMS + even(MOST_BASIC + 2);

/** Entry k of the covering vector. The entries are near 1 but unrelated, so that no two variables vanish together. */
function coveringEntry(k: number): number {
  const turns = (k + 1) * (k + 1) * Math.SQRT2;
  return 1 + 0.1 * (turns - Math.floor(turns));
}

/**
 * Lemke's method on a dictionary, with no scaling and no rule for ties. Complementary variables are numbered 2p and
 * 2p + 1: for p < n they are xₚ and its force, and for p = n + q the slack of constraint q and its multiplier. The last
 * is t, which loosens the constraints and adds to the forces. A constraint is in the dictionary only while it holds.
 */
class BareLemke {
  readonly space = new Workspace(SYSTEM + SmallSystem.workspaceLength);
  readonly system = new SmallSystem(this.space, SYSTEM);
  pivots = 0;
  /** Whether the last start had a basic x or an active row. */
  startedWarm = false;
  /** The variables that were basic at that start, with all else that its dictionary depends on beside H and A. */
  private pattern: number[] = [];
  private restored = false;
  private readonly data = this.space.data;
  private readonly dictionary = new Dictionary(this.space, MOST_BASIC, MOST_NUMBERS);
  private t = 0;
  /** The sign that each variable must keep, or 0 if it is free. An x is measured from its `origin`. */
  private readonly sign = new Float64Array(MOST_NUMBERS);
  private readonly origin = new Float64Array(mostVariables);
  private readonly normal = new Float64Array(mostVariables);
  /** For each constraint: what t adds to its slack, the slack before the last step, and its rate in that step. */
  private readonly covering = new Float64Array(mostConstraints);
  private readonly slack = new Float64Array(mostConstraints);
  private readonly rate = new Float64Array(mostConstraints);

  /**
   * Takes the basis that (x, y) suggests, or if not `warm`, the one with x at its nearest bounds and no active row.
   * False if it is singular. The bound at which an x starts is its sign, and any other is a constraint.
   */
  begin(problem: StoredProblem, x: Float64Array, y: Float64Array, warm: boolean, kept?: KeptBasis): boolean {
    const { system, dictionary, origin, sign, data } = this;
    const { n, size, lower, upper, source, side } = system;
    const pattern = [...system.simplices, NOWHERE];
    const active: number[] = [];
    this.startedWarm = false;
    system.constraints = 0;
    for (let j = 0; j < n; j++) {
      const nearer = x[j] - lower[j] <= upper[j] - x[j] && lower[j] > -Infinity ? lower[j] : upper[j];
      const held = nearer < Infinity && (!warm || x[j] === nearer);
      if (!held && nearer < Infinity) this.startedWarm = true;
      if (!held) pattern.push(j);
      data[system.point + j] = origin[j] = held ? nearer : x[j];
      sign[2 * j] = held ? (nearer === lower[j] ? 1 : -1) : 0;
      sign[2 * j + 1] = lower[j] === upper[j] ? 0 : sign[2 * j];
      if (sign[2 * j] <= 0) system.constrain(j, 1);
      if (sign[2 * j] >= 0 && lower[j] < upper[j]) system.constrain(j, -1);
    }
    for (let k = n; k < size; k++) {
      system.constrain(k, 1);
      system.constrain(k, -1);
    }
    this.t = 2 * (n + system.constraints);
    sign.fill(1, 2 * n, this.t + 1);
    pattern.push(NOWHERE, size, this.t);
    for (let q = 0; q < system.constraints; q++) {
      const k = source[q];
      const pull = k >= n && k - n < y.length ? y[k - n] : 0;
      this.covering[q] = 0;
      if (!warm || !(pull === 0 ? lower[k] === upper[k] && side[q] > 0 : side[q] * pull > 0)) continue;
      this.startedWarm = true;
      active.push(q);
      pattern.push(q, k, side[q]);
    }
    system.applyRows();
    dictionary.clear(mostBasic(n, system.constraints), this.t + 1);
    const saved = this.startedWarm ? kept?.dictionaryFor(problem, pattern) : undefined;
    [this.pattern, this.restored] = [pattern, saved !== undefined];
    if (saved) dictionary.restore(saved);
    else if (!this.writeDictionary(active)) return false;
    // Restored or not, so that the two agree to the last bit.
    if (this.startedWarm) this.writeValues();
    return true;
  }

  /** The basis of the start, after a path of no pivots, which has added only the column of t. */
  keep(problem: StoredProblem, kept: KeptBasis | undefined): KeptBasis | undefined {
    const { dictionary } = this;
    return this.restored ? kept : new KeptBasis(problem, this.pattern, dictionary.save(dictionary.columns - 1));
  }

  /** Follows the path to t = 0. False if it ends on a ray or a poor pivot, or is long. */
  follow(checkpoint: () => void): boolean {
    const { dictionary, sign, t } = this;
    const { n } = this.system;
    let entering = t;
    let leaving = this.cover();
    if (leaving === NOWHERE) return true;
    for (let left = PATIENCE * n + LEAST_PATIENCE; left > 0 && leaving !== NOWHERE; left--) {
      const q = (leaving >> 1) - n;
      if (dictionary.rowOf[leaving] === NOWHERE && !this.addConstraint(q, this.slack[q])) return false;
      dictionary.pivot(leaving, entering);
      if (++this.pivots % PIVOTS_PER_CHECKPOINT === 0) checkpoint();
      if (leaving === t) return true;
      const step = sign[entering] * dictionary.entry(entering, 0);
      if (entering >= 2 * n && entering < t && (entering & 1) === 0) dictionary.remove(entering, entering + 1);
      entering = leaving ^ 1;
      leaving = this.firstToVanish(entering, step);
    }
    return false;
  }

  /** Writes the point, after a round of refinement against the data. */
  finish(x: Float64Array, y: Float64Array): void {
    const { system, dictionary, data, normal } = this;
    const { n, lower, upper, source, side, bound } = system;
    const { nonbasic, rows, columns } = dictionary;
    this.locate();
    system.applyMap(SUMS);
    for (let column = 1; column < columns; column++) {
      const q = this.constraintIn(column);
      data[WEIGHTS + column] = q === NOWHERE ? 0 : system.slackOf(q);
      if (q === NOWHERE) continue;
      system.writeNormal(q, normal);
      const multiplier = dictionary.entry(nonbasic[column] + 1, 0);
      for (let j = 0; j < n; j++) data[SUMS + j] -= multiplier * normal[j];
    }
    for (let j = 0; j < n; j++) {
      const column = dictionary.columnOf[2 * j + 1];
      if (column !== NOWHERE) data[WEIGHTS + column] = data[SUMS + j];
    }
    this.space.addColumns(0, dictionary.stride, dictionary.stride, even(rows), columns - 1, WEIGHTS + 1, -1);
    for (let j = 0; j < n; j++) x[j] = clamp(this.origin[j] + dictionary.entry(2 * j, 0), lower[j], upper[j]);
    for (let i = 0; i < y.length; i++) y[i] = 0;
    for (let column = 1; column < columns; column++) {
      const q = this.constraintIn(column);
      if (q === NOWHERE) continue;
      if (source[q] < n) x[source[q]] = bound[q];
      else if (source[q] - n < y.length) y[source[q] - n] += side[q] * dictionary.entry(nonbasic[column] + 1, 0);
    }
  }

  /** The constraint whose slack has this column, if any has. */
  private constraintIn(column: number): number {
    const variable = this.dictionary.nonbasic[column];
    const q = (variable >> 1) - this.system.n;
    return q >= 0 && variable < this.t && (variable & 1) === 0 ? q : NOWHERE;
  }

  /** Sets the system's point from the values in the dictionary. */
  private locate(): void {
    const { system, dictionary, data, origin } = this;
    for (let j = 0; j < system.n; j++) data[system.point + j] = origin[j] + dictionary.entry(2 * j, 0);
    system.applyRows();
  }

  /** Writes out the forces and these constraints, and pivots to the start. False if that is singular. */
  private writeDictionary(active: readonly number[]): boolean {
    const { system, dictionary, data } = this;
    const { n } = system;
    for (let j = 0; j < n; j++) {
      dictionary.addRow(2 * j + 1);
      data.copyWithin(dictionary.addColumn(2 * j), system.H + j * n, system.H + (j + 1) * n);
    }
    system.applyMap(0);
    return active.every((q) => this.addConstraint(q, system.slackOf(q))) && this.exchangeStart();
  }

  /** Writes the column of values from the others, and from what each variable is at the origin. */
  private writeValues(): void {
    const { system, dictionary, data } = this;
    const { basic, nonbasic, rows, columns, stride } = dictionary;
    const atOrigin = (variable: number): number => {
      const p = variable >> 1;
      if (p < system.n) return variable & 1 ? data[SUMS + p] : 0;
      return variable & 1 ? 0 : system.slackOf(p - system.n);
    };
    system.applyMap(SUMS);
    for (let row = 0; row < rows; row++) data[row] = atOrigin(basic[row]);
    for (let column = 1; column < columns; column++) data[WEIGHTS + column] = atOrigin(nonbasic[column]);
    this.space.addColumns(0, stride, stride, even(rows), columns - 1, WEIGHTS + 1, -1);
  }

  /** Whether a variable is an x that is not held, or a multiplier. */
  private startsBasic(variable: number): boolean {
    return variable < 2 * this.system.n ? (variable & 1) === 0 && this.sign[variable] === 0 : (variable & 1) === 1;
  }

  /** Makes those variables basic in place of their complements, with partial pivoting. False if that is singular. */
  private exchangeStart(): boolean {
    const { dictionary, data } = this;
    const { basic, nonbasic, rows, columns, stride } = dictionary;
    for (let column = 1; column < columns; column++) {
      if (!this.startsBasic(nonbasic[column])) continue;
      let leaving = NOWHERE;
      let best = 0;
      let sum = 0;
      for (let row = 0; row < rows; row++) {
        const size = Math.abs(data[column * stride + row]);
        sum += size;
        if (!(size > best && this.startsBasic(basic[row] ^ 1))) continue;
        best = size;
        leaving = basic[row];
      }
      if (!(best > POOR_PIVOT * sum)) return false;
      dictionary.pivot(leaving, nonbasic[column]);
    }
    return true;
  }

  /** Gives a constraint's slack a row and its multiplier a column. False if rounding has let in too many. */
  private addConstraint(q: number, slack: number): boolean {
    const { system, dictionary, space, data, normal } = this;
    const { n } = system;
    const { rowOf, columnOf, rows, columns, stride } = dictionary;
    if (rows === mostBasic(n, system.constraints)) return false;
    system.writeNormal(q, normal);

    // The slack's row combines those of x and t.
    const row = dictionary.addRow(2 * (n + q));
    data.fill(0, WEIGHTS, WEIGHTS + rows + 1);
    let used = 0;
    for (let j = 0; j < n; j++) {
      if (rowOf[2 * j] === NOWHERE) continue;
      data[WEIGHTS + rowOf[2 * j]] = normal[j];
      if (rowOf[2 * j] >= used) used = rowOf[2 * j] + 1;
    }
    // The product reads rows in pairs, and so may reach the new one.
    if (even(used) > rows) for (let p = row; p < columns * stride; p += stride) data[p] = 0;
    space.dotColumns(SUMS, 0, stride, even(used), columns, WEIGHTS);
    for (let j = 0; j < n; j++) if (columnOf[2 * j] !== NOWHERE) data[SUMS + columnOf[2 * j]] += normal[j];
    const rowOfT = rowOf[this.t];
    const covering = this.covering[q];
    if (rowOfT !== NOWHERE) for (let k = 1; k < columns; k++) data[SUMS + k] += covering * data[k * stride + rowOfT];
    else if (columnOf[this.t] !== NOWHERE) data[SUMS + columnOf[this.t]] += covering;
    for (let k = 1; k < columns; k++) data[k * stride + row] = data[SUMS + k];
    data[row] = slack;

    // The multiplier's column combines those of the forces.
    const column = dictionary.addColumn(2 * (n + q) + 1);
    data.fill(0, column, column + rows + 1);
    data.fill(0, WEIGHTS, WEIGHTS + columns);
    used = 0;
    for (let j = 0; j < n; j++) {
      const force = 2 * j + 1;
      if (rowOf[force] !== NOWHERE) data[column + rowOf[force]] = -normal[j];
      else data[WEIGHTS + columnOf[force]] = normal[j];
      if (columnOf[force] >= used) used = columnOf[force] + 1;
    }
    space.addColumns(column, 0, stride, even(rows + 1), used, WEIGHTS, 1);
    return true;
  }

  /** Adds the column of t, and returns the last variable to take its proper sign as t grows, if any lacks it. */
  private cover(): number {
    const { system, dictionary, data, sign, slack, rate, covering } = this;
    const { n, constraints, source } = system;
    const { basic, rowOf, rows } = dictionary;
    const column = dictionary.addColumn(this.t);
    let last = NOWHERE;
    let needed = 0;
    for (let row = 0; row < rows; row++) {
      data[column + row] = sign[basic[row]] * coveringEntry(row);
      if (sign[basic[row]] === 0 || !(-data[row] / data[column + row] > needed)) continue;
      needed = -data[row] / data[column + row];
      last = basic[row];
    }
    if (constraints > 0) this.locate();
    for (let q = 0; q < constraints; q++) {
      const active = rowOf[2 * (n + q) + 1] !== NOWHERE;
      // The far bound of a held x stays where it is, so that on a box the path cannot run away.
      const stays = active || (source[q] < n && sign[2 * source[q]] !== 0);
      slack[q] = active ? 0 : system.slackOf(q);
      rate[q] = covering[q] = stays ? 0 : coveringEntry(rows + q);
      if (!(-slack[q] > needed * covering[q]) || this.isPinned(q, NOWHERE)) continue;
      needed = -slack[q] / covering[q];
      last = 2 * (n + q);
    }
    return last;
  }

  /** The ratio test as a variable leaves 0, after a step of this length. NOWHERE on a ray or a poor pivot. */
  private firstToVanish(entering: number, lastStep: number): number {
    const { system, dictionary, data, sign, slack, rate, covering, t } = this;
    const { n, constraints, point, source, side } = system;
    const { basic, rowOf, columnOf, rows, stride } = dictionary;
    const index = columnOf[entering];
    const column = index * stride;
    const direction = sign[entering];
    let first = NOWHERE;
    let step = Infinity;
    let pivot = 0;
    let sum = 0;
    for (let row = 0; row < rows; row++) {
      const entry = data[column + row];
      const proper = sign[basic[row]];
      const fall = -direction * proper * entry;
      sum += Math.abs(entry);
      if (!(proper * data[row] < step * fall && fall > 0)) continue;
      first = basic[row];
      step = (proper * data[row]) / fall;
      pivot = fall;
    }
    const rateOfT = direction * data[column + rowOf[t]];
    if (constraints > 0) {
      for (let j = 0; j < n; j++) data[point + j] = direction * dictionary.entry(2 * j, index);
      system.applyRows();
    }
    for (let q = 0; q < constraints; q++) {
      const value = slack[q] + lastStep * rate[q];
      const change = side[q] * data[point + source[q]] + covering[q] * rateOfT;
      slack[q] = value;
      rate[q] = change;
      if (!(value < step * -change && change < 0) || this.isPinned(q, entering)) continue;
      first = 2 * (n + q);
      step = value / -change;
      pivot = -change;
    }
    if (!(pivot > POOR_PIVOT * sum)) return NOWHERE;
    return data[rowOf[t]] <= (1 + TIE) * step * -rateOfT ? t : first;
  }

  /** Whether a constraint holds, or its opposite does, so that only rounding could make its slack vanish before t. */
  private isPinned(q: number, entering: number): boolean {
    const { n, constraints, source, side } = this.system;
    const { columnOf } = this.dictionary;
    const opposite = q + side[q];
    if (columnOf[2 * (n + q)] !== NOWHERE) return true;
    if (opposite < 0 || opposite === constraints || source[opposite] !== source[q]) return false;
    return 2 * (n + opposite) !== entering && columnOf[2 * (n + opposite)] !== NOWHERE;
  }
}

/** One serves solve after solve. A solve that is begun from another's checkpoint makes its own. */
let idle: BareLemke | undefined;

/**
 * Follows a path from the basis that (x, y) suggests, and if that fails, one from the bounds. Returns the number of
 * pivots if either ends, with x and y set to what should be a solution. Nothing here checks that it is one. If the
 * basis was already right, it goes into the `notes`.
 */
export function bareLemke(
  problem: StoredProblem,
  x: Float64Array,
  y: Float64Array,
  checkpoint: () => void,
  notes?: Notes,
): number | undefined {
  const lemke = idle ?? new BareLemke();
  idle = undefined;
  try {
    checkpoint();
    lemke.system.load(problem);
    lemke.pivots = 0;
    const kept = notes?.taken instanceof KeptBasis ? notes.taken : undefined;
    const ends = (warm: boolean): boolean => lemke.begin(problem, x, y, warm, kept) && lemke.follow(checkpoint);
    if (!(ends(true) || (lemke.startedWarm && ends(false)))) return undefined;
    if (notes && lemke.startedWarm && lemke.pivots === 0) notes.left = lemke.keep(problem, kept);
    lemke.finish(x, y);
    return lemke.pivots;
  } finally {
    idle = lemke;
  }
}
