import { buffer } from "node:stream/consumers";
import PdfDocument from "pdfkit";
import drawSvg from "svg-to-pdfkit";
import { fontFiles } from "./assets.js";

/** Paths that enclose nothing. SVG fills them to no effect, where a PDF viewer would draw a black hairline. */
const straightStrokes = / d="(?:[Mm][-\d.,]+[LHVlhv][-\d.,]+)+"/g;

function warnOfMissingLetters(document: PDFKit.PDFDocument, svg: string): void {
  const { font } = (document as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } })._font;
  const letters = new Set(svg.replace(/<[^>]*>|\s/g, ""));
  const missing = [...letters].filter((letter) => !font.hasGlyphForCodePoint(letter.codePointAt(0) as number));
  if (missing.length > 0)
    console.warn(`The saved figure has a box for each letter that its font lacks: ${missing.join("")}`);
}

/** A one-page vector PDF of the given size in points, with the letters that it uses embedded. */
export function toPdf(svg: string, width: number, height: number): Promise<Buffer> {
  // With a fixed date, the same figure is always the same bytes.
  const info = { Creator: "lvi-lab", CreationDate: new Date(0) };
  const document = new PdfDocument({ size: [width, height], margin: 0, font: fontFiles[0], info, pdfVersion: "1.4" });
  warnOfMissingLetters(document, svg);
  // Plotly shortens an arrow by a dash of length 0, which PDF allows and PDFKit refuses.
  document.dash = (lengths: number | number[], { phase = 0 }: { phase?: number } = {}): typeof document => {
    const pattern = [lengths].flat().some((length) => length > 0) ? [lengths].flat() : [];
    return document.addContent(`[${pattern.map((length) => length.toFixed(3)).join(" ")}] ${phase.toFixed(3)} d`);
  };
  const scalable = svg.replace(/ width="[^"]*" height="[^"]*"/, "").replace(straightStrokes, '$& fill="none"');
  drawSvg(document, scalable, 0, 0, {
    ...{ width, height, assumePt: true },
    fontCallback: (_family: string, bold: boolean, italic: boolean): string =>
      fontFiles[Number(bold) + 2 * Number(italic)],
  });
  document.end();
  return buffer(document);
}
