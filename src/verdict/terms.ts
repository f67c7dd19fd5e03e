import { applyMagnitudes, isExplicit, toExplicit } from "../linalg/matrix/matrix.js";
import { type Random, seededRandom } from "../linalg/random.js";
import { mapped, scratchVector } from "../linalg/simd/vector-arena.js";
import { addScaled, distance, dot, maxAbs } from "../linalg/vector.js";
import type { Inequality } from "../problem/inequality.js";
import { isStored, type Problem } from "../problem/problem.js";
import type { Evaluation } from "../problem/residual.js";
import { rounding } from "../sets/behaviour.js";
import { hasRoundFactor } from "../sets/form.js";
import { retractionOnto } from "../sets/projection.js";

/** The fraction of itself by which a probe moves each variable. */
export const nudge: number = 1e-6;
/** The fraction by which x is shrunk to find Jx. It is larger, since F − Jx cancels. */
const SHRINK = 1e-3;

/** x with a random sign and a random weight of at most 1 on each entry. The weights keep equal terms from cancelling. */
function scrambled(x: Float64Array, length: number, { uniform }: Random): Float64Array {
  const out = scratchVector(length);
  for (let j = 0; j < length; j++) {
    const draw = uniform(-0.5, 0.5);
    out[j] = x[j] * (draw + (draw < 0 ? -0.5 : 0.5));
  }
  return out;
}

function raise(bound: Float64Array, values: Float64Array): void {
  for (let k = 0; k < bound.length; k++) bound[k] = Math.max(bound[k], Math.abs(values[k]));
}

/**
 * The size of the terms that add up to each entry of F and of Ax at one point. Those of a stored matrix are exact. Those
 * of a matrix-free operator or a nonlinear map are bounded from below, and each `probe` may raise the bound.
 */
export class Terms {
  readonly hidden: boolean;
  /** The problem's own map at x. */
  readonly f: Float64Array;
  private readonly problem: Inequality;
  private readonly point: Evaluation;
  private readonly countProduct: () => void;
  private readonly Hx: Float64Array;
  private readonly Ax: Float64Array;
  private readonly ATy: Float64Array;
  private random: Random | undefined;

  constructor(problem: Inequality, point: Evaluation, countProduct: () => void) {
    const { n, m, A, affine } = problem;
    this.problem = problem;
    this.point = point;
    this.countProduct = countProduct;
    this.hidden = !(affine && isStored(affine));
    this.Hx = scratchVector(n);
    this.Ax = scratchVector(m);
    this.ATy = m > 0 ? scratchVector(n) : this.Ax;
    this.f = m > 0 ? scratchVector(n) : point.Fx;
    if (m > 0) {
      A.applyTranspose(point.y, this.f);
      raise(this.ATy, this.f);
      raise(this.Ax, point.Ax);
      addScaled(this.f, this.f, 1, point.Fx);
    }
    if (m > 0 && isExplicit(A)) {
      applyMagnitudes(A, point.x, this.Ax, false);
      applyMagnitudes(A, point.y, this.ATy, true);
    }
    if (affine && isExplicit(affine.H)) applyMagnitudes(affine.H, point.x, this.Hx, false);
    else if (affine) for (let j = 0; j < n; j++) this.Hx[j] = Math.abs(this.f[j] - affine.c[j]);
    if (m > 0 && affine && !this.hidden && hasRoundFactor(problem)) this.poolMultipliers(affine);
  }

  /** Writes |H||x| + |c| + |A|ᵀ|y|, and after it |A||x|. A nonlinear map shows no c, and counts for its rounding only. */
  write(out: Float64Array, epsilon: number): void {
    const { n, m, affine } = this.problem;
    const { Hx, ATy, f } = this;
    const [constant, share] = affine ? [affine.c, 1] : [f, rounding / epsilon];
    for (let j = 0; j < n; j++) out[j] = Hx[j] + share * Math.abs(constant[j]);
    if (m === 0) return;
    for (let j = 0; j < n; j++) out[j] += ATy[j];
    out.set(this.Ax, n);
  }

