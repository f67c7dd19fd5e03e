import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import type { WebSocket } from "ws";
import { KernelProcess } from "../protocol/kernel-process.js";
import { kernelName } from "../protocol/kernel-spec.js";
import { type Channel, type Message, messageOf, newMessage, notebookKey, partsOf } from "../protocol/wire.js";

/** Jupyter's binary form of a message: a count of offsets, the offsets, the channel, and the message's parts. */
export const binaryProtocol: string = "v1.kernel.websocket.jupyter.org";

function encode(socket: WebSocket, channel: Channel, message: Message): Buffer | string {
  if (socket.protocol !== binaryProtocol) return JSON.stringify({ ...message, channel, buffers: [] });
  const parts = [Buffer.from(channel), ...partsOf(message)];
  const offsets = [8 * (parts.length + 2)];
  for (const { length } of parts) offsets.push((offsets.at(-1) as number) + length);
  const table = Buffer.alloc(offsets[0]);
  for (const [k, value] of [offsets.length, ...offsets].entries()) table.writeBigUInt64LE(BigInt(value), 8 * k);
  return Buffer.concat([table, ...parts]);
}

function decode(socket: WebSocket, data: Buffer): Message & { channel: string } {
  if (socket.protocol !== binaryProtocol) return JSON.parse(String(data));
  const offset = (k: number): number => Number(data.readBigUInt64LE(8 * (k + 1)));
  const [channel, ...parts] = [0, 1, 2, 3, 4].map((k) => data.subarray(offset(k), offset(k + 1)));
  return { ...messageOf(parts), channel: String(channel) };
}

/** A kernel as JupyterLab knows it: it keeps its id and its sockets while its process is replaced. */
export class LiveKernel {
  readonly id: string = randomUUID();
  /** The file that it serves. */
  path: string;
  /** Each socket, with the id of the client at its end. */
  private readonly sockets = new Map<WebSocket, string | undefined>();
  private process: Promise<KernelProcess>;
  private state = "starting";
  private lastActivity = new Date();

  constructor(path: string) {
    this.path = path;
    this.process = this.launch();
  }

  get model(): object {
    const { id, state, lastActivity, sockets } = this;
    return { id, name: kernelName, execution_state: state, last_activity: lastActivity, connections: sockets.size };
  }

  attach(socket: WebSocket): void {
    this.sockets.set(socket, undefined);
    socket.on("close", () => this.sockets.delete(socket));
    socket.on("message", async (data: Buffer) => {
      try {
        const { channel = "shell", header, parent_header, metadata, content } = decode(socket, data);
        if (channel !== "shell" && channel !== "control") return;
        this.sockets.set(socket, header.session);
        const message = { header, parent_header, content, metadata: { ...metadata, [notebookKey]: this.path } };
        (await this.process).send(channel, message);
      } catch {
        socket.close(1007, "This is not a Jupyter message.");
      }
    });
  }

  async interrupt(): Promise<void> {
    (await this.process).request("control", "interrupt_request");
  }

  async restart(): Promise<void> {
    this.state = "starting";
    const old = this.process;
    this.process = old.then((process) => process.stop()).then(() => this.launch());
    await (await this.process).ready;
  }

  async stop(): Promise<void> {
    this.state = "dead";
    await (await this.process).stop();
  }

  private async launch(): Promise<KernelProcess> {
    let cwd = dirname(this.path);
    while (!existsSync(cwd)) cwd = dirname(cwd);
    const process = await KernelProcess.start({ cwd, onMessage: (channel, message) => this.relay(channel, message) });
    let hasAnswered = false;
    void process.ready.then(() => {
      hasAnswered = process.isRunning;
      if (hasAnswered && this.state === "starting") this.state = "idle";
    });
    void process.ended.then(async (ending) => {
      if (this.state === "dead" || process !== (await this.process)) return;
      // It ended by itself. One that never started would only fail again.
      console.error(ending);
      this.state = hasAnswered ? "restarting" : "dead";
      this.relay("iopub", newMessage("status", this.id, { execution_state: this.state }));
      if (hasAnswered) await this.restart();
    });
    return process;
  }

  private relay(channel: Channel, message: Message): void {
    this.lastActivity = new Date();
    const { header, parent_header, content } = message;
    if (header.msg_type === "status" && parent_header.msg_type === "execute_request")
      this.state = String(content.execution_state);
    for (const [socket, client] of this.sockets)
      if (channel === "iopub" || client === parent_header.session) socket.send(encode(socket, channel, message));
  }
}
