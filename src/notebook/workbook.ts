import { randomUUID } from "node:crypto";
import { join } from "node:path";
import bars from "cli-progress";
import type { DataFrame } from "danfojs-node";
import { packageRoot, writeManifest } from "../experiments/environment.js";
import type { SweepSpecification } from "../experiments/sweep/specification.js";
import { columnsOfRuns } from "../experiments/sweep/store.js";
import { type SweepOptions, type SweepProgress, sweep } from "../experiments/sweep/sweep.js";
import type { Row, TableOptions } from "../experiments/tables/cells.js";
import { formatTable, writeTable } from "../experiments/tables/format.js";
import { InputError, show } from "../input.js";
import { writeFile } from "../io/write-file.js";
import { rowsOf } from "./adapters/danfo.js";
import { display } from "./adapters/tslab.js";
import type { Figure } from "./figures.js";

export const plotlyMediaType: string = "application/vnd.plotly.v1+json";

const SHOWN_ROWS = 100;
/** 760 pixels become 2280, which is over 300 dots an inch across a page. */
const PRINT_ZOOM = 3;
const SCREEN_ZOOM = 1.5;

function checkName(name: string): string {
  if (typeof name === "string" && /^[\p{L}\p{N}][\p{L}\p{N} ._-]*$/u.test(name)) return name;
  throw new InputError(`${show(name)} cannot name a file. Use letters, digits, spaces, dots and hyphens.`);
}

/** A notebook's outputs: each is shown below its cell, and saved in the notebook's own folder of results. */
export class Workbook {
  readonly folder: string;

  /** Saves to results/`name`, or under the folder named by LVI_RESULTS. */
  constructor(name: string) {
    this.folder = join(process.env.LVI_RESULTS ?? join(packageRoot, "results"), checkName(name));
  }

  /** Shows the first `show` rows of a table, and saves all of it as CSV, Markdown and LaTeX. */
  table(
    name: string,
    table: DataFrame | readonly Row[],
    { show = SHOWN_ROWS, ...options }: TableOptions & { show?: number } = {},
  ): void {
    const rows: readonly Row[] = Array.isArray(table) ? table : rowsOf(table as DataFrame);
    writeTable(this.path(name), rows, options);
    const shown = rows.slice(0, show);
    display({ "text/html": formatTable(shown, "html", options), "text/plain": formatTable(shown, "text", options) });
    if (rows.length > shown.length) this.say(`The saved table has all ${rows.length} rows.`);
  }

  /** Shows a figure, and saves it as SVG and PNG. */
  async figure(name: string, figure: Figure): Promise<void> {
    const stem = this.path(name);
    const { toPng, toSvg } = await import("./adapters/plotly-static.js");
    const sized = { data: figure.data, layout: { width: 760, height: 480, ...figure.layout } };
    const svg = await toSvg(sized);
    writeFile(`${stem}.svg`, svg);
    writeFile(`${stem}.png`, toPng(svg, PRINT_ZOOM));
    const forms = {
      [plotlyMediaType]: sized,
      "image/png": toPng(svg, SCREEN_ZOOM).toString("base64"),
      "text/plain": `[figure ${name}]`,
    };
    display(forms, { metadata: { "image/png": { width: sized.layout.width } } });
  }

  /** Shows Markdown, for prose with computed numbers in it. */
  say(markdown: string): void {
    display({ "text/markdown": markdown, "text/plain": markdown });
  }

  /** Fails the cell unless a statement made in the prose is true. */
  claim(statement: string, holds: boolean): void {
    if (!holds) throw new Error(`The notebook says that ${statement}, but this run shows otherwise.`);
  }

  /** Saves the parameters, with the versions, the commit and the machine. */
  manifest(parameters: object): void {
    writeManifest(join(this.folder, "manifest.json"), parameters);
  }

  /** Runs a sweep under a progress bar, and saves its rows as CSV. Interrupting the kernel stops it. */
  async sweep(name: string, specification: SweepSpecification | string, options: SweepOptions = {}): Promise<Row[]> {
    const file = `${this.path(name)}.csv`;
    const id = randomUUID();
    let shownAt: number | undefined;
    const onProgress = (progress: SweepProgress): void => {
      const { done, total } = progress;
      options.onProgress?.(progress);
      if (shownAt !== undefined && done < total && performance.now() < shownAt + 250) return;
      const bar = bars.Format.BarFormat(done / (total || 1), {
        barsize: 30,
        barGlue: "",
        barCompleteString: "█".repeat(30),
        barIncompleteString: "░".repeat(30),
      } as bars.Options);
      display({ "text/plain": `${bar} ${done}/${total} runs` }, { id, replace: shownAt !== undefined });
      shownAt = performance.now();
    };
    const interruption = new AbortController();
    const interrupt = (): void => interruption.abort();
    process.once("SIGINT", interrupt);
    const rows = await sweep(specification, { signal: interruption.signal, ...options, onProgress }).finally(() =>
      process.off("SIGINT", interrupt),
    );
    interruption.signal.throwIfAborted();
    writeFile(file, formatTable(rows, "csv", { columns: columnsOfRuns(rows) }));
    return rows;
  }

  private path(name: string): string {
    return join(this.folder, checkName(name));
  }
}
