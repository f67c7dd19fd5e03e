import { InputError, show } from "../input.js";
import { type Failure, withFailures } from "./failures.js";
import { type Attributes, type Draft, type Figure, plain } from "./figure.js";
import { type AxisOptions, extentOn, type Frame, layoutOf, legendOf, placeOn } from "./layout.js";
import { type Look, looksOf, type Styled, strokeOf } from "./looks.js";

export interface Series extends Styled {
  x: ArrayLike<number>;
  /** Infinity, which is what `summarize` makes of failed runs, is marked as failed. */
  y: ArrayLike<number>;
  mode?: "lines" | "markers" | "lines+markers";
  /** How the run behind the curve ended, or the run behind each point. Any but "solved" is marked as failed. */
  status?: string | readonly string[];
}

/** A series, with what only our own figures set. */
export interface Curve extends Series {
  /** Drawn as a staircase. */
  steps?: boolean;
  /** For each point that stands for several runs, some of which failed, how many: "2/5". */
  failedCounts?: readonly (string | undefined)[];
}

/** A longer curve has only a few of its points marked. */
const ALL_MARKED_UP_TO = 30;
const FEW_MARKERS = 6;

/** The series, checked, and without whatever else their objects hold. */
export function readSeries(series: readonly Series[]): Series[] {
  if (!Array.isArray(series)) throw new InputError(`series must be an array of { name, x, y }, not ${show(series)}.`);
  return series.map(({ name, x, y, status, mode, method, style, dashed }) => {
    if (typeof x?.length !== "number" || typeof y?.length !== "number") {
      throw new InputError(`Series ${show(name)} needs arrays x and y, not ${show(x)} and ${show(y)}.`);
    }
    if (Array.isArray(status) && status.length !== y.length) {
      throw new InputError(`Series ${show(name)} has ${y.length} points but ${status.length} statuses.`);
    }
    return { name: String(name ?? ""), x, y, status, mode, method, style, dashed };
  });
}

/** A few points evenly spaced along the axis. `phase`, from 0 to 1, keeps those of different curves apart. */
function spacedPoints(x: number[], y: number[], axis: AxisOptions, phase: number, steps: boolean): number[][] {
  const [low, high] = extentOn(
    axis,
    x.filter((_, k) => Number.isFinite(y[k])),
  );
  const places = x.map((value) => placeOn(axis, value));
  return Array.from({ length: FEW_MARKERS }, (_, k) => {
    const target = low + ((high - low) * (k + phase)) / FEW_MARKERS;
    if (steps) return [axis.log ? 10 ** target : target, y[places.findLastIndex((place) => place <= target)]];
    const gap = (index: number): number => (Number.isFinite(y[index]) ? Math.abs(places[index] - target) : Infinity);
    const nearest = places.reduce((best, _, index) => (gap(index) < gap(best) ? index : best), 0);
    return [x[nearest], y[nearest]];
  });
}

/** The curve itself, and what is drawn over it. */
function tracesOf(curve: Curve, look: Look, group: string, axis: AxisOptions, phase: number): Attributes[] {
  const { status, steps = false } = curve;
  const x = Array.from(curve.x);
  const y = Array.from(curve.y, (value, k) => (failedAt(curve, k) ? Number.NaN : value));
  const ending = typeof status === "string" && status !== "solved" ? status : undefined;
  const { line, marker } = strokeOf(look);
  const shared = {
    type: "scatter",
    name: plain(ending ? `${curve.name} (✕ ${ending})` : curve.name),
    legendgroup: group,
  };
  const fewMarkers = !curve.mode && (steps || x.length > ALL_MARKED_UP_TO);
  const mode = curve.mode ?? (fewMarkers ? "lines" : "lines+markers");
  const traces: Attributes[] = [
    { ...shared, x, y, mode, line: { ...line, ...(steps && { shape: "hv" }) }, marker, showlegend: !fewMarkers },
  ];
  if (fewMarkers) {
    // With a gap after each point no line is drawn, yet the legend shows both the dash and the marker.
    const points = spacedPoints(x, y, axis, phase, steps);
    const [xs, ys] = [0, 1].map((part) => points.flatMap((point) => [point[part], null]));
    traces.push({ ...shared, x: xs, y: ys, mode: "lines+markers", line, marker, hoverinfo: "skip" });
  }
  const last = y.findLastIndex(Number.isFinite);
  if (ending && last >= 0) {
    const cross = { symbol: "x", size: 13, color: look.colour, line: { color: "white", width: 1 } };
    traces.push({ ...shared, x: [x[last]], y: [y[last]], mode: "markers", marker: cross, showlegend: false });
  }
  return traces;
}

function failedAt({ y, status }: Curve, index: number): boolean {
  return y[index] === Infinity || (Array.isArray(status) && status[index] !== "solved");
}

export function drawCurves(frame: Frame, curves: readonly Curve[], looks: readonly Look[] = looksOf(curves)): Draft {
  const traces = curves.map((curve, k) =>
    tracesOf(curve, looks[k], `${k}`, frame.x, (k + 0.5) / curves.length).map((trace) => ({ ...trace, legendrank: k })),
  );
  const main: Attributes[] = traces.map(([first]) => first);
  const failures = curves.flatMap((curve, k) =>
    Array.from(curve.x).flatMap((x, index): Failure[] => {
      const count = curve.failedCounts?.[index];
      return count || failedAt(curve, index) ? [{ x, look: looks[k], group: `${k}`, count }] : [];
    }),
  );
  const [xs, ys] = [main.flatMap(({ x }) => x), main.flatMap(({ y }) => y)];
  const layout = { ...layoutOf(frame, xs, ys), ...legendOf(curves.length) };
  // Trace k is series k, for those who edit the figure.
  return withFailures({ data: [...main, ...traces.flatMap((own) => own.slice(1))], layout }, failures);
}

/** Curves or points on shared axes. `square` gives both axes the same scale, for a picture of the plane. */
export function lineFigure(options: Frame & { series: readonly Series[]; square?: boolean }): Figure {
  const figure = drawCurves(options, readSeries(options.series));
  if (options.square) figure.layout.yaxis.scaleanchor = "x";
  return figure;
}
