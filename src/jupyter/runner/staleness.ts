// Whether a notebook's outputs are those of its code.
import { cellsRunKey, digestOfCell } from "../protocol/wire.js";
import { codeCells, joined, type Notebook } from "./document.js";

export function digestOfCode(notebook: Notebook): string {
  return digestOfCell(JSON.stringify(codeCells(notebook).map(({ source }) => joined(source))), 16);
}

/** Of what every front end keeps as it is, and what running a cell again is likely to change. */
export function digestOfOutputs(notebook: Notebook): string {
  const texts = codeCells(notebook).flatMap(({ execution_count, outputs = [] }) =>
    execution_count
      ? [
          execution_count,
          outputs.map(({ text, data, metadata }) => [
            joined(text ?? data?.["text/plain"]),
            Reflect.get(metadata ?? {}, cellsRunKey),
          ]),
        ]
      : [],
  );
  return digestOfCell(JSON.stringify(texts), 16);
}

/**
 * True if an output stands below code that its kernel had not run. Printed text has no room to say what that was, so
 * `lvi run` also records the code and the outputs as a whole.
 */
export function isEditedSinceRun(notebook: Notebook): boolean {
  const ran = notebook.metadata?.["lvi-lab"]?.ran;
  if (ran?.outputs === digestOfOutputs(notebook)) return ran.code !== digestOfCode(notebook);
  const above: string[] = [];
  return codeCells(notebook).some(({ source, outputs = [] }) => {
    if (joined(source).trim()) above.push(digestOfCell(joined(source)));
    return outputs.some(({ metadata }) => {
      const run: unknown = Reflect.get(metadata ?? {}, cellsRunKey);
      return typeof run === "string" && above.some((cell) => !run.includes(cell));
    });
  });
}
