import { ambient } from "../../experiments/interruption.js";
import { type Session, StatusLine } from "../../notebook/session.js";
import { type SolveState, watchSolves } from "../../solver/watch.js";
import { type Content, checkOnlyKey, type Message } from "../protocol/wire.js";
import { Bindings, requireFromCell } from "./bindings.js";
import { compileCell, describeComplaints, describeFailure, type Failure } from "./compile-cell.js";
import { NotebookFinder } from "./find-notebook.js";
import type { CellHelpers } from "./rewrite-cell.js";
import { isInterruptPending, shielded } from "./shield.js";
import type { Tslab } from "./tslab.js";
import { defineModuleCell } from "./user-files.js";

/** Milliseconds that a cell runs before its solves show their progress, and between two updates. */
const QUIET_START = 1000;
const UPDATE_INTERVAL = 250;

class Interrupted extends Error {
  override readonly name: string = "Interrupted";
  override readonly message: string = "The cell was stopped. Variables keep the values that they had.";
}

interface RunningCell {
  readonly interruption: AbortController;
  readonly progress: StatusLine;
  readonly reply: (content: Content) => void;
  progressDue: number;
}

type Publish = (type: string, content: Content) => void;

/** Runs cells one at a time, and keeps their variables. */
export class CellRunner {
  private readonly variables: Record<string, unknown> = Object.create(null);
  private readonly bindings = new Bindings(this.variables);
  private readonly finder: NotebookFinder;
  private readonly tslab: Tslab;
  private readonly session: Session;
  private readonly publish: Publish;
  private count = 0;
  private running: RunningCell | undefined;

  constructor(tslab: Tslab, session: Session, publish: Publish, connectionFile: string) {
    this.tslab = tslab;
    this.session = session;
    this.publish = publish;
    this.finder = new NotebookFinder(connectionFile);
    watchSolves((state) => this.watch(state));
  }

  start(request: Message, reply: RunningCell["reply"]): void {
    const progressDue = performance.now() + QUIET_START;
    const cell = { interruption: new AbortController(), progress: new StatusLine(), reply, progressDue };
    this.running = cell;
    ambient.signal = cell.interruption.signal;
    this.run(request).then(
      (failure) => this.finish(cell, failure),
      (error) => this.finish(cell, describeFailure(error)),
    );
  }

  /** This ends the cell itself, since the promise of one that was cut short never settles. */
  interrupt(): void {
    this.running?.interruption.abort();
    if (this.running) this.finish(this.running, describeFailure(new Interrupted()));
  }

  private async run(request: Message): Promise<Failure | undefined> {
    const ahead = request.metadata[checkOnlyKey] === true;
    const { code, silent = ahead } = request.content;
    const source = String(code ?? "");
    if (!silent) this.publish("execute_input", { code, execution_count: ++this.count });
    this.session.notebook = await this.helpers.$unlessInterrupted(this.finder.find(request));
    const { complaints, runs, module } = shielded(() =>
      ahead ? this.tslab.checkAhead(source) : this.tslab.check(source),
    );
    if (module && !ahead) defineModuleCell(module, source);
    if (complaints.length > 0) return describeComplaints(complaints, source);
    if (!runs || ahead) return undefined;
    for (const notice of this.bindings.catchUp()) console.error(notice);
    const cell = shielded(() => compileCell(source, this.count, this.variables));
    this.throwIfInterrupted();
    const [last] = await cell(this.variables, requireFromCell, this.helpers);
    const value = await this.helpers.$unlessInterrupted(last);
    if (value !== undefined && value !== null && !silent) {
      const { formsOf } = await import("./show-value.js");
      const forms = await this.helpers.$unlessInterrupted(formsOf(value));
      this.publish("execute_result", { metadata: {}, ...forms, execution_count: this.count });
    }
    this.throwIfInterrupted();
  }

  private finish(cell: RunningCell, failure: Failure | undefined): void {
    if (cell !== this.running) return;
    shielded(() => {
      cell.progress.set("");
      for (const observer of this.session.observers.values()) {
        try {
          observer.endCell();
        } catch (error) {
          failure ??= describeFailure(error);
        }
      }
      if (failure) this.publish("error", failure);
      const outcome = failure ? { status: "error", ...failure } : { status: "ok", payload: [], user_expressions: {} };
      cell.reply({ ...outcome, execution_count: this.count });
      this.running = undefined;
      ambient.signal = undefined;
    });
  }

  private throwIfInterrupted(): void {
    if (!isInterruptPending()) return;
    this.running?.interruption.abort();
    throw new Interrupted();
  }

  private watch({ method, chosen, iteration, residual, seconds, done }: SolveState): void {
    const cell = this.running;
    if (!done) this.throwIfInterrupted();
    else for (const observer of this.session.observers.values()) observer.noteSolve(chosen);
    if (done || !cell || this.session.unattended || performance.now() < cell.progressDue) return;
    cell.progressDue = performance.now() + UPDATE_INTERVAL;
    const size = Number.isNaN(residual) ? "" : `, residual ${residual.toExponential(2)}`;
    cell.progress.set(`${method}: iteration ${iteration}${size}, ${seconds.toFixed(1)} s`);
  }

  private readonly helpers: CellHelpers = {
    $unlessInterrupted: <T>(awaited: T): Promise<T> => {
      const signal = this.running?.interruption.signal;
      return Promise.resolve(awaited).finally(() => signal?.aborted && new Promise(() => {}));
    },
    $import: (path: string, names: [string, string][]): void => this.bindings.bind(path, names),
  };
}