  probe(): void {
    const { n, m, A, affine } = this.problem;
    const { x, y } = this.point;
    this.random ??= seededRandom(1);
    const direction = scrambled(x, n, this.random);
    const image = scratchVector(n);
    if (!isExplicit(A)) {
      const rows = new Float64Array(m);
      A.apply(direction, rows);
      raise(this.Ax, rows);
      A.applyTranspose(scrambled(y, m, this.random), image);
      raise(this.ATy, image);
    }
    if (maxAbs(direction) === 0 || (affine && isExplicit(affine.H))) return;
    if (affine) {
      this.countProduct();
      affine.H.apply(direction, image);
    }
    raise(this.Hx, affine ? image : this.slopeAlong(direction));
  }

  /** c, which for a nonlinear map is F − Jx. */
  constant(): Float64Array {
    const { affine, K, n } = this.problem;
    if (affine) return affine.c;
    const shrunk = this.point.x.slice(0, n).map((value) => (1 - SHRINK) * value);
    retractionOnto(K, n)(shrunk);
    const { f } = this;
    return this.valueAt(shrunk).map((value, j) => {
      if (!Number.isFinite(value)) return f[j];
      return value === 0 ? 0 : f[j] - (f[j] - value) / SHRINK;
    });
  }

  /** The map at a point of K. */
  valueAt(x: Float64Array): Float64Array {
    const value = this.f.slice(0, this.problem.n);
    if (distance(x, this.point.x) === 0) return value;
    this.countProduct();
    this.problem.F(x, value);
    return value;
  }

  /**
   * Beside a curved boundary, multipliers can fade through every order of magnitude, with no step down to zero. So there
   * an entry made of multipliers alone is judged by its worth: |y|ᵀ|A||x| over the size that the rows give its variable,
   * and no more than if all of y were in one of its rows.
   */
  private poolMultipliers({ n, c, A }: Problem): void {
    const { Hx, Ax, ATy } = this;
    const multipliers = this.point.y.map(Math.abs);
    const [worth, total] = [dot(Ax, multipliers), multipliers.reduce((sum, size) => sum + size)];
    const [sizes, largest] = [new Float64Array(n), new Float64Array(n)];
    toExplicit(A).forEachNonzero((i, j, entry) => {
      sizes[j] = Math.max(sizes[j], Ax[i] / Math.abs(entry));
      largest[j] = Math.max(largest[j], Math.abs(entry));
    });
    for (let j = 0; j < n; j++) {
      if (Hx[j] === 0 && c[j] === 0 && worth > 0)
        ATy[j] = Math.max(ATy[j], Math.min(worth / sizes[j], total * largest[j]));
    }
  }

  /** |J·direction|, as the lesser of the slopes over the two halves of a short segment: a pole can inflate only one. */
  private slopeAlong(direction: Float64Array): Float64Array {
    const { x } = this.point;
    const retract = retractionOnto(this.problem.K, direction.length);
    const [ahead, behind] = [nudge, -nudge].map((t) => {
      const end = mapped(direction, (entry, j) => x[j] + t * entry);
      retract(end);
      return end;
    });
    // Where K has cut one half short, the middle is not x.
    const middle = mapped(ahead, (value, j) => (value + behind[j]) / 2);
    const atX = middle.every((value, j) => Math.abs(value - x[j]) <= rounding * Math.abs(x[j]));
    const [first, last] = [this.valueAt(ahead), this.valueAt(behind)];
    const between = atX ? this.f : this.valueAt(middle);
    return mapped(first, (value, j) => {
      // Beside a stretch on which F is zero, only the other half has a slope to show.
      const pick = between[j] !== 0 && (value === 0 || last[j] === 0) ? Math.max : Math.min;
      const change = pick(Math.abs(value - between[j]), Math.abs(last[j] - between[j]));
      return change < Infinity ? change / nudge : 0;
    });
  }
}
