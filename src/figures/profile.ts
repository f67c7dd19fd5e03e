import type { Profile } from "../experiments/analysis.js";
import type { Figure } from "./figure.js";
import type { Frame } from "./layout.js";
import { drawCurves } from "./lines.js";

/** Performance profiles, from `performanceProfile`. */
export function profileFigure(title: string, profiles: readonly Profile[]): Figure {
  const end = 1.5 * Math.max(2, ...profiles.flatMap(({ ratio }) => ratio));
  const frame: Frame = {
    title,
    x: { title: "cost, as a multiple of the best on each problem", log: true, range: [1, end] },
    y: { title: "fraction of problems solved", range: [-0.02, 1.02] },
  };
  const curves = profiles.map(({ solver, ratio, fraction }) => ({
    name: solver,
    x: [...ratio, end],
    y: [...fraction, fraction[fraction.length - 1]],
    steps: true,
  }));
  return drawCurves(frame, curves);
}
