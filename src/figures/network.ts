import { type Attributes, type Figure, plain } from "./figure.js";
import { layoutOf } from "./layout.js";
import { colours } from "./looks.js";

export interface NetworkOptions {
  title: string;
  nodes: readonly { name: string; x: number; y: number }[];
  /** `from` and `to` count nodes from 0. A link is drawn as wide as its flow. */
  links: readonly { from: number; to: number; flow: number; label: string }[];
}

export function networkFigure({ title, nodes, links }: NetworkOptions): Figure {
  const widest = Math.max(...links.map(({ flow }) => flow)) || 1;
  const annotations = links.flatMap(({ from, to, flow, label }): Attributes[] => {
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
  const junctions: Attributes = {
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
    layout: { ...layoutOf({ title, x: { title: "" }, y: { title: "" } }), ...hidden, annotations },
  };
}
