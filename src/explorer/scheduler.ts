import { families } from "./families.js";
import { type Job, type Outcome, type Request, refusal } from "./worker.js";

/** Seconds that a first try at a job may take, and that its full run may. */
const GLANCE = 0.06;
export const timeLimit: number = 30;
/** Milliseconds for which the controls must rest before long work begins. */
const REST = 200;
/** A larger dense problem takes longer to make than a first try may. */
export const quickDenseSize: number = 256;
const REMEMBERED = 400;

const keyOf = (job: Job): string => JSON.stringify(job);

/** A worker, and the job that it is on. */
interface Lane {
  worker?: Worker;
  job?: Job;
}

/**
 * Runs jobs off the page's thread. A solve cannot hear a message, and a browser takes seconds to stop a busy worker. So
 * one worker, which is never stopped, gives each job a brief try while a slider moves. Another does the long runs once
 * the controls rest, and is discarded if they move again.
 */
export class Scheduler {
  private readonly script: string;
  private readonly onChange: (job: Job) => void;
  private readonly outcomes = new Map<string, Outcome>();
  private readonly quick: Lane = {};
  private readonly slow: Lane = {};
  private urgent: readonly Job[] = [];
  private wanted: readonly Job[] = [];
  private resting: number | undefined;

  constructor(script: string, onChange: (job: Job) => void) {
    this.script = script;
    this.onChange = onChange;
  }

  outcomeOf(job: Job): Outcome | undefined {
    return this.outcomes.get(keyOf(job));
  }

  isDone(job: Job): boolean {
    return (this.outcomeOf(job)?.status ?? "running") !== "running";
  }

  /** Replaces all that was asked for before. */
  want(urgent: readonly Job[], later: readonly Job[]): void {
    this.urgent = urgent;
    this.wanted = [...urgent, ...later];
    const keys = new Set(this.wanted.map(keyOf));
    for (const key of this.outcomes.keys()) {
      if (this.outcomes.size > REMEMBERED && !keys.has(key)) this.outcomes.delete(key);
    }
    if (this.slow.job && !keys.has(keyOf(this.slow.job))) this.discard();
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => {
      this.resting = undefined;
      const { job } = this.slow;
      const isUrgent = job && urgent.map(keyOf).includes(keyOf(job));
      if (job && !isUrgent && !urgent.every((one) => this.isDone(one))) this.discard();
      this.dispatch();
    }, REST);
    this.dispatch();
  }

  private discard(): void {
    const { worker } = this.slow;
    if (worker) worker.onmessage = null;
    worker?.terminate();
    Object.assign(this.slow, { worker: undefined, job: undefined });
  }

  private dispatch(): void {
    const isSmall = ({ family, n }: Job): boolean => !families[family].dense || n <= quickDenseSize;
    const untried = this.urgent.find((job) => isSmall(job) && !this.outcomeOf(job));
    if (untried && !this.quick.job) this.start(this.quick, { job: untried, timeLimit: GLANCE });
    const unfinished = this.wanted.find((job) => !this.isDone(job));
    if (unfinished && !this.slow.job && this.resting === undefined)
      this.start(this.slow, { job: unfinished, timeLimit });
  }

  private start(lane: Lane, request: Request): void {
    const { job } = request;
    const receive = (outcome: Outcome): void => {
      if (outcome.status !== "running") lane.job = undefined;
      const status = lane === this.quick && outcome.status === "time-limit" ? "running" : outcome.status;
      const behind = status === "running" && outcome.iterations < (this.outcomeOf(job)?.iterations ?? 0);
      if (!this.isDone(job) && !behind) this.outcomes.set(keyOf(job), { ...outcome, status });
      this.dispatch();
      this.onChange(job);
    };
    lane.job = job;
    lane.worker ??= new Worker(this.script);
    lane.worker.onmessage = ({ data }: MessageEvent<Outcome>): void => receive(data);
    lane.worker.onerror = ({ message }: ErrorEvent): void =>
      receive(refusal(message ?? "The browser would not start a worker."));
    lane.worker.postMessage(request);
  }
}
