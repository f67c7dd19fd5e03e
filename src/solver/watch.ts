import type { Method } from "../methods/method.js";

/** Where a solve has got to. */
export interface SolveState {
  /** The name of the method at work, and the one that `solve` was given, with its parameters. */
  readonly method: string;
  readonly chosen: Method;
  readonly iteration: number;
  /** At the last iterate; NaN before the first. */
  readonly residual: number;
  readonly seconds: number;
  /** True on the first call for a solve, which is made before the method starts. */
  readonly began?: boolean;
  /** True on the last call for a solve, however it ended. */
  readonly done: boolean;
}

/** Return false to cancel the solve, or throw to abandon it. */
export type SolveWatcher = (state: SolveState) => unknown;

/** The least time between two calls of the watcher during one solve, in seconds. */
const INTERVAL = 0.05;

let current: SolveWatcher | undefined;

/**
 * Has every solve in this thread report to `watcher`: as it begins, now and then while it runs, within a long step
 * too, and at its end. This is for a host, such as the notebook kernel; undefined ends it.
 */
export function watchSolves(watcher: SolveWatcher | undefined): void {
  current = watcher;
}

/** The watch over one solve. */
export class Watch {
  readonly watcher: SolveWatcher;
  private readonly state: () => SolveState;
  private due = INTERVAL;
  /** Reading the clock costs as much as a small product, so where checkpoints come fast some are let pass. */
  private toPass = 0;
  private lastRead = 0;

  private constructor(watcher: SolveWatcher, state: () => SolveState) {
    this.watcher = watcher;
    this.state = state;
  }

  /** Undefined if nobody is watching. */
  static begin(state: () => SolveState): Watch | undefined {
    return current && new Watch(current, state);
  }

  /** Reports if it is time to, and returns whether the watcher has cancelled. */
  cancels(): boolean {
    if (this.toPass-- > 0) return false;
    const state = this.state();
    this.toPass = state.seconds - this.lastRead < 1e-5 ? 8 : 0;
    this.lastRead = state.seconds;
    if (state.seconds < this.due) return false;
    this.due = state.seconds + INTERVAL;
    return this.watcher(state) === false;
  }
}
