import type { Layout, Plot } from "nodeplotlib";
import { InputError, show } from "../input.js";

/** One Plotly specification, which is shown inline, saved, put in the report and opened live. */
export interface Figure {
  data: Plot[];
  layout: Layout;
}

export const plotlyMediaType: string = "application/vnd.plotly.v1+json";

/** A trace or a part of a layout. The types that come with nodeplotlib are of an older Plotly, and lack much. */
// biome-ignore lint/suspicious/noExplicitAny: Plotly's attributes nest freely
export type Attributes = Record<string, any>;

/** A figure as it is put together. */
export interface Draft {
  data: Attributes[];
  layout: Attributes;
}

/**
 * Plotly reads a label as a little HTML. It also keys plain objects by labels, and so loses one such as "constructor",
 * unless that is spelt with an entity.
 */
export function plain(text: string): string {
  if (Object.hasOwn(Object.prototype, text)) return `&#${text.charCodeAt(0)};${text.slice(1)}`;
  return String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function modernised(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (Array.isArray(value)) return value.map(modernised);
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;
  const { title, titlefont, titleside, ...rest } = value as Attributes;
  const copy = Object.fromEntries(
    Object.entries(rest).map(([key, part]) => [key, key === "customdata" || key === "meta" ? part : modernised(part)]),
  );
  if (title === undefined || title === null) return copy;
  const given = typeof title === "object" ? (modernised(title) as Attributes) : { text: String(title) };
  return { ...copy, title: { ...(titlefont && { font: titlefont }), ...(titleside && { side: titleside }), ...given } };
}

/**
 * A copy that survives JSON and Plotly 3, which would drop in silence a typed array, and the `title: "text"` and
 * `titlefont` of earlier versions.
 */
export function readFigure(figure: Figure): Draft {
  if (!Array.isArray(figure?.data) || !figure.data.every((trace) => typeof trace === "object" && trace !== null)) {
    throw new InputError(`A figure is { data, layout }, with an array of Plotly traces as data, not ${show(figure)}.`);
  }
  return modernised({ data: figure.data, layout: figure.layout ?? {} }) as Draft;
}
