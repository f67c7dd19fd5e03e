import type { Layout, Plot } from "nodeplotlib";
import type { Profile } from "../experiments/analysis.js";
import { cellText } from "../experiments/tables/cells.js";
import { fontName } from "./adapters/assets.js";

/** One Plotly specification, which is shown inline, saved, put in the report and opened live. */
export interface Figure {
  data: Plot[];
  layout: Layout;
}

export interface AxisOptions {
  title: string;
  log?: boolean;
  range?: [number, number];
  /** Put the ticks at exactly these values. */
  ticks?: readonly number[];
}

export interface Series {
  name: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Series with the same number share a colour and a marker. By default each has its own. */
  style?: number;
  dashed?: boolean;
  mode?: "lines" | "markers" | "lines+markers";
}

interface Frame {
  title: string;
  x: AxisOptions;
  y: AxisOptions;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. Markers and dashes do the same in grey. */
const colours: readonly string[] = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#888888",
];
const markers: readonly string[] = [
  "circle",
  "square",
  "diamond",
  "triangle-up",
  "x",
  "triangle-down",
  "star",
  "cross",
];
/** Light enough all along for black text. */
const lightScale: readonly [number, string][] = [
  [0, "#ffffe0"],
  [0.35, "#c7e9b4"],
  [0.7, "#6cc5c0"],
  [1, "#4a90cf"],
];
/** With more series than this, the legend is too tall to go below the plot. */
const LEGEND_BELOW_UP_TO = 8;

