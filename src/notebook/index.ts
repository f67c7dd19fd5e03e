export { frame } from "./adapters/danfo.js";
export { showLive } from "./adapters/nodeplotlib.js";
export { type Figure, heatmapFigure, lineFigure, networkFigure, profileFigure, type Series } from "./figures.js";
export { Workbook } from "./workbook.js";
