// The kernel's main thread: it answers the requests that the messenger passes on.

import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { kernel, type Session } from "../../notebook/session.js";
import { type Content, checkOnlyKey, type Message } from "../protocol/wire.js";
import { Allowance } from "./allowance.js";
import { CellRunner } from "./cell-runner.js";
import { describeFailure } from "./compile-cell.js";
import { ts } from "./compiler.js";
import { redirectImports, typePaths } from "./imports.js";
import { acknowledgeInterrupt, flags, shielded, shieldLoading } from "./shield.js";
import { type MessengerData, SOCKETS_CLOSED, type ToMain, type ToMessenger } from "./threads.js";
import { startTslab } from "./tslab.js";

export interface KernelSettings extends Pick<MessengerData, "connectionFile" | "parent"> {
  /** What the compiler said of src, if it did not compile. */
  readonly complaints: string | undefined;
}

/** Jupyter counts positions in code points, and the compiler in units of UTF-16. */
function inCodePoints(answer: (request: Content) => Content): (request: Content) => Content {
  return (request: Content): Content => {
    const code = String(request.code ?? "");
    const reply = answer({ ...request, cursor_pos: [...code].slice(0, Number(request.cursor_pos)).join("").length });
    for (const key of ["cursor_start", "cursor_end"]) {
      if (key in reply) reply[key] = [...code.slice(0, Number(reply[key]))].length;
    }
    return reply;
  };
}

export function runKernel({ connectionFile, parent, complaints }: KernelSettings): void {
  const post = (message: ToMessenger): void => messenger.postMessage(message);
  // As JSON, since a cell may show an object that cannot be cloned.
  const allowance = new Allowance((type, content) =>
    post({ kind: "publish", type, content: type === "stream" ? content : JSON.parse(JSON.stringify(content)) }),
  );
  const publish: Allowance["publish"] = (type, content): void => allowance.publish(type, runner.stamped(content));
  const show: Session["show"] = (content: Content, replace: boolean): void =>
    publish(replace ? "update_display_data" : "display_data", content);
  const unattended = process.env.LVI_UNATTENDED === "1";
  kernel.session = { notebook: undefined, unattended, observers: new Map(), leftOver: new Set(), show };

  const tslab = startTslab(typePaths(), show);
  const { handler } = tslab;
  const runner: CellRunner = new CellRunner(tslab, kernel.session, publish, connectionFile);
  const described = handler.handleKernel();
  const language_info = { ...(described.language_info as object), version: ts.version };
  const kernelInfo = { ...described, language_info, help_links: [], status: "ok" };
  const workerData: MessengerData = { connectionFile, parent, kernelInfo, flags };
  const messenger = new Worker(new URL("messenger.js", import.meta.url), { workerData, execArgv: [] });
  allowance.capturePrinting();
  let warning = complaints && `src does not compile. Mend it and restart the kernel.\n${complaints}`;

  const answers: Readonly<Record<string, (request: Content) => Content>> = {
    kernel_info_request: (): Content => kernelInfo,
    is_complete_request: (request: Content): Content => handler.handleIsComplete(request),
    inspect_request: inCodePoints(tslab.inspect),
    complete_request: inCodePoints((request) => handler.handleComplete(request)),
    comm_info_request: (): Content => ({ status: "ok", comms: {} }),
    history_request: (): Content => ({ status: "ok", history: [] }),
  };
  const answer = (message: Message): void => {
    const reply = (content: Content): void => post({ kind: "reply", id: message.header.msg_id, content });
    const type = message.header.msg_type;
    try {
      if (type === "execute_request") {
        allowance.renew();
        if (warning) console.error(warning);
        if (!message.metadata[checkOnlyKey]) warning = undefined;
        runner.start(message, reply);
      } else if (Object.hasOwn(answers, type)) reply(shielded(() => answers[type](message.content)));
      else throw new Error(`This kernel does not know ${type}.`);
    } catch (error) {
      reply({ status: "error", ...describeFailure(error) });
    }
  };
  messenger.on("message", (message: ToMain) => {
    if (message.kind === "request") return answer(message.message);
    runner.interrupt();
    acknowledgeInterrupt();
  });
  messenger.on("error", (error) => {
    writeSync(2, `The kernel cannot talk to Jupyter: ${error.stack}\n`);
    process.exit(1);
  });

  process.on("exit", () => {
    post({ kind: "close" });
    Atomics.wait(flags, SOCKETS_CLOSED, 0, 5000);
  });

  Error.stackTraceLimit = 40;
  for (const event of ["uncaughtException", "unhandledRejection"])
    process.on(event, (error: unknown) => console.error(describeFailure(error).traceback.join("\n")));
  process.on("SIGINT", () => unattended || runner.interrupt());
  redirectImports();
  shieldLoading();
}
