import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const plotlyScript: string = require.resolve("plotly.js-dist-min");
export const katexStyles: string = require.resolve("katex/dist/katex.min.css");
export const codeStyles: string = require.resolve("highlight.js/styles/github.min.css");

/** The one font that figures are measured and drawn in, so that they are the same on every machine. */
export const fontName: string = "DejaVu Sans";
export const fontFile: string = require.resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
