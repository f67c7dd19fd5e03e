import type { Content } from "../protocol/wire.js";

/** Characters that one cell may print or show as its value. More would freeze the browser. */
const MAX_PRINTED = 4_000_000;

type Publish = (type: string, content: Content) => void;

/** Holds a cell's text within a limit. */
export class Allowance {
  private readonly send: Publish;
  private printed = 0;

  constructor(send: Publish) {
    this.send = send;
  }

  renew(): void {
    this.printed = 0;
  }

  readonly publish: Publish = (type: string, content: Content): void => {
    const data = content.data as Record<string, unknown> | undefined;
    const texts =
      type === "stream" ? [content.text] : type === "execute_result" ? [data?.["text/plain"], data?.["text/html"]] : [];
    const length = Math.max(0, ...texts.map((text) => (typeof text === "string" ? text.length : 0)));
    const room = MAX_PRINTED - this.printed;
    this.printed += length;
    if (length === 0 || length <= room) this.send(type, content);
    else if (room >= 0) {
      const text = String(texts[0]).slice(0, room);
      this.send(type, type === "stream" ? { ...content, text } : { ...content, data: { "text/plain": text } });
      this.send("stream", { name: "stderr", text: `\nPast ${MAX_PRINTED} characters, a cell's output is dropped.\n` });
    }
  };

  /** Sends what is printed to the notebook. */
  capturePrinting(): void {
    for (const name of ["stdout", "stderr"] as const) {
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        this.publish("stream", { name, text: typeof chunk === "string" ? chunk : Buffer.from(chunk).toString() });
        const written = rest.at(-1);
        if (typeof written === "function") written();
        return true;
      };
    }
  }
}
