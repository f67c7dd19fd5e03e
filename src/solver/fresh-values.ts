import { sameEntries } from "../linalg/vector.js";
import type { MethodContext } from "../methods/method.js";

/**
 * Keeps Fu true for a method that runs inside another, which may have moved u since the solver computed it. It costs
 * nothing until such a method is started.
 */
export class FreshValues {
  private last: { u: Float64Array; Fu: Float64Array } | undefined;

  /** Hears that Fu is F(u). */
  note(u: Float64Array, Fu: Float64Array): void {
    if (this.last?.u.length !== u.length) return;
    this.last.u.set(u);
    this.last.Fu.set(Fu);
  }

  readonly refresherFor = ({ u, Fu, F }: MethodContext): (() => void) => {
    this.last ??= { u: u.slice(), Fu: Fu.slice() };
    const { last } = this;
    return (): void => {
      // A caller who has changed Fu too, as by linearity, is trusted to have done it rightly.
      if (!sameEntries(u, last.u) && sameEntries(Fu, last.Fu)) F(u, Fu);
      this.note(u, Fu);
    };
  };
}
