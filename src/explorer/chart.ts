import type { Look } from "../figures/looks.js";
import { line, marker, pathThrough, svg } from "./svg.js";

export interface Plotted {
  readonly look: Look;
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** Which points are marked. */
  readonly marked: "all" | "last" | "none";
  /** The points that are failed runs, and are crossed. */
  readonly failed?: readonly boolean[];
}

export interface Axis {
  readonly title: string;
  readonly log: boolean;
  /** Values that the axis holds whatever is drawn, which keeps it still while a slider moves. */
  readonly holds: readonly number[];
  readonly ticks?: readonly number[];
}

interface Scale {
  at(value: number): number;
  readonly ticks: readonly { value: number; label: (string | Node)[] }[];
}

const margin = { left: 54, right: 24, top: 12, bottom: 42 };

function powerLabel(exponent: number): (string | Node)[] {
  if (exponent >= 0 && exponent <= 3) return [String(10 ** exponent)];
  return ["10", svg("tspan", { dy: -5, "font-size": "75%" }, String(exponent).replace("-", "−"))];
}

/** A scale from one pixel to another, which ends at round numbers. */
function scaleOf({ log, holds, ticks }: Axis, values: readonly number[], from: number, to: number): Scale {
  const place = (value: number): number => (log ? Math.log10(value) : value);
  const places = [...holds, ...values].map(place).filter(Number.isFinite);
  const [least, most] = [Math.min(...places), Math.max(...places)];
  const rough = (most - least) / Math.max(2, Math.abs(to - from) / (log ? 42 : 80));
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = log ? Math.ceil(rough) : unit * ([1, 2, 5].find((digit) => digit * unit >= rough) ?? 10);
  const grain = log ? 1 : step;
  const [low, high] = ticks
    ? [least - 0.08, most + 0.08]
    : [Math.floor(least / grain) * grain, Math.ceil(most / grain) * grain];
  const first = Math.ceil(low / step);
  const round = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
  return {
    at: (value: number): number => from + ((to - from) * (place(value) - low)) / (high - low),
    ticks:
      ticks?.map((value) => ({ value, label: [String(value)] })) ??
      round.map((at) => (log ? { value: 10 ** at, label: powerLabel(at) } : { value: at, label: [String(at)] })),
  };
}

/** Draws curves to fill the holder, with a labelled level line if asked. Plotly would take longer than the solver. */
export function drawChart(
  holder: HTMLElement,
  axes: { x: Axis; y: Axis; level?: { value: number; label: string } },
  series: readonly Plotted[],
): void {
  const { clientWidth: width, clientHeight: height } = holder;
  if (width <= margin.left + margin.right) return;
  const [left, right, top, bottom] = [margin.left, width - margin.right, margin.top, height - margin.bottom];
  const x = scaleOf(
    axes.x,
    series.flatMap((one) => one.x),
    left,
    right,
  );
  // A residual of exactly 0, or of rounding's size, is drawn at the foot of the axis.
  const floor = Math.min(...axes.y.holds);
  const heights = series.map((one) => one.y.map((value) => Math.max(value, floor)));
  const y = scaleOf(axes.y, heights.flat(), bottom, top);
  const text = (at: number, level: number, anchor: string, ...label: (string | Node)[]): SVGElement =>
    svg("text", { x: at, y: level, "text-anchor": anchor }, ...label);
  const grid = [
    ...x.ticks.map(({ value }) => `M${x.at(value)},${top}V${bottom}`),
    ...y.ticks.map(({ value }) => `M${left},${y.at(value)}H${right}`),
  ];
  const curves = series.flatMap(({ look, marked, failed, x: along }, k) => {
    const points = along.map((value, index) => [x.at(value), y.at(heights[k][index])]);
    const marks = points.flatMap((point, index) => {
      if (!point.every(Number.isFinite)) return [];
      // Crosses at the limit would hide each other.
      if (failed?.[index])
        return [marker({ ...look, marker: "x" }, [point[0], point[1] - (marked === "all" ? 9 * (k % 2) : 0)])];
      return marked === "all" || (marked === "last" && index === points.length - 1) ? [marker(look, point)] : [];
    });
    const joined = points.map((point, index) => (marked === "all" && failed?.[index] ? [Number.NaN] : point));
    return [line(look, pathThrough(joined)), ...marks];
  });
  const { level } = axes;
  holder.replaceChildren(
    svg(
      "svg",
      { width, height, "aria-hidden": true },
      svg("path", { class: "grid", d: grid.join("") }),
      svg("rect", { class: "frame", x: left, y: top, width: right - left, height: bottom - top }),
      ...x.ticks.map(({ value, label }) => text(x.at(value), bottom + 18, "middle", ...label)),
      ...y.ticks.map(({ value, label }) => text(left - 6, y.at(value) + 4, "end", ...label)),
      text((left + right) / 2, height - 5, "middle", axes.x.title),
      svg("g", { transform: "rotate(-90)" }, text(-(top + bottom) / 2, 12, "middle", axes.y.title)),
      level && svg("path", { class: "level", d: `M${left},${y.at(level.value)}H${right}` }),
      level && text(left + 6, y.at(level.value) - 5, "start", level.label),
      ...curves,
    ),
  );
}
