import type { PublishedTable1 } from "../experiments/table1.js";
import { type Look, looksOf } from "../figures/looks.js";
import { drawChart, type Plotted } from "./chart.js";
import { families, paperFamily } from "./families.js";
import { quickDenseSize, Scheduler } from "./scheduler.js";
import type { State } from "./state.js";
import { byId, html, swatch } from "./svg.js";
import { type Job, maxIterations, type Outcome, tolerance } from "./worker.js";

/** What the page is told when it is written. */
export interface Facts {
  readonly published: PublishedTable1;
  /** Each method's label. */
  readonly labels: Readonly<Record<string, string>>;
}

interface Runner {
  readonly name: string;
  readonly look: Look;
  job(n: number): Job;
}

interface Printed {
  readonly name: string;
  readonly look: Look;
  readonly iterations: readonly number[];
}

/** Milliseconds between drawings of the second chart, which must not hold up the first. */
const SIZES_PAUSE = 150;

const numbers = new Intl.NumberFormat("en");
const whole = (count: number): string => numbers.format(count);
const small = (value: number | undefined): string =>
  Number.isFinite(value) ? (value as number).toExponential(1).replace("-", "−") : "–";
const hasFailed = (outcome: Outcome | undefined): boolean =>
  outcome !== undefined && !["solved", "running"].includes(outcome.status);

/** A count, which for a run that has not solved the problem must not look like one that has. */
function countCell(outcome: Outcome | undefined, cost: "iterations" | "products"): HTMLElement {
  if (!outcome || outcome.status === "running")
    return html("td", { class: "pending" }, outcome ? `${whole(outcome[cost])}…` : "…");
  if (outcome.status === "solved") return html("td", { "data-cost": cost }, whole(outcome[cost]));
  return html(
    "td",
    { class: "failed", title: outcome.status },
    outcome.status === "error" ? "✕" : `✕ ${whole(outcome[cost])}`,
  );
}

function heading({ name, look }: Runner | Printed, note: string = ""): HTMLElement {
  return html("th", { scope: "row" }, swatch(look), html("span", {}, name, note !== "" && html("small", {}, note)));
}

/** Pu's method against a rival: the curves and counts at one N, and the counts at each N of Table 1. */
export class RaceView {
  private readonly facts: Facts;
  private readonly scheduler: Scheduler;
  private state: State | undefined;
  private runners: Runner[] = [];
  private printed: Printed[] = [];
  private sizes: number[] = [];
  private sizesDue: number | undefined;

  constructor(facts: Facts, workerScript: string) {
    this.facts = facts;
    this.scheduler = new Scheduler(workerScript, ({ n }) => this.draw(n));
  }

  show(state: State): void {
    const { family, start, muFactor, tau, rival, n } = state;
    const { published, labels } = this.facts;
    const entrants = [
      { name: "Pu", method: "pu", parameters: { muFactor, tau } as Job["parameters"] },
      ...(rival === "none" ? [] : [{ name: labels[rival], method: rival, parameters: {} }]),
    ];
    // As its own rival, Pu is drawn in grey.
    const looks = looksOf(entrants.map((one, k) => (k > 0 && one.method === "pu" ? { ...one, style: 7 } : one)));
    this.runners = entrants.map(({ name, method, parameters }, k) => ({
      ...{ name, look: looks[k] },
      job: (size: number): Job => ({ family, n: size, start, method, parameters }),
    }));
    const inPaper = family !== paperFamily ? [] : rival.startsWith("han-lo") ? ["Pu", "Han-Lo"] : ["Pu"];
    this.printed = inPaper.map((name) => ({
      name: `${name}, published`,
      look: looksOf([{ name, dashed: true }])[0],
      iterations: published.methods[name.toLowerCase()].iterations,
    }));
    this.sizes = published.sizes.filter((size) => !families[family].dense || size < quickDenseSize);
    this.state = state;
    const jobsAt = (size: number): Job[] => this.runners.map(({ job }) => job(size));
    this.scheduler.want(jobsAt(n), this.sizes.flatMap(jobsAt));
    byId("family-about").textContent = families[family].about;
    byId("published-about").hidden = inPaper.length === 0;
    byId("code").textContent = this.codeFor(state);
    this.draw();
  }

  /** Draws everything, or only what news of a run at one size can change. */
  draw(size?: number): void {
    if (!this.state) return;
    if (size === undefined || size === this.state.n) this.drawRace(this.state);
    byId("sizes").ariaBusy = "true";
    this.sizesDue ??= window.setTimeout(() => {
      this.sizesDue = undefined;
      this.drawSizes(this.state as State);
    }, SIZES_PAUSE);
  }

