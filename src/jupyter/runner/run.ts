// `lvi run`: executes notebooks, then writes the report and the explorer.

import { existsSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { renderExplorer } from "../../explorer/render.js";
import { InputError, unknownName } from "../../input.js";
import { writeFile } from "../../io/write-file.js";
import { nameOf, notebooksOf, plainPathOf, projectAround, resultsOf } from "../../notebook/project.js";
import { joined, type Notebook, readNotebook } from "./document.js";
import { executeNotebook } from "./execute.js";

function warn(message: string): void {
  console.error(`\nlvi: warning: ${message}`);
}

/** By path, by name, or by the start of a name with or without its number. Copies do not hide their original. */
function find(project: string, wanted: string): string {
  if (wanted.endsWith(".ipynb") && existsSync(wanted)) return plainPathOf(wanted);
  const paths = notebooksOf(project);
  const stem = wanted.replace(/\.ipynb$/, "");
  const tests: ((name: string) => boolean)[] = [
    (name: string): boolean => name === stem,
    (name: string): boolean => name.startsWith(stem),
    (name: string): boolean =>
      [basename(name), basename(name).replace(/^\d+-/, "")].some((form) => form.startsWith(stem)),
  ];
  const all = paths.map((path) => nameOf(project, path));
  const names = tests.map((test) => all.filter(test)).find((found) => found.length > 0);
  if (!names) throw unknownName("notebook", wanted, all);
  const original = names.find((name) => names.every((other) => other.startsWith(name)));
  if (!original) throw new InputError(`"${wanted}" could be ${names.join(" or ")}. Give more of its name.`);
  return paths[all.indexOf(original)];
}

/** Prints the outputs of the cells tagged "print". */
function printTagged({ cells }: Notebook): void {
  for (const { outputs = [] } of cells.filter((cell) => cell.metadata?.tags?.includes("print"))) {
    for (const { text, data } of outputs) console.log(`\n${joined(text ?? data?.["text/plain"]).trimEnd()}`);
  }
}

/** A damaged notebook that was not asked for must not cost the report of the others. */
function readAll(project: string): Map<string, Notebook> {
  const notebooks = new Map<string, Notebook>();
  for (const path of notebooksOf(project)) {
    try {
      notebooks.set(nameOf(project, path), readNotebook(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`${error.message} It is left out of the report.`);
    }
  }
  return notebooks;
}

/** Copies of notebook 10 from release 0.1 read the saved benchmark run from results/. */
function mirrorBenchmarks(project: string, results: string): void {
  for (const name of ["findings.json", "manifest.json"]) {
    const saved = join(project, "data", "bench", name);
    if (existsSync(saved)) writeFile(join(results, "bench", name), readFileSync(saved));
  }
}

export async function runNotebooks(names: readonly string[], signal: AbortSignal): Promise<void> {
  const project = projectAround();
  const results = resultsOf(project);
  const paths = names.length > 0 ? names.map((name) => find(project, name)) : notebooksOf(project);
  if (paths.length === 0)
    throw new InputError(`There is no notebook in ${join(project, "notebooks")}. Run: npx lvi init`);
  const executed: Notebook[] = [];
  for (const path of paths) {
    const began = performance.now();
    const onCell = (done: number, total: number): void => {
      const line = `${nameOf(project, path)}: ${done}/${total} cells, ${((performance.now() - began) / 1000).toFixed(0)} s`;
      process.stderr.write(process.stderr.isTTY ? `\r${line}${done === total ? "\n" : ""}` : `${line}\n`);
    };
    executed.push(await executeNotebook(path, { results, onCell, onWarning: warn, signal }));
  }
  for (const notebook of executed) printTagged(notebook);
  mirrorBenchmarks(project, results);
  const { renderReport } = await import("./report.js");
  writeFile(join(results, "explorer.html"), await renderExplorer());
  const report = join(results, "report.html");
  writeFile(report, renderReport(readAll(project)));
  console.log(
    `\nTables and figures are in ${relative(".", results)}/. Open ${relative(".", report)} to read them all.`,
  );
}
