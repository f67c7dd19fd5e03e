export { bandFigure } from "./bands.js";
export { barFigure, boxFigure } from "./bars.js";
export type { Figure } from "./figure.js";
export { heatmapFigure } from "./heatmap.js";
export { lineFigure, type Series } from "./lines.js";
export { networkFigure } from "./network.js";
export type { FigureOptions } from "./presets.js";
export { profileFigure } from "./profile.js";
