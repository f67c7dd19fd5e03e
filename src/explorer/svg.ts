import type { Look } from "../figures/looks.js";

type Content = Node | string | false | undefined;

function filled<Made extends Element>(element: Made, attributes: object, contents: Content[]): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...contents.filter((content) => content !== false && content !== undefined));
  return element;
}

export function html(tag: string, attributes: object = {}, ...contents: Content[]): HTMLElement {
  return filled(document.createElement(tag), attributes, contents);
}

export function svg(tag: string, attributes: object = {}, ...contents: Content[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, contents);
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

/** A path through the points, with a gap at each that is not finite. */
export function pathThrough(points: readonly (readonly number[])[]): string {
  const isShown = (k: number): boolean => points[k]?.every(Number.isFinite);
  return points
    .map(([x, y], k) => (isShown(k) ? `${isShown(k - 1) ? "L" : "M"}${x.toFixed(1)},${y.toFixed(1)}` : ""))
    .join("");
}

/** The shapes of Plotly's markers. */
const shapes: Readonly<Record<string, string>> = {
  circle: "M4,0A4,4 0 1,1 -4,0A4,4 0 1,1 4,0Z",
  square: "M-3.5,-3.5h7v7h-7Z",
  diamond: "M0,-5L5,0L0,5L-5,0Z",
  "triangle-up": "M0,-5L5,3H-5Z",
  "triangle-down": "M0,5L5,-3H-5Z",
  star: "M0,-6L1.4,-1.9H5.7L2.2,0.7L3.5,4.9L0,2.3L-3.5,4.9L-2.2,0.7L-5.7,-1.9H-1.4Z",
  cross: "M-1.5,-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5Z",
  hourglass: "M-4,-4H4L-4,4H4Z",
  x: "M-6,-4l2,-2l4,4l4,-4l2,2l-4,4l4,4l-2,2l-4,-4l-4,4l-2,-2l4,-4Z",
};

export function marker(
  { colour, marker }: Pick<Look, "colour" | "marker">,
  [x, y]: readonly number[],
  scale: number = 1,
): SVGElement {
  const d = shapes[marker.replace("-open", "")] ?? shapes["triangle-up"];
  const fill = marker.endsWith("-open") ? "white" : colour;
  return svg("path", { d, fill, stroke: colour, transform: `translate(${x},${y}) scale(${scale})` });
}

export function line({ colour, dash }: Look, d: string): SVGElement {
  const pattern = dash === "solid" ? "none" : dash === "dash" ? "6 5" : dash;
  return svg("path", {
    d,
    fill: "none",
    stroke: colour,
    "stroke-width": 2,
    "stroke-dasharray": pattern,
    "stroke-linejoin": "round",
  });
}

/** A sample of a series, to stand before its name. */
export function swatch(look: Look): SVGElement {
  return svg(
    "svg",
    { width: 36, height: 12, "aria-hidden": true, class: "swatch" },
    line(look, "M0,6H36"),
    marker(look, [18, 6]),
  );
}
