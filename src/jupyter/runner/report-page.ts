// Runs in the report: draws each figure to the width that it has.
import { compact } from "../../figures/compact.js";
import { type Attributes, type Draft, readFigure } from "../../figures/figure.js";
import { defaultSize } from "../../figures/layout.js";

declare const Plotly: { newPlot(holder: Element, data: Attributes[], layout: Attributes, config: object): unknown };

/** Below this share of its own width, a figure has no room for its title and legend where they are. */
const SQUEEZE = 0.9;
const NARROW_FONT = 11;

function draw(holder: HTMLElement, room: number): void {
  const figure: Draft = readFigure(JSON.parse(holder.dataset.figure as string));
  const { width = defaultSize.width, title } = figure.layout;
  const narrow = room < SQUEEZE * width;
  const { data, layout } = narrow ? compact(figure, room, room < 500 ? NARROW_FONT : undefined) : figure;
  const caption = holder.previousElementSibling as HTMLElement;
  const markup = narrow ? String(title?.text ?? "").replaceAll("<br>", " ") : "";
  caption.textContent = new DOMParser().parseFromString(markup, "text/html").body.textContent;
  // A finger that lands on a figure should still scroll the page.
  const touch = matchMedia("(pointer: coarse)").matches && { dragmode: false };
  const config = {
    displaylogo: false,
    toImageButtonOptions: { format: "svg" },
    ...(narrow && { displayModeBar: false }),
  };
  Plotly.newPlot(holder, data, { ...layout, ...touch, width: Math.min(width, room) }, config);
}

let drawnAt = 0;

function drawAll(): void {
  const room = document.querySelector("section")?.clientWidth ?? 0;
  if (room === drawnAt) return;
  drawnAt = room;
  for (const holder of document.querySelectorAll<HTMLElement>("[data-figure]")) {
    try {
      draw(holder, room);
    } catch (error) {
      holder.textContent = `This figure cannot be drawn: ${(error as Error).message}`;
    }
  }
}

let timer: number | undefined;
addEventListener("resize", () => {
  clearTimeout(timer);
  timer = window.setTimeout(drawAll, 200);
});
drawAll();
