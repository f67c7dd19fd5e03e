import { workerData } from "node:worker_threads";
import workerpool from "workerpool";
import { Catalogue } from "./catalogue.js";
import { type Executed, Executor, type Task } from "./execute.js";
import { libraryFingerprint } from "./fingerprint.js";

Error.stackTraceLimit = 40;
const executor = new Executor(new Catalogue(workerData.modules));
workerpool.worker({
  execute(tasks: Task[]): Executed[] {
    if (libraryFingerprint === workerData.libraryFingerprint) return executor.execute(tasks);
    throw new Error("the library has been rebuilt since this program or kernel began. Start it again.");
  },
});
