import { publishedTable1, table1Label } from "../experiments/table1.js";
import { escapeHtml } from "../experiments/tables/format.js";
import { families } from "./families.js";
import { bundleScript, securityPolicy } from "./page-script.js";
import { scenes } from "./plane.js";
import { planeSide } from "./plane-view.js";
import type { Facts } from "./race-view.js";
import { timeLimit } from "./scheduler.js";
import { choices, ranges } from "./state.js";
import { styles } from "./styles.js";
import { maxIterations } from "./worker.js";

function select(name: string, label: string, labelOf: (choice: string) => string = String, kind: string = ""): string {
  const options = choices[name].map((choice) => `<option value="${choice}">${escapeHtml(labelOf(choice))}</option>`);
  return `<label class="${kind}">${label} <select name="${name}">${options.join("")}</select></label>`;
}

function box(name: string, attributes: string = ""): string {
  const { min, max, step } = ranges[name];
  return `<input type="number" name="${name}" min="${min}" max="${max}" step="${step < 1 ? "any" : 1}" title="from ${min} to ${max}" ${attributes}>`;
}

function slider(name: string, label: string): string {
  const { stops, ...range } = ranges[name];
  const { min, max, step } = stops ? { min: 0, max: stops.length - 1, step: 1 } : range;
  return `<div class="slider"><label for="${name}">${label}</label>
<input type="range" id="${name}" name="${name}" min="${min}" max="${max}" step="${step}">
${box(name, `aria-label="${label}, as a number"`)}</div>`;
}

function raceSection({ labels }: Facts): string {
  return `<div class="pair">
<div class="card controls" id="race-controls" role="group" aria-label="The experiment">
<div>${select("family", "Family", (name) => families[name].label)}<p class="about" id="family-about"></p></div>
${select("start", "Start", (start) => `all ${start}`, "half")}
${select("rival", "Rival method", (name) => labels[name], "half")}
${slider("n", "N")}${slider("muFactor", "μ / ‖H + AᵀA‖")}${slider("tau", "τ")}
<button id="reset" type="button">Back to the paper's setting</button>
</div>
<section class="card" id="race">
<div class="top"><h2>Convergence</h2>${select("cost", "Against")}${select("scale", "Axis")}</div>
<div class="chart" id="curves" role="img" aria-label="The residual of each method as it runs. The table below gives the counts."></div>
<div class="scroll" tabindex="0" role="region" aria-label="Counts"><table>
<thead><tr>${["method", "iterations", "products", "residual", "‖x − x*‖"].map((name) => `<th scope="col">${name}</th>`).join("")}</tr></thead>
<tbody id="counts"></tbody></table></div>
<div id="notes"></div>
<details><summary>The same run in TypeScript</summary><pre id="code" tabindex="0"></pre></details>
</section>
<section class="card" id="sizes"><h2>Iterations at the sizes of Table 1</h2>
<div class="chart" id="growth" role="img" aria-label="Iterations against N. The table below gives them."></div>
<div class="scroll" tabindex="0" role="region" aria-label="Iterations by size"><table id="by-size"></table></div>
<p class="about" id="published-about">Rows in italics are as published, for the paper's problem with μ = 30‖H + AᵀA‖. The paper gives no τ, and names both starts.
No reading of its text that we have tried gives its counts. It has no formulas for Han and Lo's method, so ours is a reconstruction.</p>
</section></div>`;
}

function planeSection(): string {
  return `<div class="pair">
<div class="card controls" role="group" aria-label="The problem in two variables">
<div>${select("scene", "Problem in two variables", (name) => scenes[name].label)}<p class="about" id="scene-about"></p></div>
${slider("planeMuFactor", "μ / ‖H + AᵀA‖")}${slider("planeTau", "τ")}
<div class="two"><label>Start x₁ ${box("x1")}</label><label>Start x₂ ${box("x2")}</label></div>
</div>
<section class="card"><h2>Step by step</h2>
<div class="plane">
<svg id="plane-picture" viewBox="0 0 ${planeSide} ${planeSide}" role="group" aria-label="The iterates in the plane">
<g id="plane-drawing" aria-hidden="true"></g>
<g id="handle" tabindex="0" role="application"><circle r="28" fill="transparent"/><circle class="ring" r="12"/></g></svg>
<div><div class="buttons"><button id="back" type="button">Back</button><button id="next" type="button">Next</button><button id="play" type="button">Play</button></div>
<input type="range" id="stage" name="stage" min="0" step="1" aria-label="Half steps taken">
<ol id="account" aria-live="polite"></ol><p id="plane-result"></p>
<p class="about">Drag the ring to move the start. Grey arrows show which way the predictor moves. A dotted line is P, the projection onto K, and B = μI − (H + AᵀA).</p></div>
</div></section></div>`;
}

/** The explorer: one page that needs no other file and no network, and runs the solver in the browser. */
export async function renderExplorer(): Promise<string> {
  const labels = Object.fromEntries(choices.rival.map((name) => [name, table1Label(name)]));
  const facts: Facts = { published: publishedTable1(), labels: { ...labels, pu: "Pu, default μ and τ" } };
  const script = bundleScript("./main.js", import.meta.url);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
${securityPolicy([script])}
<title>lvi-lab explorer</title><link rel="icon" href="data:,"><style>${styles}</style></head>
<body><header><h1>Pu's method, live</h1>
<p>lvi-lab's solver runs in this page as you move the controls. The address keeps the setting. See also <a href="report.html">the report</a>.</p>
<p id="ignored" role="status"></p><noscript>This page needs JavaScript.</noscript></header>
<main>${raceSection(facts)}${planeSection()}</main>
<footer><p>A run is solved when the residual ‖e(u)‖ = ‖u − P[u − F(u)]‖ is at most 10⁻⁶. Products are those with H and Hᵀ.
✕ marks a run that was not solved: it failed, or reached ${maxIterations.toLocaleString("en")} iterations or ${timeLimit} seconds.</p>
<p>Published counts: ${escapeHtml(facts.published.source)}.</p></footer>
<script type="application/json" id="facts">${JSON.stringify(facts).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body></html>
`;
}
