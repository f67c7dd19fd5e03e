// A contender written in JavaScript, in a process of its own so that its memory can be measured and a hang ended.
import { readFileSync } from "node:fs";
import type { Problem } from "../../problem/problem.js";
import { problemsOf, type Request, type Task } from "../protocol.js";

async function tasksOf(name: string): Promise<Readonly<Record<string, Task>>> {
  if (name === "highs") return (await import("./highs.js")).load();
  if (name === "scs-solver") return (await import("./scs.js")).load();
  return (await import(name === "ml-matrix" ? "./ml-matrix.js" : "./ours.js")).tasks;
}

/** On Linux, getrusage would report the parent's peak if that was higher. */
function peakBytes(): number {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const tasks = await tasksOf(process.argv[2]);
const idle = process.memoryUsage.rss();
let latest: { name: string; problems: Problem[] } | undefined;

process.on("message", ({ task, workload, options = {} }: Request) => {
  const name = JSON.stringify(workload);
  if (latest?.name !== name) latest = { name, problems: problemsOf(workload) };
  const reply = tasks[task](latest.problems, options);
  const peak = peakBytes();
  process.send?.({ ...reply, peakMB: peak / 1e6, grownMB: (peak - idle) / 1e6 });
});
process.send?.("ready");
