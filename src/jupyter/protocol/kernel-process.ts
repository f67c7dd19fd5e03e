import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { kernelCommand } from "./kernel-spec.js";
import {
  addressOf,
  type Channel,
  type Connection,
  type Content,
  fromFrames,
  type Message,
  neverBlocking,
  newMessage,
  toFrames,
} from "./wire.js";

const LOOPBACK = "127.0.0.1";

export type Listener = (channel: Channel, message: Message) => void;

export interface KernelOptions {
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Hears everything that the kernel says. */
  readonly onMessage: Listener;
}

async function newConnection(): Promise<Connection> {
  const names = ["shell_port", "iopub_port", "stdin_port", "control_port", "hb_port"];
  const servers = names.map(() => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server, k) => [names[k], (server.address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return { ...Object.fromEntries(ports), ip: LOOPBACK, transport: "tcp", key: randomUUID() };
}

/** Our kernel in a process of its own, for the runner and for the lab's server. */
export class KernelProcess {
  /** Says how the kernel ended. */
  readonly ended: Promise<string>;
  /** Settles once the kernel answers, or has ended. */
  readonly ready: Promise<void>;
  private readonly session = randomUUID();
  private readonly key: string;
  private readonly child: ChildProcess;
  private readonly sockets = {
    shell: new Dealer({ linger: 0, ...neverBlocking }),
    control: new Dealer({ linger: 0, ...neverBlocking }),
    iopub: new Subscriber({ linger: 0, receiveHighWaterMark: 0 }),
  };
  private heard = false;

  private constructor(connection: Connection, { cwd, env, onMessage }: KernelOptions) {
    this.key = connection.key;
    const folder = mkdtempSync(join(tmpdir(), "lvi-kernel-"));
    const file = join(folder, "connection.json");
    writeFileSync(file, JSON.stringify(connection));
    const [program, ...words] = kernelCommand(file);
    this.child = spawn(program, words, { cwd, env, stdio: ["ignore", 2, 2] });
    this.ended = once(this.child, "exit")
      .then(([code, signal]) => `The kernel ended with ${signal ?? `exit code ${code}`}.`)
      .catch((error: Error) => `The kernel could not start: ${error.message}`)
      .finally(() => {
        for (const socket of Object.values(this.sockets)) socket.close();
      });
    this.sockets.iopub.subscribe();
    for (const channel of ["shell", "control", "iopub"] as const) {
      this.sockets[channel].connect(addressOf(connection, channel));
      void this.listen(channel, onMessage);
    }
    this.ready = this.handshake().finally(() => rmSync(folder, { recursive: true, force: true }));
  }

  static async start(options: KernelOptions): Promise<KernelProcess> {
    return new KernelProcess(await newConnection(), options);
  }

  get isRunning(): boolean {
    return !this.sockets.control.closed;
  }

  /** Messages go in the order given, once the kernel is ready. */
  send(channel: "shell" | "control", message: Message): void {
    void this.ready.then(() => this.sendNow(channel, message));
  }

  /** Sends a request of our own, and returns the id that its answers will bear. */
  request(channel: "shell" | "control", type: string, content: Content = {}): string {
    const message = newMessage(type, this.session, content);
    this.send(channel, message);
    return message.header.msg_id;
  }

  async stop(): Promise<void> {
    this.child.kill("SIGKILL");
    await Promise.all([this.ended, this.ready]);
  }

  private async sendNow(channel: "shell" | "control", message: Message): Promise<void> {
    if (this.isRunning) await this.sockets[channel].send(toFrames(this.key, message));
  }

  /** A subscriber misses what is sent before it has joined, so this asks until a broadcast gets through. */
  private async handshake(): Promise<void> {
    while (!this.heard && this.isRunning) {
      await this.sendNow("control", newMessage("kernel_info_request", this.session, {}));
      await setTimeout(100);
    }
  }

  private async listen(channel: "shell" | "control" | "iopub", onMessage: Listener): Promise<void> {
    for await (const frames of this.sockets[channel]) {
      const message = fromFrames(this.key, frames)?.message;
      if (!message) continue;
      this.heard ||= channel === "iopub";
      const { session, msg_type } = message.parent_header;
      if (session !== this.session || msg_type !== "kernel_info_request") onMessage(channel, message);
    }
  }
}
