import { costlyWork } from "../../linalg/factor/limits.js";
import type { Monotonicity } from "../../linalg/matrix/facts.js";
import { testMonotonicity } from "../../linalg/monotonicity.js";
import { type Conic, polyhedralForm } from "../../problem/polyhedral.js";
import { type Centred, centre } from "../../scaling/centring.js";
import { generatorStepper } from "../generator-stepper.js";
import { type Meter, meterOf } from "../kkt/linear-system.js";
import { moveTo, type Search } from "../kkt/search.js";
import type { Halt, InnerContext, MethodContext, Stepper } from "../method.js";
import { PivotingRun } from "../pivoting/pivoting-run.js";
import { carryOut, type Plan, type Work } from "./plan.js";

/** What the stages on a linear problem share. Each part is made when it is first needed. */
export class LinearWork implements Work {
  readonly context: InnerContext;
  readonly stepper: Stepper;
  readonly meter: Meter;
  private monotonicity: Monotonicity | undefined;
  private form: { readonly centred: Centred | undefined; readonly system: Conic } | undefined;
  private pivotingRun: PivotingRun | undefined;

  constructor(context: InnerContext, stepper: Stepper, meter: Meter) {
    this.context = context;
    this.stepper = stepper;
    this.meter = meter;
  }

  /** False once H is known not to be. */
  get monotone(): boolean {
    return this.monotonicity?.verdict !== "not-monotone";
  }

  /** A v with vᵀHv < 0, if there is one to be found. */
  findWitness(): Float64Array | undefined {
    const { problem, checkpoint, warn } = this.context;
    // The solver has already made the full test of a quadratic program.
    this.monotonicity ??= testMonotonicity(problem.H, checkpoint, problem.objective ? undefined : costlyWork);
    if (this.monotonicity.verdict !== "not-monotone") return undefined;
    warn("H is not monotone, so there may be several solutions, and one that exists may be missed.");
    return this.monotonicity.witness;
  }

  /** The problem as one system, without the constants that would bury its digits. */
  written(): NonNullable<LinearWork["form"]> {
    if (this.form) return this.form;
    const { problem, checkpoint } = this.context;
    const centred = centre(problem, () => {});
    this.form = { centred, system: polyhedralForm(centred?.problem ?? problem, checkpoint) };
    return this.form;
  }

  pivoting(): PivotingRun {
    this.pivotingRun ??= new PivotingRun(this.context, this.meter);
    return this.pivotingRun;
  }

  /** Takes each point of a search on the written system as a step. */
  *follow<Outcome>(search: Search<Outcome>): Generator<void, Outcome> {
    const { context } = this;
    const { centred, system } = this.written();
    for (let next = search.next(); ; next = search.next()) {
      if (next.done) return next.value;
      moveTo(context, centred?.restore(next.value) ?? next.value);
      if (system.round.length > 0) context.project(context.x);
      yield;
    }
  }
}

/** It warns if H is not monotone, and gives that as the cause if the plan fails. */
function* steps(plan: Plan<LinearWork>, work: LinearWork, testLater: boolean): Generator<void, Halt> {
  if (!testLater) work.findWitness();
  const halt = yield* carryOut(plan, work);
  const witness = halt.certificate ? undefined : work.findWitness();
  return witness ? { reason: "No solution was found.", certificate: { kind: "not-monotone", witness } } : halt;
}

/** If `testLater`, H is not tested for monotonicity until a stage asks. */
export function startLinear(
  context: MethodContext,
  planFor: (context: MethodContext) => Plan<LinearWork>,
  testLater: boolean = false,
): Stepper {
  const meter = meterOf(context);
  return generatorStepper(
    (stepper) => steps(planFor(context), new LinearWork(context, stepper, meter), testLater),
    meter.details,
  );
}
