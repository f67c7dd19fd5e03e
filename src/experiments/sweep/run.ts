import type { Status } from "../../solver/result.js";
import { columnsOf, type Row } from "../tables/cells.js";

/**
 * A row of a sweep, with a further column for each parameter. A run that gave no result, such as one with status
 * `error`, lacks the numbers: test `status` first.
 */
export type Run = Row & {
  readonly status: Status | "error" | (string & Record<never, never>);
  readonly iterations: number;
  readonly products: number;
  readonly seconds: number;
  readonly residual: number;
  /** The true error, if the solution is known. */
  readonly error?: number;
  readonly objective?: number;
  readonly variables: number;
  readonly constraints: number;
  /** The method that `auto` chose. */
  readonly ran: string;
  readonly stoppedEarly?: boolean;
  readonly message: string;
  readonly generator?: string;
  readonly file?: string;
  readonly n?: number;
  readonly seed?: number;
  readonly method: string;
  /** The problem and the method, each with its parameters. */
  readonly instance: string;
  readonly variant: string;
};

/** How a run ended, and what the reader of its problem file had to say. */
export interface Outcome {
  readonly cells: Row;
  readonly warnings?: readonly string[];
  /** A digest of the problem that was built for it, where that depends on more than the library's own code. */
  readonly built?: string;
}

export const outcomeColumns: readonly string[] = [
  ...["status", "iterations", "products", "seconds", "residual", "error", "objective"],
  ...["variables", "constraints", "ran", "stoppedEarly", "message"],
];

/** Labels first, then the outcome. `instance` and `variant` repeat other columns in words, so they come last. */
export function columnsOfRuns(rows: readonly Row[]): string[] {
  const last = [...outcomeColumns, "instance", "variant"];
  return [...columnsOf(rows).filter((column) => !last.includes(column)), ...last];
}

export const workerLost: string = "The worker was lost";

/** Whether the machine ended the run, so that another try may end otherwise. Stores of version 1 have only the words. */
export function isLost({ cells: { status, message } }: Outcome): boolean {
  const lackedMemory = /allocation failed|(of|enough) memory/i;
  return String(message).startsWith(workerLost) || (status === "error" && lackedMemory.test(String(message)));
}
