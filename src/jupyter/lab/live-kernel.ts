import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { WebSocket } from "ws";
import { KernelProcess } from "../protocol/kernel-process.js";
import { kernelName } from "../protocol/kernel-spec.js";
import { type Channel, type Message, newMessage, notebookKey, unsavedKey } from "../protocol/wire.js";
import { Client } from "./client.js";
import { decode } from "./socket-format.js";

/** How many clients are waited for. A page that was closed or reloaded never comes back. */
const MAX_ABSENT = 8;

/** A kernel as JupyterLab knows it: it keeps its id and its clients while its process is replaced. */
export class LiveKernel {
  readonly id: string = randomUUID();
  /** The file that it serves. */
  path: string;
  /** By the id with which they connect. Of those that are absent, the first left first. */
  private readonly clients = new Map<string, Client>();
  private process: Promise<KernelProcess>;
  private state = "starting";
  private lastActivity = new Date();
  private readonly root: string;

  /** The page's paths start from `root`. */
  constructor(path: string, root: string) {
    this.root = root;
    this.path = path;
    this.process = this.launch();
  }

  get model(): object {
    const { id, state, lastActivity, clients } = this;
    const connections = [...clients.values()].filter((client) => client.isConnected).length;
    return { id, name: kernelName, execution_state: state, last_activity: lastActivity, connections };
  }

  attach(socket: WebSocket, clientId: string = randomUUID()): void {
    const client = this.clients.get(clientId) ?? new Client();
    this.clients.set(clientId, client);
    client.connect(socket);
    socket.on("close", () => {
      if (this.clients.get(clientId) === client && this.clients.delete(clientId)) this.clients.set(clientId, client);
      const absent = [...this.clients].filter(([, each]) => !each.isConnected);
      for (const [id] of absent.slice(0, -MAX_ABSENT)) this.clients.delete(id);
    });
    socket.on("message", async (data: Buffer) => {
      try {
        const { channel = "shell", header, parent_header, metadata, content } = decode(socket, data);
        if (channel !== "shell" && channel !== "control") return;
        client.session = header.session;
        const unsaved = (metadata?.[unsavedKey] as string[] | undefined)?.map((path) => join(this.root, path));
        const ours = { [notebookKey]: this.path, [unsavedKey]: unsaved };
        const message = { header, parent_header, content, metadata: { ...metadata, ...ours } };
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
    for (const client of this.clients.values()) client.deliver(channel, message);
  }
}
