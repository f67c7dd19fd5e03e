// `npm start`: executes the notebooks and writes the report.
import { existsSync, readdirSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { Command } from "commander";
import { packageRoot } from "../experiments/environment.js";
import { InputError, unknownName } from "../input.js";
import { writeFile } from "../io/write-file.js";
import { joined, type Notebook, readNotebook } from "./runner/document.js";
import { CellFailure, executeNotebook } from "./runner/execute.js";
import { renderReport } from "./runner/report.js";

const folder = join(packageRoot, "notebooks");
const results = resolve(process.env.LVI_RESULTS ?? join(packageRoot, "results"));
const nameOf = (path: string): string => basename(path, ".ipynb");
const allPaths = readdirSync(folder)
  .filter((file) => file.endsWith(".ipynb"))
  .sort()
  .map((file) => join(folder, file));

function find(wanted: string): string {
  if (wanted.endsWith(".ipynb") && existsSync(wanted)) return resolve(wanted);
  const exact = allPaths.find((path) => nameOf(path) === nameOf(wanted));
  const matches = exact
    ? [exact]
    : allPaths.filter(
        (path) => nameOf(path).startsWith(wanted) || nameOf(path).replace(/^\d+-/, "").startsWith(wanted),
      );
  if (matches.length === 1) return matches[0];
  throw unknownName("notebook", wanted, allPaths.map(nameOf));
}

/** Prints the outputs of the cells tagged "print". */
function printTagged({ cells }: Notebook): void {
  for (const { outputs = [] } of cells.filter((cell) => cell.metadata?.tags?.includes("print"))) {
    for (const { text, data } of outputs) console.log(`\n${joined(text ?? data?.["text/plain"]).trimEnd()}`);
  }
}

async function runAll(names: string[], signal: AbortSignal): Promise<void> {
  const executed: Notebook[] = [];
  for (const path of names.length > 0 ? names.map(find) : allPaths) {
    const began = performance.now();
    const onCell = (done: number, total: number): void => {
      const line = `${nameOf(path)}: ${done}/${total} cells, ${((performance.now() - began) / 1000).toFixed(0)} s`;
      process.stderr.write(process.stderr.isTTY ? `\r${line}${done === total ? "\n" : ""}` : `${line}\n`);
    };
    executed.push(await executeNotebook(path, { results, onCell, signal }));
  }
  for (const notebook of executed) printTagged(notebook);
  const report = join(results, "report.html");
  writeFile(report, renderReport(new Map(allPaths.map((path) => [nameOf(path), readNotebook(path)]))));
  console.log(
    `\nTables and figures are in ${relative(".", results)}/. Open ${relative(".", report)} to read them all.`,
  );
}

const { args } = new Command("npm start --")
  .description("Execute notebooks, save their outputs and results, and write the report.")
  .argument("[notebooks...]", "names, numbers or paths (default: all)")
  .parse();
const interruption = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interruption.abort());
try {
  await runAll(args, interruption.signal);
} catch (error) {
  const { aborted } = interruption.signal;
  if (!(aborted || error instanceof CellFailure || error instanceof InputError)) throw error;
  console.error(
    `\n${aborted ? "Interrupted. The notebook that was running, and its results, are as they were." : (error as Error).message}`,
  );
  process.exitCode = aborted ? 130 : error instanceof InputError ? 2 : 1;
}
