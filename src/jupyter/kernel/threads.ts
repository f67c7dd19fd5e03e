// What the kernel's two threads share. Cells run on the main one; the messenger talks to Jupyter meanwhile.
import type { Content, Message } from "../protocol/wire.js";

/** Words of shared memory. Set by the messenger, and cleared by the main thread once the cell has stopped. */
export const INTERRUPT_PENDING: number = 0;
/** Above zero while the main thread runs code that could not survive being cut short. */
export const SHIELDS: number = 1;
/** Set by the messenger once the process may exit. */
export const SOCKETS_CLOSED: number = 2;

export interface MessengerData {
  readonly connectionFile: string;
  /** The process that the kernel must not outlive. */
  readonly parent: number;
  readonly kernelInfo: Content;
  readonly flags: Int32Array;
}

export type ToMain = { readonly kind: "request"; readonly message: Message } | { readonly kind: "interrupt" };

export type ToMessenger =
  | { readonly kind: "close" }
  | { readonly kind: "publish"; readonly type: string; readonly content: Content }
  | { readonly kind: "reply"; readonly id: string; readonly content: Content };
