import { spreadOf } from "../experiments/analysis.js";
import type { Row } from "../experiments/tables/cells.js";

/** A bound that a figure is meant to keep. */
export type Target = { readonly atLeast: number } | { readonly atMost: number } | undefined;

/** What the benchmarks have found so far. */
export class Findings {
  /** Each headline figure, with its spread and its target. */
  readonly figures: Row[] = [];
  /** Each contender's time, memory and accuracy on each piece of work. */
  readonly runs: Row[] = [];
  readonly skipped: string[] = [];
  suite = "";

  figure(work: string, measure: string, samples: readonly number[] | undefined, target: Target): void {
    // There are no samples where the peer was skipped.
    if (!samples?.length) return;
    const { median, min, max } = spreadOf(samples);
    const goal = target && ("atLeast" in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`);
    const met = target && ("atLeast" in target ? median >= target.atLeast : median <= target.atMost);
    this.figures.push({ suite: this.suite, work, measure, median, min, max, target: goal, met });
    console.error(
      `${work}, ${measure}: ${median.toPrecision(3)}${goal ? ` (target ${goal}${met ? "" : ", missed"})` : ""}`,
    );
  }

  run(row: Row): void {
    this.runs.push({ suite: this.suite, ...row });
  }

  skip(what: string): void {
    if (this.skipped.includes(what)) return;
    this.skipped.push(what);
    console.error(`Skipped: ${what}`);
  }
}
