// nodeplotlib cannot export, so the same specification is drawn by Plotly under jsdom, with no browser.
import { readFileSync } from "node:fs";
import { type Canvas, createCanvas } from "@napi-rs/canvas";
import { Resvg } from "@resvg/resvg-js";
import { type DOMWindow, JSDOM, VirtualConsole } from "jsdom";
import type { Figure } from "../figures.js";
import { fontFile, fontName, plotlyScript } from "./assets.js";
import { measureTextIn } from "./text-boxes.js";

/** Heat maps are painted on a canvas, which jsdom lacks. */
function provideCanvas(window: DOMWindow): void {
  const backing = new WeakMap<HTMLCanvasElement, Canvas>();
  Object.assign(window.HTMLCanvasElement.prototype, {
    getContext(this: HTMLCanvasElement, kind: string): object | null {
      const canvas = backing.get(this) ?? createCanvas(this.width, this.height);
      backing.set(this, canvas);
      return kind === "2d" ? canvas.getContext("2d") : null;
    },
    toDataURL(this: HTMLCanvasElement): string | undefined {
      return backing.get(this)?.toDataURL("image/png");
    },
  });
}

/** Plotly measures an arrow to place its head. Its arrows are straight: "Mx,yLx,y". */
function measureArrows(window: DOMWindow): void {
  const line = (path: Element): { x: number; y: number; dx: number; dy: number; length: number } => {
    const [x, y, endX, endY] = (path.getAttribute("d") ?? "").split(/[ML,]/).slice(1).map(Number);
    return { x, y, dx: endX - x, dy: endY - y, length: Math.hypot(endX - x, endY - y) };
  };
  Object.assign(window.SVGElement.prototype, {
    getTotalLength(this: Element): number {
      return line(this).length;
    },
    getPointAtLength(this: Element, along: number): { x: number; y: number } {
      const { x, y, dx, dy, length } = line(this);
      return { x: x + (dx * along) / length, y: y + (dy * along) / length };
    },
  });
}

let page: DOMWindow | undefined;

function plotlyPage(): DOMWindow {
  if (page) return page;
  page = new JSDOM("<body></body>", {
    runScripts: "outside-only",
    pretendToBeVisual: true,
    virtualConsole: new VirtualConsole(),
  }).window;
  page.URL.createObjectURL = (): string => "";
  provideCanvas(page);
  measureTextIn(page);
  measureArrows(page);
  page.eval(readFileSync(plotlyScript, "utf8"));
  return page;
}

/** Plotly names its clip paths at random, which would make every saved figure differ from the last. */
function withStableIds(svg: string): string {
  const id = /id="defs-(\w+)"/.exec(svg)?.[1];
  return (id ? svg.replaceAll(id, "figure") : svg).replace(/ trace[0-9a-f]{6}\b/g, "");
}

export async function toSvg(figure: Figure): Promise<string> {
  const window = plotlyPage();
  const { width, height } = figure.layout;
  // Plotly recognises only the arrays and objects of its own window.
  const own: unknown = window.JSON.parse(JSON.stringify(figure));
  return withStableIds(await window.Plotly.toImage(own, { format: "svg", width, height, imageDataOnly: true }));
}

export function toPng(svg: string, zoom: number): Buffer {
  // resvg knows "pixelated" by its older name only, and would blur the cells of a heat map.
  const crisp = svg.replaceAll("image-rendering: pixelated", "image-rendering: optimizeSpeed");
  const font = { fontFiles: [fontFile], loadSystemFonts: false, defaultFontFamily: fontName };
  return new Resvg(crisp, { background: "white", font, fitTo: { mode: "zoom", value: zoom } }).render().asPng();
}
