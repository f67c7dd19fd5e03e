import { sameEntries } from "../linalg/vector.js";
import type { AnyProblem } from "./problem.js";

/** A problem with copies of all its vectors, and the means to undo what has been written to the original's. */
export interface Safekept {
  readonly copy: AnyProblem;
  /** Returns the names of the vectors that had been changed. */
  restore(): string[];
}

export function safekeep(problem: AnyProblem): Safekept {
  const kept: { name: string; original: Float64Array; copy: Float64Array }[] = [];
  const copyOf = (value: unknown, name: string): unknown => {
    if (value instanceof Float64Array) return kept[kept.push({ name, original: value, copy: value.slice() }) - 1].copy;
    if (Array.isArray(value)) return typeof value[0] === "object" ? value.map((member) => copyOf(member, name)) : value;
    // Matrices are too large to copy for each solve, and the type Operator offers no way to write to them.
    if (typeof value !== "object" || value === null || "apply" in value) return value;
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOf(member, name || key)]));
  };
  return {
    copy: Object.setPrototypeOf(copyOf(problem, ""), Object.getPrototypeOf(problem)),
    restore(): string[] {
      const changed = kept.filter(({ original, copy }) => !sameEntries(copy, original));
      for (const { original, copy } of changed) original.set(copy);
      return [...new Set(changed.map(({ name }) => name))];
    },
  };
}
