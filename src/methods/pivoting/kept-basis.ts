import type { Operator } from "../../linalg/matrix/operator.js";
import type { StoredProblem } from "../../problem/problem.js";
import type { SavedDictionary } from "./dictionary.js";

/**
 * The dictionary of one basis, but for its values, which is all that a path needs of H and A to start there. It never
 * changes, and spares the pivots that would make the same numbers again.
 */
export class KeptBasis {
  private readonly pattern: readonly number[];
  /** A result that is kept does not keep the dictionary of an H that is gone. */
  private readonly byH = new WeakMap<Operator, readonly [A: Operator, dictionary: SavedDictionary]>();

  /** `pattern` tells the basis from any other on the same matrices. */
  constructor({ H, A }: StoredProblem, pattern: readonly number[], dictionary: SavedDictionary) {
    this.pattern = pattern;
    this.byH.set(H, [A, dictionary]);
  }

  dictionaryFor({ H, A, m }: StoredProblem, pattern: readonly number[]): SavedDictionary | undefined {
    const kept = this.byH.get(H);
    if (!kept || (m > 0 && A !== kept[0]) || pattern.length !== this.pattern.length) return undefined;
    return pattern.every((entry, k) => entry === this.pattern[k]) ? kept[1] : undefined;
  }
}