/** Plotly reads a label as a little HTML. */
function plain(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function axisOf({ title, log, range, ticks }: AxisOptions): Partial<Layout["xaxis"]> {
  return {
    ...{ title: { text: plain(title), standoff: 10 }, automargin: true, exponentformat: "power", zeroline: false },
    ...{ showline: true, mirror: true, linecolor: "#444", ticks: "outside", gridcolor: "#e6e6e6" },
    ...(log && { type: "log" }),
    ...(range && { range: log ? range.map(Math.log10) : range }),
    ...(ticks && { tickvals: [...ticks], ticktext: ticks.map(String) }),
  } as Partial<Layout["xaxis"]>;
}

/** On a logarithmic axis of several decades, Plotly's small labels between the powers of ten only confuse. */
function withDecadeTicks(
  axis: Partial<Layout["xaxis"]>,
  options: AxisOptions,
  values: number[],
): Partial<Layout["xaxis"]> {
  const logs = (options.range ?? values).filter((value) => value > 0 && value < Infinity).map(Math.log10);
  const span = logs.reduce((a, b) => Math.max(a, b), -Infinity) - logs.reduce((a, b) => Math.min(a, b), Infinity);
  if (!options.log || options.ticks || span < 0.8) return axis;
  return {
    ...axis,
    ...(span > 2 ? { dtick: Math.ceil(span / 8), minexponent: 0 } : { dtick: "D2", minorloglabels: "complete" }),
  } as typeof axis;
}

function layoutOf({ title, x, y }: Frame): Layout {
  return {
    title: { text: plain(title), font: { size: 16 } },
    font: { family: `${fontName}, Verdana, sans-serif`, size: 13, color: "#222" },
    ...{
      width: 760,
      height: 480,
      margin: { l: 70, r: 30, t: 55, b: 60 },
      paper_bgcolor: "white",
      plot_bgcolor: "white",
    },
    xaxis: axisOf(x),
    yaxis: axisOf(y),
  };
}

/** Curves or points on shared axes. `square` gives both axes the same scale, for a picture of the plane. */
export function lineFigure(options: Frame & { series: readonly Series[]; square?: boolean }): Figure {
  const { series, square } = options;
  const data = series.map(({ name, x, y, style, dashed, mode }, k): Plot => {
    const index = style ?? k;
    const color = colours[index % colours.length];
    return {
      ...{ type: "scatter", name: plain(name), x: Array.from(x), y: Array.from(y) },
      mode: mode ?? (x.length <= 30 ? "lines+markers" : "lines"),
      line: { color, width: 2, dash: dashed ? "dash" : index < colours.length ? "solid" : "dot" },
      marker: { color, size: 7, symbol: `${markers[index % markers.length]}${dashed ? "-open" : ""}` },
    };
  });
  const layout = layoutOf(options);
  layout.xaxis = withDecadeTicks(
    layout.xaxis,
    options.x,
    series.flatMap(({ x }) => Array.from(x)),
  );
  layout.yaxis = withDecadeTicks(
    layout.yaxis,
    options.y,
    series.flatMap(({ y }) => Array.from(y)),
  );
  if (square) layout.yaxis = { ...layout.yaxis, scaleanchor: "x" };
  const below = {
    orientation: "h",
    x: 0.5,
    xanchor: "center",
    y: 0,
    yanchor: "bottom",
    yref: "container",
  } as Layout["legend"];
  const legend = series.length <= LEGEND_BELOW_UP_TO ? { legend: below, height: 530 } : { width: 940 };
  return { data, layout: { ...layout, showlegend: true, ...legend } };
}

export interface HeatmapOptions {
  title: string;
  x: { title: string; values: readonly (number | string)[] };
  y: { title: string; values: readonly (number | string)[] };
  /** values[row][column], rows along y. A value that is not finite leaves its cell blank. */
  z: { title: string; values: readonly ArrayLike<number>[]; log?: boolean };
}

/** A grid of coloured cells. A small one has a cell for each label, with its value written in it. */
export function heatmapFigure({ title, x, y, z }: HeatmapOptions): Figure {
  const small = x.values.length <= 14 && y.values.length <= 20;
  const cells = <T>(convert: (value: number) => T): (T | null)[][] =>
    z.values.map((row) => Array.from(row, (value) => (Number.isFinite(value) ? convert(value) : null)));
  const shades = cells((value) => (z.log ? Math.log10(value) : value));
  const present = shades.flat().filter((shade) => shade !== null);
  const [low, high] = [Math.floor(Math.min(...present)), Math.ceil(Math.max(...present))];
  const ticks = Array.from({ length: high - low + 1 }, (_, k) =>
    (high - low > 3 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${low + k}`)),
  ).flat();
  const labels = (values: readonly (number | string)[]): (number | string)[] =>
    values.map((value) => (small ? plain(String(value)) : value));
  // The types that come with nodeplotlib are of an older Plotly, without text in cells.
  const trace = {
    ...{ type: "heatmap", colorscale: "Viridis", x: labels(x.values), y: labels(y.values), z: shades },
    ...{
      text: cells((value) => cellText(value, 3)).map((row) => row.map((text) => text ?? "")),
      hovertemplate: "%{x}, %{y}: %{text}<extra></extra>",
      hoverongaps: false,
    },
    ...(small && { texttemplate: "%{text}", textfont: { size: 11, color: "black" }, colorscale: lightScale }),
    colorbar: {
      title: { text: plain(z.title), side: "right" },
      thickness: 16,
      ...(z.log && { tickvals: ticks.map(Math.log10), ticktext: ticks.map(String) }),
    },
  };
  const layout = layoutOf({ title, x, y });
  const grid = { showgrid: false, ...(small && { type: "category" as const }) };
  return {
    data: [trace as unknown as Plot],
    layout: { ...layout, xaxis: { ...layout.xaxis, ...grid }, yaxis: { ...layout.yaxis, ...grid } },
  };
}

/** Performance profiles, from `performanceProfile`. */
export function profileFigure(title: string, profiles: readonly Profile[]): Figure {
  const end = 1.5 * Math.max(2, ...profiles.flatMap(({ ratio }) => ratio));
  const figure = lineFigure({
    title,
    x: { title: "cost, as a multiple of the best on each problem", log: true, range: [1, end] },
    y: { title: "fraction of problems solved", range: [-0.02, 1.02] },
    series: profiles.map(({ solver, ratio, fraction }) => ({
      name: solver,
      x: [...ratio, end],
      y: [...fraction, fraction[fraction.length - 1]],
      mode: "lines",
    })),
  });
  return { ...figure, data: figure.data.map((trace) => ({ ...trace, line: { ...trace.line, shape: "hv" } })) };
}

export interface NetworkOptions {
  title: string;
  nodes: readonly { name: string; x: number; y: number }[];
  /** `from` and `to` count nodes from 0. A link is drawn as wide as its flow. */
  links: readonly { from: number; to: number; flow: number; label: string }[];
}

export function networkFigure({ title, nodes, links }: NetworkOptions): Figure {
  const widest = Math.max(...links.map(({ flow }) => flow)) || 1;
  const annotations = links.flatMap(({ from, to, flow, label }) => {
    const [a, b] = [nodes[from], nodes[to]];
    const arrow = {
      x: b.x,
      y: b.y,
      ax: a.x,
      ay: a.y,
      axref: "x",
      ayref: "y",
      text: "",
      standoff: 26,
      startstandoff: 26,
      arrowhead: 2,
      arrowsize: 0.7,
    };
    const used = flow > 1e-6 * widest;
    return [
      { ...arrow, arrowwidth: 1.5 + (5 * flow) / widest, arrowcolor: used ? colours[0] : "#bbb" },
      { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, text: plain(label), showarrow: false, bgcolor: "white", borderpad: 3 },
    ];
  });
  const junctions: Plot = {
    ...{
      type: "scatter",
      mode: "text+markers",
      x: nodes.map(({ x }) => x),
      y: nodes.map(({ y }) => y),
      text: nodes.map(({ name }) => plain(name)),
    },
    marker: { size: 46, color: "white", line: { color: "#222", width: 2 } },
  };
  const hidden = {
    xaxis: { visible: false },
    yaxis: { visible: false },
    showlegend: false,
    height: 400,
    margin: { l: 30, r: 30, t: 55, b: 20 },
  };
  return {
    data: [junctions],
    layout: { ...layoutOf({ title, x: { title: "" }, y: { title: "" } }), ...hidden, annotations } as Layout,
  };
}
