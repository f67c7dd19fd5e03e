import { join } from "node:path";
import bars from "cli-progress";
import type { DataFrame } from "danfojs-node";
import { ambient } from "../experiments/interruption.js";
import { columnsOfRuns, type Run } from "../experiments/sweep/run.js";
import type { SweepSpecification } from "../experiments/sweep/specification.js";
import { type SweepOptions, type SweepProgress, sweep } from "../experiments/sweep/sweep.js";
import type { Row, TableOptions } from "../experiments/tables/cells.js";
import { escapeHtml, formatTable, writeTable } from "../experiments/tables/format.js";
import { type TuneOptions, type TuneSpecification, type Tuning, tune } from "../experiments/tune/tune.js";
import type { Figure, FigureOptions } from "../figures/index.js";
import { renderFigure } from "../figures/render.js";
import { InputError, show } from "../input.js";
import { writeFile, writeFiles } from "../io/write-file.js";
import { rowsOf } from "./danfo.js";
import { chooseFolder } from "./results-folder.js";
import { RunRecord } from "./run-record.js";
import { display, kernel, StatusLine, untrueClaimKey } from "./session.js";

const SHOWN_ROWS = 100;

function checkName(name: string): string {
  if (typeof name === "string" && /^[\p{L}\p{N}][\p{L}\p{N} ._-]*$/u.test(name)) return name;
  throw new InputError(`${show(name)} cannot name a file. Use letters, digits, spaces, dots and hyphens.`);
}

function progressBar(): (progress: SweepProgress) => void {
  const line = new StatusLine();
  const shapes = { barsize: 30, barGlue: "", barCompleteString: "█".repeat(30), barIncompleteString: "░".repeat(30) };
  let due = 0;
  return ({ done, reused, total }: SweepProgress): void => {
    if (done < total && performance.now() < due) return;
    const bar = bars.Format.BarFormat(done / (total || 1), shapes as bars.Options);
    line.set(`${bar} ${done}/${total} runs${reused > 0 ? `, ${reused} of them stored before` : ""}`);
    due = performance.now() + 250;
  };
}

/** A notebook's outputs: each is shown below its cell, and saved in the notebook's own folder of results. */
export class Workbook {
  readonly #name: string | undefined;
  #notebook = kernel.session?.notebook;
  #current: RunRecord;

  /** Saves to results/ under the name of the notebook's file, or under `name` unless that is another notebook's. */
  constructor(name?: string) {
    this.#name = name === undefined ? name : checkName(name);
    this.#current = this.#open();
  }

  get folder(): string {
    return this.#record.folder;
  }

  /** After Save As or a rename, the kernel lives on, and must not write to the folder of the old name. */
  get #record(): RunRecord {
    const { session } = kernel;
    if (session?.notebook === undefined || session.notebook === this.#notebook) return this.#current;
    const { folder, parameters } = this.#current;
    session.observers.delete(folder);
    this.#current = this.#open();
    this.#notebook = session.notebook;
    if (parameters) this.#current.setParameters(parameters);
    return this.#current;
  }

  #open(): RunRecord {
    const { path, label, notebook, remark } = chooseFolder(this.#name, kernel.session?.notebook);
    if (remark) console.warn(remark);
    const record = new RunRecord(path, label, notebook);
    kernel.session?.observers.set(path, record);
    return record;
  }

  /** Shows the first `show` rows of a table, and saves all of it as CSV, Markdown and LaTeX. */
  table(
    name: string,
    table: DataFrame | readonly Row[],
    { show = SHOWN_ROWS, ...options }: TableOptions & { show?: number } = {},
  ): void {
    const rows: readonly Row[] = Array.isArray(table) ? table : rowsOf(table as DataFrame);
    writeTable(this.path(name), rows, options);
    this.#record.save();
    const shown = rows.slice(0, show);
    display({ "text/html": formatTable(shown, "html", options), "text/plain": formatTable(shown, "text", options) });
    if (rows.length > shown.length) this.say(`The saved table has all ${rows.length} rows.`);
  }

  /** Shows a figure, and saves it as SVG, PNG and PDF. */
  async figure(name: string, figure: Figure, options: FigureOptions = {}): Promise<void> {
    const [stem, { signal }] = [this.path(name), ambient];
    const { files, display: shown } = await renderFigure(figure, options);
    signal?.throwIfAborted();
    writeFiles(Object.entries(files).map(([ending, contents]) => [`${stem}.${ending}`, contents] as const));
    this.#record.save();
    display(shown.data, { metadata: shown.metadata });
  }

  /** Shows Markdown, for prose with computed numbers in it. */
  say(markdown: string): void {
    display({ "text/markdown": markdown, "text/plain": markdown });
  }

  /** Checks a statement that the prose makes. In a notebook an untrue one is shown as such, and the cell goes on. */
  claim(statement: string, holds: boolean): void {
    this.#record.noteClaim(statement, Boolean(holds));
    if (holds) return;
    const text = `The notebook says that ${statement}, but this run shows otherwise.`;
    if (!kernel.session) throw new Error(text);
    const html = `<div class="alert alert-warning tex2jax_ignore mathjax_ignore"><b>⚠ Not true in this run.</b> ${escapeHtml(text)}</div>`;
    display(
      { "text/html": html, "text/plain": `Not true in this run. ${text}` },
      { metadata: { [untrueClaimKey]: text } },
    );
  }

  /** Records the parameters in manifest.json. Files that were saved under other parameters are marked as earlier. */
  manifest(parameters: object): void {
    this.#record.setParameters(parameters);
  }

  /** Runs a sweep under a progress bar, and saves its rows as CSV. Run again, it does only what is missing. */
  sweep(name: string, specification: SweepSpecification | string, options: SweepOptions = {}): Promise<Run[]> {
    return this.saveRuns(
      name,
      specification,
      options,
      (all) => sweep(specification, { ...options, ...all }),
      (rows) => rows,
    );
  }

  /** The same for `tune`. */
  tune(name: string, specification: TuneSpecification, options: TuneOptions = {}): Promise<Tuning> {
    return this.saveRuns(
      name,
      specification,
      options,
      (all) => tune(specification, { ...options, ...all }),
      ({ runs }) => runs,
    );
  }

  private async saveRuns<T>(
    name: string,
    specification: unknown,
    options: Pick<SweepOptions, "out" | "onProgress">,
    run: (options: Pick<SweepOptions, "out" | "csv" | "onProgress">) => Promise<T>,
    runsOf: (outcome: T) => Run[],
  ): Promise<T> {
    const [file, { signal }] = [`${this.path(name)}.csv`, ambient];
    const showProgress = progressBar();
    const onProgress = (progress: SweepProgress): void => {
      options.onProgress?.(progress);
      showProgress(progress);
    };
    const resumes = !("out" in options) && !kernel.session?.unattended;
    const outcome = await run({ onProgress, ...(resumes && { out: join(this.folder, ".runs", name), csv: false }) });
    signal?.throwIfAborted();
    const rows = runsOf(outcome);
    writeFile(file, formatTable(rows, "csv", { columns: columnsOfRuns(rows) }));
    this.#record.noteSweep(name, specification);
    this.#record.save();
    return outcome;
  }

  private path(name: string): string {
    return join(this.folder, checkName(name));
  }
}
