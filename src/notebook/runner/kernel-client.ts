import { type ChildProcess, spawn } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { packageRoot } from "../../experiments/environment.js";
import type { Output } from "./document.js";

const LOOPBACK = "127.0.0.1";
const DELIMITER = "<IDS|MSG>";
const channels: readonly string[] = ["shell_port", "iopub_port", "stdin_port", "control_port", "hb_port"];

export interface Message {
  readonly type: string;
  readonly parent: string;
  readonly content: Omit<Output, "output_type"> & {
    status?: string;
    execution_state?: string;
    transient?: { display_id?: string };
  };
}

async function freePorts(): Promise<Record<string, number>> {
  const servers = channels.map(() => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server, k) => [channels[k], (server.address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return Object.fromEntries(ports);
}

/** A tslab kernel in a process of its own, spoken to in Jupyter's protocol. */
export class KernelClient {
  private readonly key = randomUUID();
  private readonly folder = mkdtempSync(join(tmpdir(), "lvi-kernel-"));
  private readonly shell = new Dealer({ linger: 0 });
  private readonly broadcasts = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;
  private ending: string | undefined;

  private constructor(ports: Record<string, number>, cwd: string, env: NodeJS.ProcessEnv) {
    const file = join(this.folder, "connection.json");
    writeFileSync(
      file,
      JSON.stringify({ ...ports, ip: LOOPBACK, transport: "tcp", key: this.key, signature_scheme: "hmac-sha256" }),
    );
    const launcher = join(packageRoot, "dist", "notebook", "kernel.js");
    this.child = spawn(process.execPath, [launcher, "kernel", "--config-path", file], {
      cwd,
      env,
      stdio: ["ignore", 2, 2],
    });
    this.exited = once(this.child, "exit").then(([code, signal]) => {
      this.ending = `The kernel ended with ${signal ?? `exit code ${code}`}.`;
      // Closing wakes whatever is waiting for a message.
      this.shell.close();
      this.broadcasts.close();
    });
    this.shell.connect(`tcp://${LOOPBACK}:${ports.shell_port}`);
    this.broadcasts.connect(`tcp://${LOOPBACK}:${ports.iopub_port}`);
    this.broadcasts.subscribe();
  }

  /** Runs `action` on a new kernel, and ends the kernel however that turns out, or as soon as `signal` is aborted. */
  static async use<T>(
    cwd: string,
    env: NodeJS.ProcessEnv,
    signal: AbortSignal | undefined,
    action: (kernel: KernelClient) => Promise<T>,
  ): Promise<T> {
    const kernel = new KernelClient(await freePorts(), cwd, env);
    const kill = (): unknown => kernel.child.kill("SIGKILL");
    signal?.addEventListener("abort", kill);
    try {
      signal?.throwIfAborted();
      await kernel.handshake();
      return await action(kernel);
    } finally {
      signal?.removeEventListener("abort", kill);
      kill();
      await kernel.exited;
      rmSync(kernel.folder, { recursive: true, force: true });
    }
  }

  /** Runs one cell, passing on each of its outputs, and returns whether it succeeded. */
  async execute(code: string, onOutput: (message: Message) => void): Promise<boolean> {
    const id = await this.send("execute_request", { code });
    for (;;) {
      const message = await this.receive(this.broadcasts);
      if (message.parent !== id) continue;
      if (message.content.execution_state === "idle") return (await this.receive(this.shell)).content.status === "ok";
      if (message.type !== "status") onOutput(message);
    }
  }

  /** A subscriber misses what is sent before it has joined, so this asks until a broadcast gets through. */
  private async handshake(): Promise<void> {
    do {
      await this.send("kernel_info_request", {});
      await this.receive(this.shell);
      await setTimeout(50);
    } while (!this.ending && !this.broadcasts.readable);
  }

  private async send(type: string, content: object): Promise<string> {
    if (this.ending) throw new Error(this.ending);
    const id = randomUUID();
    const header = { msg_id: id, msg_type: type, session: "runner", username: "", version: "5.3" };
    const parts = [header, {}, {}, content].map((part) => JSON.stringify(part));
    await this.shell.send([DELIMITER, createHmac("sha256", this.key).update(parts.join("")).digest("hex"), ...parts]);
    return id;
  }

  private async receive(socket: Dealer | Subscriber): Promise<Message> {
    try {
      const frames = (await socket.receive()).map(String);
      const [header, parent, , content] = frames.slice(frames.indexOf(DELIMITER) + 2).map((frame) => JSON.parse(frame));
      return { type: header.msg_type, parent: parent.msg_id, content };
    } catch (error) {
      throw this.ending ? new Error(this.ending) : error;
    }
  }
}
