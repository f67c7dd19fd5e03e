import { applyMagnitudes, maxWrittenOut } from "../../linalg/matrix/matrix.js";
import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { clamp } from "../../linalg/vector.js";
import type { BoxForm, Point } from "./box-form.js";
import { colourColumns } from "./colouring.js";
import { Probe } from "./probe.js";

/** The change, beside the size of a variable or of F's terms, at which rounding and curvature err about equally. */
const IDEAL = Math.sqrt(Number.EPSILON);
/** A difference that changes F by less than this, or by more, is taken again with another step. */
const FAINT = 1e-11;
const COARSE = 1e-4;
const MAX_RETRIES = 4;
/** A retry changes the step by a factor within these, or by the last where F was undefined, and by at least a half. */
const [LEAST_FACTOR, MOST_FACTOR, REVERSAL] = [1e-6, 1e4, -0.1];
const WORTH_RETRYING = 0.5;
/** The size of a variable is within these multiples of its value. */
const [LEAST_SIZE, MOST_SIZE] = [1e-5, 1e3];

/** The rows that a move in each variable can change, and groups of variables that can be moved together. */
interface Plan {
  readonly basic: Int32Array;
  readonly byColumns: SparseMatrix | undefined;
  readonly groups: readonly (readonly number[])[];
}

interface Column {
  readonly rows: number[];
  readonly slopes: number[];
}

/** Whether a Jacobian by differences could take few enough evaluations. */
export function canDifference({ n, simplices }: BoxForm, pattern: SparseMatrix | undefined): boolean {
  if (n <= maxWrittenOut) return true;
  if (!pattern || simplices.some(({ start, end }) => end - start > maxWrittenOut)) return false;
  return pattern.start.every((first, i) => i === n || pattern.start[i + 1] - first <= maxWrittenOut);
}

/** Jacobians by one-sided differences inside K, with steps that follow the units of x and F. */
export class Differences {
  private readonly form: BoxForm;
  private readonly pattern: SparseMatrix | undefined;
  private readonly checkpoint: () => void;
  private plan: Plan | undefined;
  private last: { x: Float64Array; J: SparseMatrix } | undefined;
  /** The size of each variable when it last had one, and 0 before that. */
  private readonly sizes: Float64Array;

  constructor(form: BoxForm, pattern: SparseMatrix | undefined, checkpoint: () => void) {
    this.form = form;
    this.pattern = pattern;
    this.checkpoint = checkpoint;
    this.sizes = new Float64Array(form.n);
  }

  /** `largest` is the most that each variable has been. A column that cannot be had is left at zero. */
  jacobian(point: Point, largest: Float64Array): SparseMatrix {
    const { n } = this.form;
    const { f } = point;
    const x = point.w.subarray(0, n);
    const probe = new Probe(this.form, point);
    const { byColumns, groups } = this.planFor(probe);
    const steps = this.firstSteps(x, probe);
    const terms = new Float64Array(n);
    if (this.last) applyMagnitudes(this.last.J, x, terms, false);
    for (let i = 0; i < n; i++) terms[i] += Math.abs(f[i]);

    const moved = new Float64Array(n);
    const columns: Column[] = [];
    /** Keeps column j, and returns the largest change in it beside F's terms: NaN where F was undefined. */
    const read = (j: number): number => {
      const column: Column = { rows: [], slopes: [] };
      let change = 0;
      for (let p = byColumns?.start[j] ?? 0, end = byColumns?.start[j + 1] ?? n; p < end; p++) {
        const i = byColumns ? byColumns.index[p] : p;
        const rise = moved[i] - f[i];
        if (rise === 0) continue;
        if (!Number.isFinite(rise)) return Number.NaN;
        change = Math.max(change, terms[i] > 0 ? Math.abs(rise) / terms[i] : IDEAL);
        column.rows.push(i);
        column.slopes.push(rise / steps[j]);
      }
      columns[j] = column;
      return change;
    };
    const betterStep = (j: number, change: number): number => {
      if (Number.isNaN(change)) return probe.fit(j, steps[j] * REVERSAL);
      // A known size is trusted over a large change, which may only mean that F is near zero.
      if (change >= FAINT && (change <= COARSE || this.sizes[j] > 0)) return steps[j];
      const length = Math.abs(steps[j]) * clamp(IDEAL / change, LEAST_FACTOR, MOST_FACTOR);
      return probe.fit(j, Math.sign(steps[j]) * Math.min(length, largest[j] || Infinity));
    };
    for (const group of groups) {
      let pending = group.filter((j) => steps[j] !== 0);
      for (let retries = 0; pending.length > 0 && retries <= MAX_RETRIES; retries++) {
        probe.evaluate(pending, steps, moved);
        pending = pending.filter((j) => {
          const before = steps[j];
          steps[j] = betterStep(j, read(j));
          return steps[j] !== 0 && Math.abs(steps[j] / before - 1) > WORTH_RETRYING;
        });
      }
    }
    const J = SparseMatrix.build(n, n, (add) =>
      columns.forEach(({ rows, slopes }, j) => {
        for (let p = 0; p < rows.length; p++) add(rows[p], j, slopes[p]);
      }),
    );
    this.last = { x, J };
    return J;
  }

  forget(): void {
    this.last = undefined;
    this.sizes.fill(0);
  }

  private firstSteps(x: Float64Array, probe: Probe): Float64Array {
    const { sizes, last } = this;
    return x.map((value, j) => {
      const move = last ? Math.abs(value - last.x[j]) : 0;
      const own = value === 0 ? move : clamp(move, Math.abs(value), MOST_SIZE * Math.abs(value));
      // F may have a pole on a bound, so a variable near one is measured from there.
      if (own > 0) sizes[j] = clamp(probe.clearance(j), LEAST_SIZE * Math.abs(value), own);
      return probe.canMove(j) ? probe.fit(j, IDEAL * (sizes[j] || Math.min(1, probe.clearance(j)))) : 0;
    });
  }

  private planFor({ basic }: Probe): Plan {
    const { pattern } = this;
    const { n } = this.form;
    if (this.plan?.basic.every((j, k) => j === basic[k])) return this.plan;
    if (!pattern) this.plan = { basic, byColumns: undefined, groups: Array.from(basic, (_, j) => [j]) };
    else {
      const ends = new Map(this.form.simplices.map((simplex) => [basic[simplex.start], simplex]));
      const byRows = SparseMatrix.build(n, n, (add) =>
        pattern.forEachNonzero((i, j) => {
          // The basic variable moves whenever any entry of its simplex does.
          const { start, end } = ends.get(j) ?? { start: j, end: j + 1 };
          for (let k = start; k < end; k++) add(i, k, 1);
        }),
      );
      const byColumns = byRows.transpose();
      this.plan = { basic, byColumns, groups: colourColumns(byRows, byColumns, this.checkpoint) };
    }
    return this.plan;
  }
}
