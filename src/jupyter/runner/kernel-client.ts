import { randomUUID } from "node:crypto";
import { type KernelOptions, KernelProcess } from "../protocol/kernel-process.js";
import { checkOnlyKey, type Message, newMessage, notebookKey } from "../protocol/wire.js";
import { joined, type Output } from "./document.js";

export interface CellOutcome {
  readonly outputs: Output[];
  /** The error, if the cell did not run to its end. */
  readonly failure?: string;
}

/** A kernel that runs cells one after another, and gathers their outputs as a notebook file holds them. */
export class KernelClient {
  private process!: KernelProcess;
  /** The file that the cells are said to come from. */
  notebook: string;
  /** The outputs that later messages may replace. */
  private readonly displays = new Map<string, Output>();
  private cell: { id: string; outputs: Output[]; end(): void } | undefined;
  private forgetSignal: (() => void) | undefined;

  private constructor(notebook: string) {
    this.notebook = notebook;
  }

  /** The kernel ends as soon as `signal` is aborted. */
  static async start(
    notebook: string,
    options: Omit<KernelOptions, "onMessage">,
    signal?: AbortSignal,
  ): Promise<KernelClient> {
    const client = new KernelClient(notebook);
    client.process = await KernelProcess.start({
      ...options,
      onMessage: (channel, message) => channel === "iopub" && client.hear(message),
    });
    const stop = (): unknown => client.stop();
    signal?.addEventListener("abort", stop);
    client.forgetSignal = (): void => signal?.removeEventListener("abort", stop);
    if (signal?.aborted) stop();
    return client;
  }

  /** With `checkOnly`, the cell is checked after those that were checked before it, and does not run. */
  async execute(code: string, checkOnly: boolean = false): Promise<CellOutcome> {
    const request = newMessage("execute_request", randomUUID(), { code });
    const outputs: Output[] = [];
    const idle = new Promise<void>((end) => {
      this.cell = { id: request.header.msg_id, outputs, end };
    });
    this.process.send("shell", { ...request, metadata: { [notebookKey]: this.notebook, [checkOnlyKey]: checkOnly } });
    const ending = await Promise.race([idle, this.process.ended]);
    const error = outputs.find((output) => output.output_type === "error");
    return { outputs, failure: ending ?? error?.traceback?.join("\n") };
  }

  interrupt(): void {
    this.process.request("control", "interrupt_request");
  }

  stop(): Promise<void> {
    this.forgetSignal?.();
    return this.process.stop();
  }

  private hear({ header: { msg_type: type }, parent_header, content: { transient, ...content } }: Message): void {
    if (!this.cell || parent_header.msg_id !== this.cell.id || type === "execute_input") return;
    const { outputs, end } = this.cell;
    const last = outputs.at(-1);
    const id = (transient as { display_id?: string } | undefined)?.display_id;
    if (type === "status") content.execution_state === "idle" && end();
    else if (type === "update_display_data") Object.assign(this.displays.get(id ?? "") ?? {}, content);
    else if (type === "stream" && last && last.name === content.name)
      last.text = joined(last.text) + joined(content.text);
    else {
      const output = { output_type: type, ...content };
      outputs.push(output);
      if (id) this.displays.set(id, output);
    }
  }
}
