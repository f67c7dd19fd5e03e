import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import workerpool, { type Pool } from "workerpool";
import type { Warn } from "../../io/options.js";
import { setThreads } from "../../linalg/simd/threads.js";
import { groupBy } from "../analysis.js";
import { toTimeout } from "../time-out.js";
import { workerLimits, workersThatFit } from "./capacity.js";
import type { Catalogue } from "./catalogue.js";
import { type Executed, Executor, isPortable, longestSeconds, type Task } from "./execute.js";
import { libraryFingerprint } from "./fingerprint.js";
import type { PlannedRun } from "./plan.js";
import { workerLost } from "./run.js";

/** Seconds for a worker to start, on a busy machine. */
const WORKER_START = 30;
/** A run that an interruption stops is named if it has taken this many seconds, as one with an endless loop has. */
const LONG = 0.5;

type Finish = (run: PlannedRun, outcome: Executed) => void;

/** Runs that are done together, on one thread. */
type Heat = readonly PlannedRun[];

/** Runs with `repeats` on one problem and from one start share a heat. Any other run has its own. */
function heatsOf(runs: readonly PlannedRun[]): Heat[] {
  return groupBy(runs, ({ task, labels, key }) =>
    task.options.repeats ? JSON.stringify([task.problemKey, labels.start]) : key,
  );
}

const canTravel = (heat: Heat): boolean => heat.every(({ task }) => isPortable(task));

/** Does runs on workers, which it keeps until it is closed or its signal aborts. */
export class Runner {
  private readonly catalogue: Catalogue;
  private readonly wanted: number;
  private readonly signal: AbortSignal;
  private readonly warn: Warn;
  private readonly executor: Executor;
  private workers: number | undefined;
  private pool: Pool | undefined;
  private closing: unknown;
  /** When each heat in progress began. */
  private readonly running = new Map<Heat, number>();
  private restoreThreads = (): void => {};
  // An interrupted notebook cell may never reach a `finally`, so the signal itself cleans up.
  private readonly onAbort = (): void => {
    for (const [[{ labels }, ...rivals], began] of this.running) {
      const seconds = (performance.now() - began) / 1000;
      const what = rivals.length > 0 ? `The timing of ${rivals.length + 1} methods` : labels.variant;
      if (seconds > LONG) this.warn(`${what} was stopped on ${labels.instance}, after ${seconds.toFixed(1)} s.`);
    }
    void this.close();
  };

  constructor(catalogue: Catalogue, workers: number, signal: AbortSignal, warn: Warn) {
    this.catalogue = catalogue;
    this.wanted = workers;
    this.signal = signal;
    this.warn = warn;
    this.executor = new Executor(catalogue);
    signal.addEventListener("abort", this.onAbort);
  }

  private get stopped(): boolean {
    return this.closing !== undefined || this.signal.aborted;
  }

  /** Calls `finish` for each run that ends before the runner is stopped. */
  async run(runs: readonly PlannedRun[], finish: Finish): Promise<void> {
    const heats = heatsOf(runs);
    const portable = heats.filter(canTravel);
    if (portable.length > 0) this.workers ??= workersThatFit(this.wanted, portable.flat(), this.warn);
    const queue = portable.values();
    const keepWorkerBusy = async (): Promise<void> => {
      for (const heat of queue) await this.runHeat(heat, (tasks) => this.executeOnWorker(tasks), finish);
    };
    await Promise.all(Array.from({ length: this.workers ?? 0 }, keepWorkerBusy));
    for (const heat of this.workers ? heats.filter((heat) => !canTravel(heat)) : heats) {
      await nextTurn();
      if (this.stopped) return;
      await this.runHeat(heat, async (tasks) => this.executeHere(tasks), finish);
    }
  }

  private async runHeat(heat: Heat, execute: (tasks: Task[]) => Promise<Executed[]>, finish: Finish): Promise<void> {
    if (this.stopped) return;
    this.running.set(heat, performance.now());
    const outcomes = await execute(heat.map(({ task }) => task));
    this.running.delete(heat);
    if (!this.stopped) for (const [k, run] of heat.entries()) finish(run, outcomes[k]);
  }

  private async executeOnWorker(tasks: readonly Task[]): Promise<Executed[]> {
    this.pool ??= workerpool.pool(fileURLToPath(new URL("worker.js", import.meta.url)), {
      maxWorkers: this.workers,
      workerType: "thread",
      workerThreadOpts: {
        workerData: { modules: this.catalogue.modules, libraryFingerprint },
        execArgv: [],
        resourceLimits: workerLimits,
      },
    });
    const patience = tasks.reduce((seconds, task) => seconds + longestSeconds(task), WORKER_START);
    try {
      return await this.pool.exec("execute", [tasks]).timeout(toTimeout(patience));
    } catch (error) {
      if (tasks.length > 1) {
        // Only by running each alone can the one that ended the worker be told from the others.
        const outcomes: Executed[] = [];
        for (const task of tasks) if (!this.stopped) outcomes.push(...(await this.executeOnWorker([task])));
        return outcomes;
      }
      const { name, message } = error as Error;
      const status = name === "TimeoutError" ? "time-limit" : "error";
      return [{ cells: { status, message: `${workerLost}: ${message.split("\n")[0]}` } }];
    }
  }

  /** A definition made in memory cannot take its closure to a worker, so it runs here, on one thread like the others. */
  private executeHere(tasks: readonly Task[]): Executed[] {
    const threads = setThreads(1);
    // The next turn of the event loop comes even if this one is cut off.
    const fallback = setImmediate(() => this.restoreThreads());
    this.restoreThreads = (): void => {
      this.restoreThreads = (): void => {};
      clearImmediate(fallback);
      setThreads(threads);
    };
    const outcomes = this.executor.execute(tasks, this.signal);
    this.restoreThreads();
    return outcomes;
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.onAbort);
    this.restoreThreads();
    this.closing ??= this.pool?.terminate(true) ?? Promise.resolve();
    await this.closing;
  }
}
