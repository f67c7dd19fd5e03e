// jsdom lays nothing out, so Plotly would take every label to be of no size, and clip legends and axis titles.
import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import type { DOMWindow } from "jsdom";
import { fontName } from "../layout.js";
import { fontFiles } from "./assets.js";

type Point = [x: number, y: number];

/** Of the font, as fractions of its size; and Plotly's spacing of lines. */
const ASCENT = 0.93;
const HEIGHT = 1.17;
const LINE_SPACING = 1.3;

GlobalFonts.registerFromPath(fontFiles[0], fontName);
const ruler = createCanvas(1, 1).getContext("2d");

function widthOf(node: Node, size: number): number {
  if (node.nodeType === node.TEXT_NODE) {
    ruler.font = `${size}px "${fontName}"`;
    return ruler.measureText((node.textContent ?? "").replaceAll("\u200b", "")).width;
  }
  // Superscripts and subscripts are set in a percentage of the size round them.
  const percent = /font-size:\s*(\d+)%/.exec((node as Element).getAttribute("style") ?? "")?.[1] ?? 100;
  return [...node.childNodes].reduce((sum, child) => sum + widthOf(child, (size * Number(percent)) / 100), 0);
}

function cornersOf(text: SVGElement): Point[] {
  const size = Number.parseFloat(text.style.fontSize) || 12;
  const lines = [...text.querySelectorAll("tspan.line")];
  const width = Math.max(...(lines.length > 0 ? lines : [text]).map((line) => widthOf(line, size)));
  const anchor = text.getAttribute("text-anchor");
  const left = Number(text.getAttribute("x")) - width * (anchor === "end" ? 1 : anchor === "middle" ? 0.5 : 0);
  const top = Number(text.getAttribute("y")) - ASCENT * size;
  const bottom = top + size * (HEIGHT + LINE_SPACING * Math.max(0, lines.length - 1));
  return [left, left + width].flatMap((x): Point[] => [
    [x, top],
    [x, bottom],
  ]);
}

function transformed([x, y]: Point, element: Element): Point {
  const steps = [...(element.getAttribute("transform") ?? "").matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight<Point>(
    ([px, py], [, kind, list]) => {
      const [first, second = 0, third = 0] = list
        .trim()
        .split(/[\s,]+/)
        .map(Number);
      if (kind === "translate") return [px + first, py + second];
      const [cos, sin] = [Math.cos((first * Math.PI) / 180), Math.sin((first * Math.PI) / 180)];
      return [second + (px - second) * cos - (py - third) * sin, third + (px - second) * sin + (py - third) * cos];
    },
    [x, y],
  );
}

/** The box round all the text in an element, in the coordinates of `frame`, or of the page without one. */
function boxOf(element: Element, frame: Element | undefined): Omit<DOMRect, "toJSON"> {
  const texts = element.tagName === "text" ? [element] : [...element.querySelectorAll("text")];
  const points = texts
    .filter((text) => text.textContent)
    .flatMap((text) => {
      let corners = cornersOf(text as SVGElement);
      for (let at: Element | null = text; at && at !== frame && at.tagName !== "svg"; at = at.parentElement) {
        corners = corners.map((corner) => transformed(corner, at as Element));
      }
      return corners;
    });
  const [xs, ys] = [0, 1].map((axis) => (points.length > 0 ? points.map((point) => point[axis]) : [0]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return { x: left, y: top, left, right, top, bottom, width: right - left, height: bottom - top };
}

export function measureTextIn(window: DOMWindow): void {
  Object.assign(window.SVGElement.prototype, {
    getBBox(this: Element): object {
      return boxOf(this, this);
    },
    getBoundingClientRect(this: Element): object {
      return boxOf(this, undefined);
    },
    getComputedTextLength(this: Element): number {
      return boxOf(this, this).width;
    },
  });
}
