import { seededRandom } from "../../linalg/random.js";
import { clamp, maxAbs } from "../../linalg/vector.js";
import type { Certificate } from "../../problem/certificate.js";
import { checkCertificate } from "../../problem/check-certificate.js";
import { canWriteOut, type Polyhedral, polyhedralForm } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { type Restated, unchanged } from "../../problem/restated.js";
import { isPolyhedral, sumsOf } from "../../sets/form.js";
import type { Meter } from "../kkt/linear-system.js";
import { moveTo } from "../kkt/search.js";
import type { Halt, MethodContext } from "../method.js";
import { type Balanced, balanced, restoreBalanced } from "./balanced.js";
import { ComplementaryBasis, type Ending } from "./complementary-basis.js";
import { promisingCorner } from "./corner.js";
import { gameForm } from "./game-form.js";
import { NOISE, type TieRule } from "./tableau.js";
import { findVertex } from "./vertex.js";

/** The factors are two dense matrices, with a row for each variable, row and simplex. */
export const maxPivotingSize: number = 5000;

export function pivotingSize(problem: Problem): number {
  return problem.n + problem.m + sumsOf(problem).length;
}

export function canPivot(problem: Problem): boolean {
  return isPolyhedral(problem) && canWriteOut(problem) && pivotingSize(problem) <= maxPivotingSize;
}

const reasons: Readonly<Record<Ending | "conflict", string>> = {
  ray: "Lemke's path ended on a ray, which does not prove that there is no solution. Try the default method.",
  cycle: 'The pivots went round in a cycle. Use ties: "lexicographic", or the default method.',
  conflict: "Pivoting found no point that meets the rows, and no proof that there is none. Try the default method.",
  solution: "Lemke's path ended at a solution, but rounding keeps its residual above the tolerance: loosen it.",
};

/** What choosing another start can cost, in pivots. */
const RESTART_COST = 300;
/** Ones make a covering vector unless the units of the forces differ by more than this. */
const MAX_SPREAD = 1e6;

const unfinished: Halt = { reason: "Lemke's path is long. The method lemke will follow it further." };

export interface PathOptions {
  readonly ties: TieRule;
  readonly restarts: number;
  /** Whether to leave a long path for the next, each time allowing a fifth more pivots. The last is never left. */
  readonly impatient: boolean;
  /** For all the paths together. */
  readonly maxPivots: number;
}

function withoutNoise(v: Float64Array): Float64Array {
  const largest = maxAbs(v);
  return v.map((value) => (Math.abs(value) > 100 * NOISE * largest ? value / largest : 0));
}

/** Lemke's method at work on one problem. Each pivot is a step. */
export class PivotingRun {
  private readonly context: MethodContext;
  private readonly meter: Meter;
  private readonly form: Restated<Polyhedral>;
  /** The last point (x, y) of that form, with a row for each simplex. */
  private readonly u: Float64Array;
  private readonly random = seededRandom(1);
  private system: Balanced;
  private basis: ComplementaryBasis;
  private split: readonly number[] = [];
  private begun = 0;
  private pivots = 0;
  private patience: number;

  constructor(context: MethodContext, meter: Meter) {
    this.context = context;
    this.meter = meter;
    const written = polyhedralForm(context.problem, meter.checkpoint);
    this.form = gameForm(written, meter.checkpoint) ?? unchanged(written);
    this.u = new Float64Array(this.form.problem.size);
    this.system = balanced(this.form.problem, [], 1, meter.checkpoint);
    this.basis = new ComplementaryBasis(this.system, meter);
    // Only without rows is the next start chosen well enough to be worth an early change.
    this.patience = 100 + (written.size > written.n ? 100 : 10) * written.size;
  }

  /** Follows one path after another, until one gives a proof. */
  *paths({ ties, restarts, impatient, maxPivots }: PathOptions): Generator<void, Halt> {
    for (let restart = 0; ; restart++) {
      const last = restart === restarts;
      const halt = yield* this.path(
        ties,
        Math.min(maxPivots, impatient && !last ? this.pivots + this.patience : Infinity),
      );
      if (halt.certificate || last || this.pivots >= maxPivots) return halt;
      this.pivots += RESTART_COST;
      if (halt === unfinished) this.patience *= 1.2;
    }
  }

  /** Offers every basic solution of a problem that is small enough. */
  *everyBasis(): Generator<void, void> {
    for (const _ of this.basis.solutions()) yield this.moveToBasis();
  }

  /** The first path begins at a vertex near x, and each later one at another, with another covering vector. */
  private *path(ties: TieRule, maxPivots: number): Generator<void, Halt> {
    const { meter, u } = this;
    if (this.split.length > 0) {
      this.system = balanced(this.form.problem, this.split, this.begun % 2 ? -1 : 1, meter.checkpoint);
      this.basis = new ComplementaryBasis(this.system, meter);
    }
    const { system, basis } = this;
    const { n, origin, units, gain } = system;
    const { problem, x } = this.context;
    const yOf = (v: Float64Array): Float64Array => v.slice(problem.n, problem.n + problem.m);
    const first = this.begun === 0;
    const near = first
      ? units.slice(0, n).map((unit, k) => x[origin[k]] / unit)
      : promisingCorner(system, this.random, meter.checkpoint);
    const vertex = findVertex(system, near, meter);
    if ("multipliers" in vertex) {
      // These multipliers belong to the rows alone, so they are in the rows' units.
      restoreBalanced({ ...system, units: gain }, withoutNoise(vertex.multipliers), u);
      return this.haltAt("conflict", { kind: "infeasible", y: yOf(u) });
    }
    if (!basis.adopt(vertex.state) && vertex.lines.length > 0 && this.split.length === 0) {
      // H is singular along the lines that the feasible set holds, so the free variables cannot all start basic.
      this.split = vertex.lines;
      return yield* this.path(ties, maxPivots);
    }
    this.begun++;
    const unitForce = gain.map((factor, k) => (k < n ? Math.abs(factor) : 1 / units[k]));
    const alike = Math.max(...unitForce) <= MAX_SPREAD * Math.min(...unitForce);
    const covering = unitForce.map((one) => (first ? (alike ? one : 1) : Math.exp(this.random.normal())));
    const pivots = basis.follow(covering, ties);
    do {
      const ending = pivots.next().value;
      this.moveToBasis();
      if (ending === "ray") {
        const ray = restoreBalanced(system, withoutNoise(basis.ray), u.slice());
        const [point, direction] = [u.slice(0, problem.n), ray.slice(0, problem.n)];
        return this.haltAt(ending, { kind: "unbounded", point, direction, y: yOf(ray) });
      }
      if (ending !== "cycle") yield;
      if (ending) return { reason: reasons[ending] };
    } while (++this.pivots < maxPivots);
    return unfinished;
  }

  private moveToBasis(): void {
    const { n, lower, upper } = this.form.problem;
    const u = restoreBalanced(this.system, this.basis.point, this.u);
    for (let j = 0; j < n; j++) u[j] = clamp(u[j], lower[j], upper[j]);
    moveTo(this.context, this.form.restore(u));
  }

  private haltAt(ending: Ending | "conflict", certificate: Certificate): Halt {
    const proved = checkCertificate(this.context.problem, certificate);
    return proved ? { reason: "There is no solution.", certificate } : { reason: reasons[ending] };
  }
}
