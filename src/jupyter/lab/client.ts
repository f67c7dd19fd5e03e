import { WebSocket } from "ws";
import type { Channel, Message } from "../protocol/wire.js";
import { Backlog } from "./backlog.js";
import { encode } from "./socket-format.js";

/**
 * A page's connection to a kernel, which outlives its sockets. A socket can be dead long before we learn of it, so a
 * message counts as delivered only when the ping that follows it is answered. Until then it is kept, to be sent again.
 */
export class Client {
  /** What it signs its requests with. */
  session: string | undefined;
  private socket: WebSocket | undefined;
  private readonly backlog = new Backlog();
  private count = 0;

  get isConnected(): boolean {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  connect(socket: WebSocket): void {
    this.socket?.terminate();
    this.socket = socket;
    socket.on("pong", (serial: Buffer) => this.backlog.confirm(Number(String(serial))));
    for (const { channel, message, serial } of this.backlog.entries) this.send(channel, message, serial);
  }

  deliver(channel: Channel, message: Message): void {
    const { session } = message.parent_header;
    // News of the kernel itself answers no request.
    if (session === this.session || session === undefined) {
      this.backlog.keep({ channel, message, serial: ++this.count });
      this.send(channel, message, this.count);
    } else if (channel === "iopub") this.send(channel, message);
  }

  private send(channel: Channel, message: Message, serial?: number): void {
    if (!this.socket || !this.isConnected) return;
    this.socket.send(encode(this.socket, channel, message));
    if (serial !== undefined) this.socket.ping(String(serial));
  }
}
