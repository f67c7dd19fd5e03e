import { FactorTooLarge, maxConeOrder, maxCoupledOrder, maxFactorEntries } from "../../linalg/factor/limits.js";
import { scratchVector } from "../../linalg/simd/vector-arena.js";
import { type Conic, polyhedralForm } from "../../problem/polyhedral.js";
import { type Centred, centre } from "../../scaling/centring.js";
import { activeSetSearch } from "../active-set/active-set-search.js";
import type { Strategy } from "../interior-point/central-path.js";
import { diagnose } from "../interior-point/diagnosis.js";
import { pathSearch, strategies } from "../interior-point/path-search.js";
import type { Meter } from "../kkt/linear-system.js";
import { moveTo, type Search } from "../kkt/search.js";
import type { Halt, MethodContext } from "../method.js";

/** A stretch of a run. It yields after each step, and returns why it ended if the driver did not end it first. */
export type Phase = Generator<void, Halt>;

export const tooLarge: Halt = {
  reason:
    `The factors would be past the limit of ${maxFactorEntries} entries, or a semidefinite cone past the order of ` +
    `${maxConeOrder}, which is ${maxCoupledOrder} where H is not zero. Use a first-order method.`,
};

/** The second-order methods at work on one problem. */
export class SecondOrderRun {
  readonly details: Meter["details"] = { factorizations: 0 };
  /** False once H is known not to be. */
  monotone = true;
  readonly meter: Meter;
  private readonly context: MethodContext;
  private centred: Centred | undefined;
  private system: Conic | undefined;

  constructor(context: MethodContext) {
    this.context = context;
    this.meter = {
      checkpoint: context.checkpoint,
      countProducts: context.countProducts,
      maxWork: Infinity,
      details: this.details,
    };
  }

  activeSet(): Phase {
    return this.withSystem((system) => this.reviseActiveSet(system));
  }

  interiorPoint(): Phase {
    return this.withSystem((system) => this.followPaths(system));
  }

  private *withSystem(phase: (system: Conic) => Phase): Phase {
    const { problem, checkpoint } = this.context;
    try {
      if (!this.system) {
        this.centred = centre(problem, () => {});
        this.system = polyhedralForm(this.centred?.problem ?? problem, checkpoint);
      }
      return yield* phase(this.system);
    } catch (error) {
      if (error instanceof FactorTooLarge) return tooLarge;
      throw error;
    }
  }

  private *reviseActiveSet(system: Conic): Phase {
    const { problem, x, y } = this.context;
    const start = scratchVector(system.size);
    for (let j = 0; j < problem.n; j++) start[j] = x[j];
    for (let i = 0; i < problem.m; i++) start[problem.n + i] = -y[i];
    // A multiplier of zero is no guess at all, and stays so.
    for (const { row, shift } of this.centred?.shifted ?? []) if (y[row] !== 0) start[problem.n + row] += shift;
    yield* this.follow(activeSetSearch(system, start, this.meter, this.monotone));
    return { reason: "The active set does not settle. Use interior-point, or the default method." };
  }

  private *followPaths(system: Conic): Phase {
    // The search for a certificate is put off while the paths come close to a solution.
    const undiagnosed: Strategy[] = [];
    for (const strategy of strategies) {
      const cameNear = yield* this.follow(pathSearch(system, strategy, this.meter, this.monotone));
      undiagnosed.push(strategy);
      if (cameNear && strategy !== strategies.at(-1)) continue;
      for (const earlier of undiagnosed.splice(0)) {
        const certificate = yield* diagnose(this.context.problem, system, earlier, this.meter);
        if (certificate) return { reason: "There is no solution.", certificate };
      }
    }
    return {
      reason: "The interior-point method makes no more progress. Loosen tolerance or relativeTolerance.",
    };
  }

  /** Offers each point of a search to the driver. */
  private *follow<Outcome>(search: Search<Outcome>): Generator<void, Outcome> {
    const { x, project } = this.context;
    for (let next = search.next(); ; next = search.next()) {
      if (next.done) return next.value;
      moveTo(this.context, this.centred?.restore(next.value) ?? next.value);
      if (this.system?.round.length) project(x);
      yield;
    }
  }
}
