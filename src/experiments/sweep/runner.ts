import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import workerpool, { type Pool } from "workerpool";
import type { Warn } from "../../io/options.js";
import { setThreads } from "../../linalg/simd/threads.js";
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
  /** When each run in progress began. */
  private readonly running = new Map<PlannedRun, number>();
  private restoreThreads = (): void => {};
  // An interrupted notebook cell may never reach a `finally`, so the signal itself cleans up.
  private readonly onAbort = (): void => {
    for (const [{ labels }, began] of this.running) {
      const seconds = (performance.now() - began) / 1000;
      if (seconds > LONG)
        this.warn(`${labels.variant} was stopped on ${labels.instance}, after ${seconds.toFixed(1)} s.`);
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
    const portable = runs.filter(({ task }) => isPortable(task));
    if (portable.length > 0) this.workers ??= workersThatFit(this.wanted, portable, this.warn);
    const queue = portable.values();
    await Promise.all(Array.from({ length: this.workers ?? 0 }, () => this.keepWorkerBusy(queue, finish)));
    for (const run of this.workers ? runs.filter(({ task }) => !isPortable(task)) : runs) {
      await nextTurn();
      if (this.stopped) return;
      this.running.set(run, performance.now());
      const outcome = this.executeHere(run.task);
      this.running.delete(run);
      if (!this.stopped) finish(run, outcome);
    }
  }

  private async keepWorkerBusy(queue: Iterable<PlannedRun>, finish: Finish): Promise<void> {
    for (const run of queue) {
      if (this.stopped) return;
      this.running.set(run, performance.now());
      const outcome = await this.executeOnWorker(run.task);
      this.running.delete(run);
      if (!this.stopped) finish(run, outcome);
    }
  }

  private async executeOnWorker(task: Task): Promise<Executed> {
    this.pool ??= workerpool.pool(fileURLToPath(new URL("worker.js", import.meta.url)), {
      maxWorkers: this.workers,
      workerType: "thread",
      workerThreadOpts: {
        workerData: { modules: this.catalogue.modules, libraryFingerprint },
        execArgv: [],
        resourceLimits: workerLimits,
      },
    });
    try {
      return await this.pool.exec("execute", [task]).timeout(toTimeout(longestSeconds(task) + WORKER_START));
    } catch (error) {
      const { name, message } = error as Error;
      const status = name === "TimeoutError" ? "time-limit" : "error";
      return { cells: { status, message: `${workerLost}: ${message.split("\n")[0]}` } };
    }
  }

  /** A definition made in memory cannot take its closure to a worker, so it runs here, on one thread like the others. */
  private executeHere(task: Task): Executed {
    const threads = setThreads(1);
    // The next turn of the event loop comes even if this one is cut off.
    const fallback = setImmediate(() => this.restoreThreads());
    this.restoreThreads = (): void => {
      this.restoreThreads = (): void => {};
      clearImmediate(fallback);
      setThreads(threads);
    };
    const outcome = this.executor.execute(task, this.signal);
    this.restoreThreads();
    return outcome;
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.onAbort);
    this.restoreThreads();
    this.closing ??= this.pool?.terminate(true) ?? Promise.resolve();
    await this.closing;
  }
}
