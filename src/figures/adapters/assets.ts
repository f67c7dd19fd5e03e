import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

export const plotlyScript: string = require.resolve("plotly.js-dist-min");
export const katexStyles: string = require.resolve("katex/dist/katex.min.css");
export const codeStyles: string = require.resolve("highlight.js/styles/github.min.css");

/** The faces of the figures' font: regular, bold, italic, and bold italic. */
export const fontFiles: readonly string[] = ["", "-Bold", "-Oblique", "-BoldOblique"].map((face) =>
  require.resolve(`dejavu-fonts-ttf/ttf/DejaVuSans${face}.ttf`),
);
