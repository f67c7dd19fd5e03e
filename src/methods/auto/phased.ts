import { costlyWork } from "../../linalg/factor/limits.js";
import type { Monotonicity } from "../../linalg/matrix/facts.js";
import { testMonotonicity } from "../../linalg/monotonicity.js";
import type { Tolerances } from "../../problem/residual.js";
import type { Halt, MethodContext, Stepper } from "../method.js";
import { type Phase, SecondOrderRun } from "./second-order-run.js";

export const tightTolerances: Tolerances = { tolerance: 1e-8, relativeTolerance: 1e-9, ownUnits: true };

type Phases = (run: SecondOrderRun, stepper: PhasedStepper) => Phase;

/** Runs through phases. It warns if H is not monotone, and gives that as the cause if all of them fail. */
export class PhasedStepper implements Stepper {
  readonly keepBest: boolean = true;
  readonly details: Readonly<Record<string, number>>;
  halt: Halt | undefined;
  delegate: string | undefined;
  private readonly context: MethodContext;
  private readonly run: SecondOrderRun;
  private readonly steps: Phase;
  private monotonicity: Monotonicity | undefined;

  /** If `testLater`, monotonicity is not tested until a phase asks, or all have failed. */
  constructor(context: MethodContext, phases: Phases, testLater: boolean = false) {
    this.context = context;
    this.run = new SecondOrderRun(context);
    this.details = this.run.details;
    this.steps = this.all(phases, testLater);
  }

  step(): void {
    this.halt = this.steps.next().value ?? undefined;
  }

  /** A v with vᵀHv < 0, if there is one to be found. */
  findWitness(): Float64Array | undefined {
    const { problem, checkpoint, warn } = this.context;
    // The driver has already made the full test of a quadratic program.
    this.monotonicity ??= testMonotonicity(problem.H, checkpoint, problem.objective ? undefined : costlyWork);
    if (this.monotonicity.verdict !== "not-monotone") return undefined;
    this.run.monotone = false;
    warn("H is not monotone, so there may be several solutions, and one that exists may be missed.");
    return this.monotonicity.witness;
  }

  private *all(phases: Phases, testLater: boolean): Phase {
    if (!testLater) this.findWitness();
    const halt = yield* phases(this.run, this);
    const witness = halt.certificate ? undefined : this.findWitness();
    return witness ? { reason: "No solution was found.", certificate: { kind: "not-monotone", witness } } : halt;
  }
}
