// Jupyter's API for kernels, and for sessions, each of which ties a notebook to a kernel.
import { randomUUID } from "node:crypto";
import { kernelName, kernelSpec } from "../protocol/kernel-spec.js";
import { type Call, HttpError, noContent, type Reply, type Route } from "./http.js";
import { LiveKernel } from "./live-kernel.js";
import type { ProjectFiles } from "./project-files.js";

interface Session {
  readonly id: string;
  path: string;
  name: unknown;
  type: unknown;
  kernel: LiveKernel;
}

function modelOf(session: Session): object {
  return { ...session, kernel: session.kernel.model };
}

function found<T>(among: Map<string, T>, id: unknown, what: string): T {
  const entry = among.get(String(id));
  if (!entry) throw new HttpError(404, `There is no such ${what}.`);
  return entry;
}

export class Sessions {
  private readonly files: ProjectFiles;
  private readonly kernels = new Map<string, LiveKernel>();
  private readonly sessions = new Map<string, Session>();

  constructor(files: ProjectFiles) {
    this.files = files;
  }

  kernel(id: unknown): LiveKernel {
    return found(this.kernels, id, "kernel");
  }

  async stopAll(): Promise<void> {
    await Promise.all([...this.kernels.values()].map((kernel) => this.stop(kernel)));
  }

  routes(): Route[] {
    const specs = {
      default: kernelName,
      kernelspecs: { [kernelName]: { name: kernelName, resources: {}, spec: kernelSpec() } },
    };
    const session = ({ parts: [id] }: Call): Session => found(this.sessions, id, "session");
    const kernel = ({ parts: [id] }: Call): LiveKernel => this.kernel(id);
    const ofSessions = {
      GET: (): Reply => ({ body: [...this.sessions.values()].map(modelOf) }),
      POST: ({ body }: Call): Reply => ({ status: 201, body: modelOf(this.open(body)) }),
    };
    const ofSession = {
      GET: (call: Call): Reply => ({ body: modelOf(session(call)) }),
      PATCH: async (call: Call): Promise<Reply> => ({ body: modelOf(await this.change(session(call), call.body)) }),
      DELETE: (call: Call): Promise<Reply> => this.stop(session(call).kernel),
    };
    const ofKernels = {
      GET: (): Reply => ({ body: [...this.kernels.values()].map(({ model }) => model) }),
      POST: ({ body: { path } }: Call): Reply => ({
        status: 201,
        body: this.start(this.files.locate(path ?? "", "console")).model,
      }),
    };
    const ofKernel = {
      GET: (call: Call): Reply => ({ body: kernel(call).model }),
      DELETE: (call: Call): Promise<Reply> => this.stop(kernel(call)),
    };
    const interrupt = (call: Call): Promise<Reply> =>
      kernel(call)
        .interrupt()
        .then(() => noContent);
    const restart = (call: Call): Promise<Reply> =>
      kernel(call)
        .restart()
        .then(() => ofKernel.GET(call));
    return [
      [/^\/api\/kernelspecs$/, { GET: (): Reply => ({ body: specs }) }],
      [/^\/api\/sessions\/?$/, ofSessions],
      [/^\/api\/sessions\/([^/]+)$/, ofSession],
      [/^\/api\/kernels\/?$/, ofKernels],
      [/^\/api\/kernels\/([^/]+)$/, ofKernel],
      [/^\/api\/kernels\/([^/]+)\/interrupt$/, { POST: interrupt }],
      [/^\/api\/kernels\/([^/]+)\/restart$/, { POST: restart }],
    ];
  }

  private start(path: string): LiveKernel {
    const kernel = new LiveKernel(path, this.files.root);
    this.kernels.set(kernel.id, kernel);
    return kernel;
  }

  private async stop(kernel: LiveKernel): Promise<Reply> {
    this.kernels.delete(kernel.id);
    for (const session of this.sessions.values()) if (session.kernel === kernel) this.sessions.delete(session.id);
    await kernel.stop();
    return noContent;
  }

  /** The running kernel that a request names, or else a new one. */
  private kernelFor(wanted: unknown, path: unknown): LiveKernel {
    const { id } = Object(wanted);
    return id ? this.kernel(id) : this.start(this.files.locate(path));
  }

  private open({ path, name = "", type = "notebook", kernel }: Call["body"]): Session {
    const running = [...this.sessions.values()].find((session) => session.path === path);
    const session = running ?? {
      id: randomUUID(),
      path: String(path),
      name,
      type,
      kernel: this.kernelFor(kernel, path),
    };
    this.sessions.set(session.id, session);
    return session;
  }

  private async change(session: Session, changes: Call["body"]): Promise<Session> {
    const { path = session.path, name = session.name, type = session.type, kernel } = changes;
    const old = session.kernel;
    const file = this.files.locate(path);
    Object.assign(session, { path, name, type, kernel: kernel ? this.kernelFor(kernel, path) : old });
    if (session.kernel === old) old.path = file;
    else if (![...this.sessions.values()].some((other) => other.kernel === old)) await this.stop(old);
    return session;
  }
}
