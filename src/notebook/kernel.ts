// The kernel that Jupyter and the runner start.
import { Worker } from "node:worker_threads";
import { runKernel } from "./adapters/tslab.js";

// A kernel whose parent was killed must not live on. Only another thread can notice while a cell is busy.
const watchParent = `
const parent = process.ppid;
setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 500);`;
new Worker(watchParent, { eval: true, execArgv: [] }).unref();

runKernel();
