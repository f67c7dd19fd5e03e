import type { Certificate } from "../../problem/certificate.js";
import { checkCertificate } from "../../problem/check-certificate.js";
import { canWriteOut, polyhedralForm } from "../../problem/polyhedral.js";
import type { Problem } from "../../problem/problem.js";
import { type Restated, unchanged } from "../../problem/restated.js";
import { isPolyhedral, sumsOf } from "../../sets/form.js";
import type { Meter } from "../kkt/linear-system.js";
import { moveTo } from "../kkt/search.js";
import type { Halt, MethodContext } from "../method.js";
import { gameForm } from "./game-form.js";
import { LemkeSearch, type Stop } from "./lemke-search.js";
import type { TieRule } from "./tableau.js";

/** The factors are two dense matrices, with a row for each variable, row and simplex. */
export const maxPivotingSize: number = 5000;

export function pivotingSize(problem: Problem): number {
  return problem.n + problem.m + sumsOf(problem).length;
}

export function canPivot(problem: Problem): boolean {
  return isPolyhedral(problem) && canWriteOut(problem) && pivotingSize(problem) <= maxPivotingSize;
}

const reasons: Readonly<Record<NonNullable<Stop["ending"]>, string>> = {
  ray: "Lemke's path ended on a ray, which does not prove that there is no solution. Try the default method.",
  cycle: 'The pivots went round in a cycle. Use ties: "lexicographic", or the default method.',
  conflict: "Pivoting found no point that meets the rows, and no proof that there is none. Try the default method.",
  solution: "Lemke's path ended at a solution, but rounding keeps its residual above the tolerance: loosen it.",
};

/** What choosing another start can cost, in pivots. */
const RESTART_COST = 300;

const unfinished: Halt = { reason: "Lemke's path is long. The method lemke will follow it further." };

export interface PathOptions {
  readonly ties: TieRule;
  readonly restarts: number;
  /** Whether to leave a long path for the next, each time allowing a fifth more pivots. The last is never left. */
  readonly impatient: boolean;
  /** For all the paths together. */
  readonly maxPivots: number;
}

/** Lemke's method at work on one problem. Each pivot is a step. */
export class PivotingRun {
  private readonly context: MethodContext;
  private readonly meter: Meter;
  private pivots = 0;
  private patience: number;
  private prepared: Restated<LemkeSearch> | undefined;

  constructor(context: MethodContext, meter: Meter) {
    this.context = context;
    this.meter = meter;
    // Only without rows is the next start chosen well enough to be worth an early change.
    const size = pivotingSize(context.problem);
    this.patience = 100 + (size > context.problem.n ? 100 : 10) * size;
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
    const { problem: search, restore } = this.begun();
    for (const { u } of search.everyBasis()) yield moveTo(this.context, restore(u));
  }

  private *path(ties: TieRule, maxPivots: number): Generator<void, Halt> {
    const { problem: search, restore } = this.begun();
    for (const stop of search.path(this.context.x, ties)) {
      if (stop.ending !== "conflict") moveTo(this.context, restore(stop.u));
      if (stop.ending === "solution") yield;
      if (stop.ending) {
        const certificate = this.proofFrom(stop);
        return certificate ? { reason: "There is no solution.", certificate } : { reason: reasons[stop.ending] };
      }
      yield;
      if (++this.pivots >= maxPivots) break;
    }
    return unfinished;
  }

  private begun(): Restated<LemkeSearch> {
    if (this.prepared) return this.prepared;
    const system = polyhedralForm(this.context.problem, this.meter.checkpoint);
    const { problem, restore } = gameForm(system, this.meter.checkpoint) ?? unchanged(system);
    this.prepared = { problem: new LemkeSearch(problem, this.meter), restore };
    return this.prepared;
  }

  private proofFrom({ u, ending, ray }: Stop): Certificate | undefined {
    const { problem } = this.context;
    const { n, m } = problem;
    let claim: Certificate | undefined;
    if (ending === "conflict") claim = { kind: "infeasible", y: u.slice(n, n + m) };
    if (ray) claim = { kind: "unbounded", point: u.slice(0, n), direction: ray.slice(0, n), y: ray.slice(n, n + m) };
    return claim && checkCertificate(problem, claim) ? claim : undefined;
  }
}
