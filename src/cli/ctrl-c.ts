// A handler of SIGINT cannot run while `solve` keeps the main thread busy. Node's `breakOnSigint` hears Ctrl-C from any
// thread, on Windows too, so a second thread waits under it and raises a flag in shared memory.
import { Worker } from "node:worker_threads";

/** `npx` and `timeout` deliver one Ctrl-C twice, so for a second a further one is taken for an echo. */
const listener = `
  const { parentPort, workerData: flags } = require("node:worker_threads");
  const sleep = (milliseconds) => Atomics.wait(flags, 1, 0, milliseconds);
  function listen(echoes) {
    globalThis.inner = echoes > 0 ? () => listen(echoes - 1) : () => (parentPort.postMessage("listening"), sleep());
    try {
      require("node:vm").runInThisContext("inner()", { breakOnSigint: true });
    } catch {
      Atomics.store(flags, 0, 1);
      sleep(1000);
    }
  }
  parentPort.once("message", (notice) => {
    listen(3);
    if (Atomics.load(flags, 2) === 0) require("node:fs").writeSync(2, notice);
  });`;

/**
 * Starts the listening thread, which gets ready while the problem is read. Until the function returned is called,
 * Ctrl-C ends the process as usual. After that it sets `aborted`, and only a later one ends the process. If the solve
 * has not called `end` a second after the first, the method is named.
 */
export function prepareForCtrlC(): (method: string) => Promise<{ readonly aborted: boolean; end(): void }> {
  const flags = new Int32Array(new SharedArrayBuffer(12));
  const signal = {
    get aborted(): boolean {
      return Atomics.load(flags, 0) !== 0;
    },
    end: (): void => void Atomics.store(flags, 2, 1),
  };
  let worker: Worker;
  try {
    // The default code range would take much of the address space that a cluster allows.
    worker = new Worker(listener, {
      eval: true,
      workerData: flags,
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: 4 },
    });
  } catch {
    // Where no thread can be had, the solve goes on without one.
    return async () => signal;
  }
  const settled = new Promise((resolve) => worker.once("message", resolve).once("error", resolve));
  worker.unref();
  return async (method: string) => {
    worker.ref();
    worker.postMessage(`lvi: a step of ${method} has not returned. Press Ctrl-C again to end it.\n`);
    await settled;
    worker.unref();
    return signal;
  };
}
