import "./require-dependencies.js";

export { showLive } from "../figures/adapters/nodeplotlib.js";
export * from "../figures/index.js";
export { frame } from "./danfo.js";
export { Workbook } from "./workbook.js";
