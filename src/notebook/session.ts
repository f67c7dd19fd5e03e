// The link between the library and the kernel that it runs in, if it runs in one.
import type { Method } from "../methods/method.js";

/** One output in several forms, by media type. A front end shows the richest that it knows. */
export type MediaBundle = Record<string, unknown>;

export interface Observer {
  noteSolve(method: Method): void;
  /** Called however the cell ended. */
  endCell(): void;
}

export interface Session {
  /** The notebook's file, where that is known. */
  notebook: string | undefined;
  /** True under `lvi run`, where nobody is watching and every sweep is measured afresh. */
  readonly unattended: boolean;
  /** By folder of results, so that a workbook which is made again takes over from the last. */
  readonly observers: Map<string, Observer>;
  /** The variables that the running cell has read, and that a failed or interrupted cell had left from an earlier run. */
  readonly leftOver: Set<string>;
  show(content: Record<string, unknown>, replace: boolean): void;
}

export const kernel: { session?: Session } = {};

/** Shows an output below the running cell, or its plain text outside a kernel. One with an `id` can be replaced later. */
export function display(data: MediaBundle, options: { metadata?: object; id?: string; replace?: boolean } = {}): void {
  const { metadata = {}, id, replace = false } = options;
  if (kernel.session) kernel.session.show({ data, metadata, transient: id ? { display_id: id } : {} }, replace);
  else if (!replace) console.log(data["text/plain"]);
}

/** A line below a cell that is rewritten as things change. It appears when it first has something to say. */
export class StatusLine {
  private readonly id = crypto.randomUUID();
  private text: string | undefined;

  /** Empty text clears it. */
  set(text: string): void {
    if (text === (this.text ?? "")) return;
    display({ "text/plain": text }, { id: this.id, replace: this.text !== undefined });
    this.text = text;
  }
}

/** In an output's metadata, this key holds a claim that the run shows to be untrue. */
export const untrueClaimKey: string = "lvi-lab/untrue-claim";
