// The program that Jupyter starts. In a clone it builds first, so the kernel is imported only after that.
import { parseArgs } from "node:util";
import { rebuild } from "../experiments/clone.js";

// Ctrl-C in a terminal reaches the kernel too, and is meant for whoever started it.
process.on("SIGINT", () => {});
const parent = process.ppid;
const { values } = parseArgs({ options: { "config-path": { type: "string" } }, strict: false });
const complaints = rebuild();
const { runKernel } = await import("../jupyter/kernel/serve.js");
runKernel({ connectionFile: String(values["config-path"]), parent, complaints });
