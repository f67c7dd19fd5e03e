import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import highlighter from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import { Marked, type Tokens } from "marked";
import katex from "marked-katex-extension";
import { escapeHtml } from "../../experiments/tables/format.js";
import { codeStyles, katexStyles, plotlyScript } from "../adapters/assets.js";
import { plotlyMediaType } from "../workbook.js";
import { joined, type Notebook, type NotebookCell, type Output } from "./document.js";

highlighter.registerLanguage("typescript", typescript);
const markdown = new Marked(katex({ throwOnError: false, nonStandard: true }), {
  renderer: { html: ({ text }: Tokens.HTML | Tokens.Tag): string => escapeHtml(text) },
});

const pageStyles = `
body { font: 16px/1.55 system-ui, sans-serif; color: #222; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
section { border-top: 2px solid #222; margin-top: 3rem; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 14px; border-block: 2px solid #222; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: 600; padding-bottom: .3rem; }
th { border-bottom: 1px solid #222; } th, td { padding: .15rem .6rem; }
pre { background: #f6f8fa; padding: .6rem; font-size: 13px; } pre, .output, .katex-display { overflow-x: auto; }
summary { color: #666; font-size: 13px; cursor: pointer; } img { max-width: 100%; }`;

const drawFigures = `
for (const holder of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(holder.dataset.figure);
  Plotly.newPlot(holder, data, layout, { displaylogo: false, toImageButtonOptions: { format: "svg" } });
}`;

/** KaTeX's styles with its fonts inside them. */
function mathsStyles(): string {
  return readFileSync(katexStyles, "utf8").replace(/src:url\((fonts\/[\w-]+\.woff2)\)[^;}]*/g, (_, font) => {
    return `src:url(data:font/woff2;base64,${readFileSync(join(dirname(katexStyles), font), "base64")})`;
  });
}

function renderOutput({ text, data = {} }: Output): string {
  if (data[plotlyMediaType]) return `<div data-figure="${escapeHtml(JSON.stringify(data[plotlyMediaType]))}"></div>`;
  if (data["text/html"]) return joined(data["text/html"]);
  if (data["text/markdown"]) return markdown.parse(joined(data["text/markdown"])) as string;
  if (data["image/png"]) return `<img alt="" src="data:image/png;base64,${escapeHtml(joined(data["image/png"]))}">`;
  if (data["image/svg+xml"])
    return `<img alt="" src="data:image/svg+xml,${escapeHtml(encodeURIComponent(joined(data["image/svg+xml"])))}">`;
  return `<pre>${escapeHtml(stripVTControlCharacters(joined(text ?? data["text/plain"])))}</pre>`;
}

function renderCell({ cell_type, source, outputs = [] }: NotebookCell): string {
  if (cell_type === "markdown") return markdown.parse(joined(source)) as string;
  if (cell_type !== "code") return "";
  const code = highlighter.highlight(joined(source), { language: "typescript" }).value;
  return `<details><summary>code</summary><pre>${code}</pre></details>${outputs.map((output) => `<div class="output">${renderOutput(output)}</div>`).join("\n")}`;
}

/** Executed notebooks as one page that needs no other file and no network. */
export function renderReport(notebooks: ReadonlyMap<string, Notebook>): string {
  const sections = [...notebooks].map(([name, { cells }]) => {
    const title = cells
      .map((cell) => cell.cell_type === "markdown" && /^# (.*)/.exec(joined(cell.source))?.[1])
      .find(Boolean);
    return {
      id: escapeHtml(encodeURIComponent(name)),
      title: escapeHtml(title || name),
      body: cells.map(renderCell).join("\n"),
    };
  });
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>lvi-lab report</title><link rel="icon" href="data:,">
<style>${mathsStyles()}${readFileSync(codeStyles, "utf8")}${pageStyles}</style></head>
<body><h1>lvi-lab report</h1>
<p>Each section is a notebook as it last ran. Drag across a figure to zoom, and double-click to go back.</p>
<ol>${sections.map(({ id, title }) => `<li><a href="#${id}">${title}</a></li>`).join("")}</ol>
${sections.map(({ id, body }) => `<section id="${id}">\n${body}\n</section>`).join("\n")}
<script>${readFileSync(plotlyScript, "utf8").replaceAll("</script", "<\\/script")}</script>
<script>${drawFigures}</script>
</body></html>
`;
}
