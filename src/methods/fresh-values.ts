import { refuseAsync } from "../input.js";
import { sameEntries } from "../linalg/vector.js";

/** Where a context keeps its FreshValues. A copy made by `{ ...context }` has them too. */
export const freshValues: unique symbol = Symbol("fresh values");

interface Evaluated {
  readonly u: Float64Array;
  readonly Fu: Float64Array;
  F(v: Float64Array, out: Float64Array): void;
}

/**
 * Keeps Fu true for a method that runs inside another, which may have moved u since the driver computed it. It costs
 * nothing until such a method is started.
 */
export class FreshValues {
  /** The definition that the driver is about to start, whose steps need no watching. */
  outermost: object | undefined;
  private last: { u: Float64Array; Fu: Float64Array } | undefined;

  constructor(outermost: object) {
    this.outermost = outermost;
  }

  /** Hears that Fu is F(u). */
  note(u: Float64Array, Fu: Float64Array): void {
    if (this.last?.u.length !== u.length) return;
    this.last.u.set(u);
    this.last.Fu.set(Fu);
  }

  /** Has each step of `stepper` begin with Fu brought up to date. */
  watch(context: Evaluated, stepper: { step(): void }): void {
    const { u, Fu, F } = context;
    const { step } = stepper;
    this.last ??= { u: u.slice(), Fu: Fu.slice() };
    const { last } = this;
    const refresh = (): void => {
      // A caller who has changed Fu too, as by linearity, is trusted to have done it rightly.
      if (!sameEntries(u, last.u) && sameEntries(Fu, last.Fu)) F(u, Fu);
      this.note(u, Fu);
    };
    stepper.step = function (this: unknown): void {
      refresh();
      refuseAsync(step.call(this), "The step of a method within another");
    };
  }
}
