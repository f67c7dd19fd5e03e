import { normalVector, seededRandom } from "../../linalg/random.js";
import { addScaled, clamp, combine, distance, dot, norm } from "../../linalg/vector.js";
import { rounding } from "../../sets/behaviour.js";
import type { Halt, Stepper } from "../method.js";
import { leastMu, raisedMu, undefinedAhead } from "../paper/secant.js";
import { Anderson } from "./anderson.js";
import type { View } from "./view.js";

/** A step is taken only if ‖Ge‖ ≤ ν·μ‖e‖, where G = H + βAᵀA. This is all that the proof needs of μ > ‖G‖. */
const NU = 0.95;
/** μ is set this far above the largest ‖Ge‖/‖e‖ seen. */
const HEADROOM = 1.3;
/** After this many restarts the metric stays fixed, as the proof of convergence requires. */
const MAX_REBALANCES = 100;
const SHORTEST_EPOCH = 10;
/** Numbers that the extrapolation may keep for each of its two histories: 40 MB. */
const HISTORY_BUDGET = 5_000_000;

/**
 * Pu's step for the problem with its rows weighted by β, in the metric ‖x‖² + ‖y‖²/(βκ). With β = κ = 1 it is the
 * paper's, but for a corrector that leaves the normal to K at x̄ to the projection, which keeps inequality (12).
 */
export class AcceleratedStepper implements Stepper {
  rho = Number.NaN;
  /** The size of (μe, Ax̄ − b), which unlike e does not depend on how large μ is. */
  predictorResidual = Number.NaN;
  halt: Halt | undefined;
  private mu = 1;
  private beta = 1;
  private kappa = 1;
  private steps = 0;
  private restarts = 0;
  /** The shortest epoch. It doubles whenever a μ that was lowered has to be raised again. */
  private patience = 2;
  private lowered = false;
  private gauged = false;
  private fixedStep: number | undefined;
  /** Since the last restart: the steps taken, the length of the first, and the largest ‖Ge‖/‖e‖. */
  private epoch = 0;
  private firstLength = 0;
  private steepest = 0;
  private readonly view: View;
  private readonly tau: number;
  private readonly restarting: boolean;
  private readonly anderson: Anderson | undefined;
  /** The gradient at x, x − x̄, G(x − x̄), Ax̄ − b, and scratch. */
  private readonly g: Float64Array;
  private readonly e: Float64Array;
  private readonly Ge: Float64Array;
  private readonly rBar: Float64Array;
  private readonly work: Float64Array;
  /** (x, y) in the metric, its two parts, and its last change. */
  private readonly u: Float64Array;
  private readonly ux: Float64Array;
  private readonly uy: Float64Array;
  private readonly change: Float64Array;
  /** x and y at the last rebalancing. */
  private readonly anchorX: Float64Array;
  private readonly anchorY: Float64Array;

  constructor(view: View, { tau, restarts, memory }: { tau: number; restarts: boolean; memory: number }) {
    const { n, m, vector } = view;
    this.view = view;
    this.tau = tau;
    this.restarting = restarts;
    [this.g, this.e, this.Ge, this.work] = [vector(n), vector(n), vector(n), vector(n)];
    [this.rBar, this.u, this.change] = [vector(m), vector(n + m), vector(n + m)];
    [this.ux, this.uy] = [this.u.subarray(0, n), this.u.subarray(n)];
    [this.anchorX, this.anchorY] = [view.x.slice(0, m > 0 ? n : 0), view.y.slice()];
    const affordable = Math.min(memory, Math.max(3, Math.floor(HISTORY_BUDGET / (n + m))));
    this.anderson = memory > 0 ? new Anderson(affordable, n + m, vector, view.nonlinear !== undefined) : undefined;
    view.restore();
  }

  step(): void {
    const { view, g, e, Ge, rBar, work, u, ux, uy, change, anderson } = this;
    const { x, y, project } = view;
    view.enter();
    if (view.nonlinear && !this.gauged) this.gauge();
    if (!this.predict()) return;
    const { mu, beta, kappa } = this;
    combine(work, mu, e, -1, Ge); // Be
    const infeasibility = dot(rBar, rBar);
    this.rho = (dot(e, work) + beta * infeasibility) / (dot(work, work) / kappa + beta * infeasibility) || 0;
    this.predictorResidual = Math.sqrt(mu * mu * dot(e, e) + infeasibility);
    // Extrapolation works best on a map that stays the same, so it keeps one step for as long as (12) allows.
    this.fixedStep ??= (this.tau * kappa) / mu;
    if (this.rho > 0 && this.fixedStep > 1.95 * this.rho) this.fixedStep = 1.7 * this.rho;
    const alpha = anderson ? this.fixedStep : this.tau * this.rho;

    const weight = 1 / Math.sqrt(beta * kappa);
    ux.set(x);
    combine(uy, weight, y, 0, y);
    change.set(u);
    addScaled(work, g, -1, Ge);
    addScaled(ux, ux, -alpha / kappa, work);
    project(ux);
    addScaled(uy, uy, -alpha * beta * weight, rBar);
    addScaled(change, u, -1, change);
    const length = norm(change);
    if (anderson?.advance(u, change)) project(ux);
    this.leaveMetric();
    if (this.restarting) this.considerRestart(length);
    view.restore();
  }

  /** Sets β so that H and βAᵀA are about equally large. It costs one product, and replaces scaling where H has no entries. */
  weighRows(): void {
    const { view, e, Ge } = this;
    e.set(normalVector(seededRandom(1), view.n));
    view.H.apply(e, Ge);
    const slope = norm(Ge) / norm(e);
    const beta = this.betaFor(slope);
    if (beta !== undefined) this.retune(slope, beta);
  }

