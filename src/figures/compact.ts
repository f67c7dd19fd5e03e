import type { Attributes, Draft } from "./figure.js";
import { fontSize, tickFont } from "./layout.js";
import { textWidth, withLegendGrid } from "./legend-grid.js";

function widest(texts: readonly unknown[], size: number): number {
  const lines = texts.flatMap((text) => String(text).split("<br>"));
  return lines.reduce((most, line) => Math.max(most, textWidth(line, size)), 0);
}

function resized(font: Attributes | undefined, size: number): Attributes {
  return { ...font, size };
}

/** An axis or a colour bar with its title and labels in the size of all other text. */
function withText(part: Attributes, size: number): Attributes {
  const title = part.title && { ...part.title, font: resized(part.title.font, size) };
  return { ...part, title, tickfont: { ...part.tickfont, ...tickFont(part, size) } };
}

/** Cells keep their numbers if those fit, and then need no colour bar. Marks of failure are short, and always stay. */
function compactHeatmap(trace: Attributes, room: number, size: number): Attributes {
  const colorbar = { ...withText(trace.colorbar ?? {}, size), thickness: 10, xpad: 4, ypad: 0 };
  if (trace.texttemplate !== "%{text}" || !Array.isArray(trace.text?.[0])) return { ...trace, colorbar };
  if (widest(trace.text.flat(), size) + 2 <= room / trace.text[0].length) return { ...trace, showscale: false };
  const text = trace.text.map((row: unknown[]) => row.map((cell) => String(cell).replace(/[^*✕–]/g, "")));
  const hovertemplate = trace.hovertemplate?.replace("%{text}", "%{customdata}");
  return { ...trace, colorbar, text, customdata: trace.text, hovertemplate };
}

/** Names along x stay level if they fit, on two lines if need be, and otherwise stand upright. */
function fitNames(
  axis: Attributes,
  names: readonly string[],
  room: number,
  size: number,
): { axis: Attributes; height: number } {
  const fit = (texts: readonly string[]): boolean =>
    texts.every(
      (text, k) => k === 0 || (widest([text], size) + widest([texts[k - 1]], size)) / 2 + 2 <= room / texts.length,
    );
  if (fit(names)) return { axis: names.length > 0 ? { tickangle: 0, ...axis } : axis, height: 0 };
  const broken = names.map((name) => name.replace(/(?<=\w-)(?=\w)| /, "<br>"));
  if (axis.ticktext && fit(broken)) return { axis: { ...axis, ticktext: broken, tickangle: 0 }, height: size };
  return { axis: { ...axis, tickangle: -90 }, height: widest(names, size) - size };
}

/**
 * A figure laid out again for a narrow place, such as a journal's column or a phone: no title, thin margins, all text
 * in one size, and the legend below. Unless told its height, it grows with its legend, so that most of it is plot.
 */
export function compact(figure: Draft, width: number, size: number = fontSize, height?: number): Draft {
  const { title: _, ...layout } = figure.layout;
  const grid = figure.data.find(({ type }) => type === "heatmap");
  const names = (labels: unknown): string[] => (Array.isArray(labels) && typeof labels[0] === "string" ? labels : []);
  const rows = names(grid?.y);
  const room = width - Math.max(25, widest(rows, size)) - (layout.yaxis?.title?.text ? 35 : 15);

  for (const key of new Set(["xaxis", "yaxis", ...Object.keys(layout).filter((key) => /^[xy]axis\d+$/.test(key))])) {
    const axis = withText(layout[key] ?? {}, size);
    layout[key] = { ...axis, title: axis.title && { ...axis.title, standoff: 5 }, automargin: true, ticklen: 3 };
  }
  const data = figure.data.map((given) => {
    const trace = given.textfont ? { ...given, textfont: resized(given.textfont, size) } : given;
    if (trace.type !== "heatmap" && trace.colorbar) return { ...trace, colorbar: withText(trace.colorbar, size) };
    return trace.type === "heatmap" ? compactHeatmap(trace, room, size) : trace;
  });
  const hasBar = data.some(({ type, showscale }) => type === "heatmap" && showscale !== false);
  const along = fitNames(layout.xaxis, names(grid?.x ?? layout.xaxis.ticktext), room - (hasBar ? 6 * size : 0), size);
  const withFont = (part: Attributes): Attributes => ({ ...part, font: resized(part?.font, size) });
  const small = {
    ...{ ...withFont(layout), width, margin: { l: 8, r: 10, t: 8, b: 8 }, xaxis: along.axis },
    legend: withFont(layout.legend),
    ...(layout.annotations && { annotations: layout.annotations.map(withFont) }),
  };
  return withLegendGrid({ data, layout: small }, (legend) => {
    const around = 45 + legend;
    const plot = Math.max(Math.min(0.66 * width, 330), 2.2 * around, 1.4 * size * rows.length);
    return height ?? Math.round(plot + around + along.height);
  });
}