  private drawRace({ n, cost, scale, family }: State): void {
    const outcomes = this.runners.map(({ job }) => this.scheduler.outcomeOf(job(n)));
    byId("race").ariaBusy = String(!this.runners.every(({ job }) => this.scheduler.isDone(job(n))));
    // Until there is news, the last picture stays, dimmed: an empty one would flicker as a slider moves.
    byId("race").classList.toggle("stale", !outcomes[0]);
    if (!outcomes[0]) return;
    const log = scale === "log";
    const curves = outcomes.flatMap((outcome, k): Plotted[] => {
      if (!outcome) return [];
      const x = outcome.curve[cost as "iterations" | "products"].map((count) => count + Number(log));
      const failed = x.map((_, index) => index === x.length - 1 && hasFailed(outcome));
      const marked = outcome.status === "solved" ? "last" : "none";
      return [{ look: this.runners[k].look, x, y: outcome.curve.residual, marked, failed }];
    });
    const axes = {
      x: { title: log ? `${cost} + 1` : cost, log, holds: log ? [1, 1000] : [0, 10] },
      y: { title: "residual ‖e(u)‖", log: true, holds: [tolerance / 10, 1] },
      level: { value: tolerance, label: "tolerance" },
    };
    drawChart(byId("curves"), axes, curves);

    const measured = outcomes.map((outcome, k) =>
      html(
        "tr",
        { "data-status": outcome?.status ?? "running" },
        heading(this.runners[k], `measured, ${outcome?.status ?? "running"}`),
        ...[countCell(outcome, "iterations"), countCell(outcome, "products")],
        ...[outcome?.residual, outcome?.error].map((value) => html("td", {}, small(value))),
      ),
    );
    const column = this.facts.published.sizes.indexOf(n);
    const printed = (column < 0 ? [] : this.printed).map((row, k) =>
      html(
        "tr",
        { class: "published" },
        heading(row, k === 0 ? "at μ = 30‖H + AᵀA‖" : ""),
        ...[whole(row.iterations[column]), "", "", ""].map((text) => html("td", {}, text)),
      ),
    );
    byId("counts").replaceChildren(...measured, ...printed);
    // The rest of a message is advice on options that the page does not have.
    const notes = outcomes.flatMap((outcome, k) =>
      hasFailed(outcome) ? [`✕ ${this.runners[k].name}: ${outcome?.message?.replace(/(?<=\.) .*/s, "")}`] : [],
    );
    if (printed.length === 0)
      notes.push(`The paper gives no count for ${family === paperFamily ? `N = ${n}` : "this family"}.`);
    byId("notes").replaceChildren(...notes.map((note) => html("p", {}, note)));
  }

  private drawSizes({ n }: State): void {
    const { sizes, runners, printed } = this;
    const outcomes = runners.map(({ job }) => sizes.map((size) => this.scheduler.outcomeOf(job(size))));
    byId("sizes").ariaBusy = String(
      !runners.every(({ job }) => sizes.every((size) => this.scheduler.isDone(job(size)))),
    );
    const rows = [
      ...runners.map((runner, k) =>
        html("tr", {}, heading(runner, "measured"), ...outcomes[k].map((outcome) => countCell(outcome, "iterations"))),
      ),
      ...printed.map((row) =>
        html(
          "tr",
          { class: "published" },
          heading(row),
          ...row.iterations.map((count) => html("td", {}, whole(count))),
        ),
      ),
    ];
    const top = html(
      "tr",
      {},
      html("th", { scope: "col" }, "N"),
      ...sizes.map((size) => html("th", { scope: "col" }, String(size))),
    );
    if (sizes.includes(n))
      for (const row of [top, ...rows]) row.children[sizes.indexOf(n) + 1].classList.add("current");
    byId("by-size").replaceChildren(html("thead", {}, top), html("tbody", {}, ...rows));
    // A failed run is crossed at the limit, however early it stopped.
    const heightOf = (outcome: Outcome | undefined): number =>
      outcome?.status === "solved" ? outcome.iterations : hasFailed(outcome) ? maxIterations : Number.NaN;
    const series: Plotted[] = [
      ...printed.map(({ look, iterations }): Plotted => ({ look, x: sizes, y: iterations, marked: "all" })),
      ...runners.map(
        ({ look }, k): Plotted => ({
          look,
          x: sizes,
          y: outcomes[k].map(heightOf),
          marked: "all",
          failed: outcomes[k].map(hasFailed),
        }),
      ),
    ];
    const holder = byId("growth");
    const ticks = holder.clientWidth < 420 ? sizes.filter((_, k) => k % 2 === 0) : sizes;
    const axes = {
      x: { title: "N", log: true, holds: sizes, ticks },
      y: { title: "iterations", log: true, holds: [1, 1e6] },
      level: { value: maxIterations, label: "limit" },
    };
    drawChart(holder, axes, series);
  }

  private codeFor({ family, n, start, muFactor, tau, rival }: State): string {
    const { generator, parameters } = families[family];
    const given = Object.entries(parameters(n)).map(([name, value]) => `${name}: ${value}`);
    const methods = [`pu({ muFactor: ${muFactor}, tau: ${tau} })`, ...(rival === "none" ? [] : [`"${rival}"`])];
    return `import { ${generator}, pu, solve } from "lvi-lab";

const problem = ${generator}({ ${given.join(", ")} });
for (const method of [${methods.join(", ")}]) {
  const result = solve(problem, { method, start: "${start}", tolerance: 1e-6, maxIterations: ${maxIterations} });
  console.log(result.status, result.iterations, result.products);
}`;
  }
}