  /** Takes the first μ and β from the slope of a nonlinear map near x, so that they follow its units. One product. */
  private gauge(): void {
    const { view, e, Ge } = this;
    const reach = Math.max(norm(view.x), norm(view.Fy)) || 1;
    e.set(normalVector(seededRandom(1), view.n));
    addScaled(e, view.x, (1e-3 * reach) / norm(e), e);
    view.project(e);
    addScaled(e, view.x, -1, e);
    view.H.apply(e, Ge);
    const [rise, size] = [norm(Ge), norm(view.Fx)];
    // A map that is flat here still has a size. A short reach is no measure for it, since that may be a rounded zero.
    const slope = Math.max(rise > rounding * size ? rise / norm(e) : 0, size / Math.max(reach, 1));
    if (slope > 0 && slope < Infinity) this.retune(slope, this.betaFor(slope) ?? 1);
    this.gauged = true;
  }

  /** The β at which βAᵀA has this slope, judged along e. */
  private betaFor(slope: number): number | undefined {
    const { view, e, rBar, work } = this;
    view.A.apply(e, rBar);
    view.A.applyTranspose(rBar, work);
    const beta = slope * (dot(rBar, rBar) / dot(work, work));
    return beta > 0 && beta < Infinity ? beta : undefined;
  }

  private leaveMetric(): void {
    const { view, uy } = this;
    const weight = 1 / Math.sqrt(this.beta * this.kappa);
    view.x.set(this.ux);
    combine(view.y, 1 / weight, uy, 0, uy);
  }

  /** Equation (4), raising μ until it is large enough for this step. False if there is no step to take from here. */
  private predict(): boolean {
    const { view, g, e, Ge, rBar, work, beta } = this;
    const { x, Fx, Fy, H, A, nonlinear } = view;
    A.applyTranspose(Fy, g);
    addScaled(g, Fx, beta, g);
    for (;;) {
      addScaled(e, x, -1 / this.mu, g);
      view.project(e);
      view.predicted(1 / this.mu);
      addScaled(e, x, -1, e);
      H.apply(e, Ge);
      A.apply(e, rBar);
      A.applyTranspose(rBar, work);
      addScaled(Ge, Ge, beta, work);
      const rise = norm(Ge);
      const run = norm(e);
      const slope = nonlinear && Number.isNaN(rise) ? Infinity : rise / run || 0;
      if (!(slope > NU * this.mu && (nonlinear || slope < Infinity))) {
        // While only y moves, nothing speaks for a lower μ.
        this.steepest = Math.max(this.steepest, run > 0 ? slope : this.mu / HEADROOM);
        break;
      }
      // Raising μ would leave a jump unjudged, and such jumps can climb a nonlinear map for ever.
      if (nonlinear && this.anderson?.undo(this.u)) {
        this.leaveMetric();
        view.restore();
        return false;
      }
      const raised = nonlinear ? Math.min(HEADROOM * slope, raisedMu(this.mu, slope)) : HEADROOM * slope;
      if (nonlinear && raised === Infinity) {
        this.halt = { reason: undefinedAhead };
        return false;
      }
      this.steepest = 0;
      if (this.lowered) this.patience *= 2;
      const { kappa } = this;
      this.retune(raised, beta);
      // Near a pole μ soars for a while. If the metric followed it, y would run on while x stood still.
      if (nonlinear && this.rho > 0) this.kappa = kappa;
    }
    addScaled(rBar, Fy, -1, rBar);
    return true;
  }

  private retune(mu: number, beta: number): void {
    this.lowered = mu < this.mu;
    this.mu = mu;
    this.beta = beta;
    this.fixedStep = undefined;
    if (this.restarts < MAX_REBALANCES) this.kappa = mu;
    this.anderson?.reset();
  }

  private considerRestart(length: number): void {
    const { mu, beta, anchorX, anchorY } = this;
    const { m, x, y, nonlinear } = this.view;
    this.steps++;
    if (++this.epoch === 1) this.firstLength = length;
    const tooCautious = HEADROOM * this.steepest < mu / 2;
    const due = this.epoch >= SHORTEST_EPOCH && (length < this.firstLength / 100 || this.epoch > this.steps / 3);
    // A nonlinear map may flatten for longer than the metric may change, so there μ alone goes on falling.
    const frozen = this.restarts >= MAX_REBALANCES;
    if (!(tooCautious || due) || this.epoch < this.patience || (frozen && !nonlinear)) return;
    // β moves towards the value at which x and y have travelled about equally far in the metric.
    const even = due && m > 0 && !frozen ? (3 * (distance(y, anchorY) / distance(x, anchorX)) ** 2) / this.kappa : beta;
    const betaFactor = clamp(Math.sqrt(Math.sqrt(even / beta)), 0.1, 10) || 1;
    // While β is far out, as when only one of x and y moves, epochs stay short.
    if (betaFactor === 0.1 || betaFactor === 10) this.steps = 0;
    const muFactor = Math.max(0.1, (HEADROOM * this.steepest) / mu);
    if (due && m > 0) {
      anchorX.set(x);
      anchorY.set(y);
    }
    // A small change is not worth the loss of the extrapolation's memory.
    if (Math.max(Math.abs(Math.log(muFactor)), Math.abs(Math.log(betaFactor))) > 0.5) {
      this.retune(Math.max(mu * muFactor, leastMu), beta * betaFactor);
      this.restarts++;
    }
    this.epoch = 0;
    this.steepest = 0;
  }
}
