import { readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { stripVTControlCharacters } from "node:util";
import highlighter from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import { escapeHtml } from "../../experiments/tables/format.js";
import { bundleScript, inlined, securityPolicy } from "../../explorer/page-script.js";
import { codeStyles, katexStyles, plotlyScript } from "../../figures/adapters/assets.js";
import { plotlyMediaType } from "../../figures/figure.js";
import { joined, type Notebook, type NotebookCell, type Output } from "./document.js";
import { latexOfOutput, markdownOfCell, markdownOfOutput, safeHtml } from "./report-markup.js";

highlighter.registerLanguage("typescript", typescript);

const pageStyles = `
body { font: 16px/1.55 system-ui, sans-serif; color: #222; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { line-height: 1.2; } section { border-top: 2px solid #222; margin-top: 3rem; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 14px; border-block: 2px solid #222; font-variant-numeric: tabular-nums; }
caption, figcaption { text-align: left; font-weight: 600; font-size: 14px; padding-bottom: .3rem; }
th { border-bottom: 1px solid #222; } th, td { padding: .15rem .6rem; } .whole { white-space: nowrap; }
pre { background: #f6f8fa; padding: .6rem; font-size: 13px; } pre.error { background: #fdeceb; }
pre, .output, .prose, .katex-display { overflow: auto hidden; contain: paint; }
/* A shadow at the right edge shows while there is more to scroll to. */
.output:has(table), .katex-display { background: linear-gradient(white, white) right / 1.5rem 100% no-repeat local, linear-gradient(to left, #0003, #0000) right / .8rem 100% no-repeat; }
@media (max-width: 40rem) { h1 { font-size: 1.6rem; } table { font-size: 12px; } th, td { padding-inline: .3rem; } }
figure { margin: 1rem 0; } summary { color: #666; font-size: 13px; cursor: pointer; } img { max-width: 100%; }`;

/** KaTeX's styles with its fonts inside them. */
function mathsStyles(): string {
  return readFileSync(katexStyles, "utf8").replace(/src:url\((fonts\/[\w-]+\.woff2)\)[^;}]*/g, (_, font) => {
    return `src:url(data:font/woff2;base64,${readFileSync(join(dirname(katexStyles), font), "base64")})`;
  });
}

/** The picture in a media bundle, as an address. An SVG that is shown as an image runs no script. */
function imageIn(bundle: Record<string, unknown> = {}): string | undefined {
  const type = ["svg+xml", "png", "jpeg", "gif", "webp"].map((kind) => `image/${kind}`).find((kind) => bundle[kind]);
  if (!type) return undefined;
  const content = joined(bundle[type]);
  // An output's SVG is text, and a pasted one is in base64.
  return `data:${type};base64,${content.includes("<") ? Buffer.from(content).toString("base64") : content.replace(/\s/g, "")}`;
}

function preformatted(text: string, kind: string = "text"): string {
  return `<pre class="${kind}">${escapeHtml(stripVTControlCharacters(text))}</pre>`;
}

function renderOutput({ output_type, text, data = {}, ename, evalue, traceback }: Output): string {
  if (output_type === "error") {
    const trace = (traceback ?? []).join("\n");
    const heading = evalue && trace.includes(evalue) ? "" : [ename, evalue].filter(Boolean).join(": ");
    return preformatted(`${heading}\n${trace}`.trim(), "error");
  }
  if (data[plotlyMediaType]) {
    const figure = escapeHtml(JSON.stringify(data[plotlyMediaType]));
    return `<figure><figcaption></figcaption><div data-figure="${figure}"></div></figure>`;
  }
  const html = data["text/html"] && safeHtml(joined(data["text/html"])).trim();
  if (html) return html as string;
  if (data["text/markdown"]) return markdownOfOutput(joined(data["text/markdown"]));
  if (data["text/latex"]) return latexOfOutput(joined(data["text/latex"]));
  const image = imageIn(data);
  if (image) return `<img alt="${escapeHtml(joined(data["text/plain"]))}" src="${escapeHtml(image)}">`;
  const json = data["application/json"] && JSON.stringify(data["application/json"], null, 2);
  return preformatted(joined(text ?? data["text/plain"] ?? json));
}

function unescaped(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** `sectionOf` gives the place in the report of a link to another notebook. */
function renderCell(cell: NotebookCell, sectionOf: (path: string) => string | undefined): string {
  const { cell_type, source, outputs = [], attachments = {} } = cell;
  if (cell_type === "markdown") {
    const relink = (address: string): string => {
      const pasted = /^attachment:(.*)/s.exec(address)?.[1];
      if (pasted === undefined) return sectionOf(unescaped(address)) ?? address;
      return imageIn(attachments[pasted] ?? attachments[unescaped(pasted)]) ?? "";
    };
    // Jupyter takes a pasted image's name with spaces in it, and Markdown does not.
    const text = joined(source).replace(/(?<=\]\()attachment:[^)"\n]*(?=\))/g, (address) => `<${address}>`);
    return `<div class="prose">${markdownOfCell(text, relink)}</div>`;
  }
  if (cell_type !== "code") return "";
  const code = highlighter.highlight(joined(source), { language: "typescript" }).value;
  const shown = outputs.map((output) => `<div class="output">${renderOutput(output)}</div>`);
  return `<details><summary>code</summary><pre>${code}</pre></details>${shown.join("\n")}`;
}

/** Executed notebooks, by their paths without the extension, as one page that needs no other file and no network. */
export function renderReport(notebooks: ReadonlyMap<string, Notebook>): string {
  const sections = [...notebooks].map(([name, { cells }]) => {
    const title = cells
      .map((cell) => cell.cell_type === "markdown" && /^# (.*)/.exec(joined(cell.source))?.[1])
      .find(Boolean);
    const sectionOf = (path: string): string | undefined => {
      const other = posix.join(posix.dirname(name), path).replace(/\.ipynb(#.*)?$/, "");
      return notebooks.has(other) ? `#${encodeURIComponent(other)}` : undefined;
    };
    return {
      id: escapeHtml(encodeURIComponent(name)),
      // A copy of a notebook has the same title.
      entry: `${escapeHtml(title || name)}${title ? ` <small>(${escapeHtml(name)})</small>` : ""}`,
      body: cells.map((cell) => renderCell(cell, sectionOf)).join("\n"),
    };
  });
  const scripts = [inlined(readFileSync(plotlyScript, "utf8")), bundleScript("./report-page.js", import.meta.url)];
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
${securityPolicy(scripts)}
<title>lvi-lab report</title><link rel="icon" href="data:,">
<style>${mathsStyles()}${readFileSync(codeStyles, "utf8")}${pageStyles}</style></head>
<body><h1>lvi-lab report</h1>
<p>Each section is a notebook as it last ran. Drag across a figure to zoom, and double-click to go back.
To try other values of μ, τ and N as you watch, open <a href="explorer.html">the explorer</a>.</p>
<ol>${sections.map(({ id, entry }) => `<li><a href="#${id}">${entry}</a></li>`).join("")}</ol>
${sections.map(({ id, body }) => `<section id="${id}">\n${body}\n</section>`).join("\n")}
${scripts.map((script) => `<script>${script}</script>`).join("\n")}
</body></html>
`;
}
