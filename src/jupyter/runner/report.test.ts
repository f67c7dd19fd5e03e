import { JSDOM } from "jsdom";
import { expect, test } from "vitest";
import { renderReport } from "./report.js";

const shown = (data: object) => ({ output_type: "display_data", data: { "text/plain": "plain", ...data } });
const code = (...outputs: object[]) => ({ cell_type: "code", source: "", outputs });
const prose = (source: string, attachments = {}) => ({ cell_type: "markdown", source, attachments });

function sectionsOf(notebooks: Record<string, object[]>) {
  const report = renderReport(new Map(Object.entries(notebooks).map(([name, cells]) => [name, { cells }])));
  const page = JSDOM.fragment(report.slice(report.indexOf("<body>"), report.indexOf("<script>")));
  return (selector: string, attribute?: string) =>
    [...page.querySelectorAll(selector)].map((element) =>
      attribute ? element.getAttribute(attribute) : element.textContent,
    );
}

test("formulas, pictures and errors are kept", () => {
  const all = sectionsOf({
    one: [
      prose('![a](attachment:my%20shot.png) ![b](attachment:my shot.png) <img src="attachment:b.svg" width="9">', {
        "my shot.png": { "image/png": ["AAAA\n", "BBBB"] },
        "b.svg": { "image/svg+xml": "CCCC" },
      }),
      code(
        ...["$$a^2$$", "\\begin{align}b&=1\\end{align}", "$c$ and $d$"].map((tex) => shown({ "text/latex": tex })),
        shown({ "text/html": '<table><tr><td><span class="math">\\(e&#60;1\\)</span></td><td>$f$</td></tr></table>' }),
        shown({ "image/jpeg": "DDDD" }),
        { output_type: "error", ename: "RangeError", evalue: "<too far>", traceback: ["\u001b[31mline 3\u001b[0m"] },
      ),
    ],
  });
  expect(all("annotation")).toEqual(["a^2", "\\begin{align}b&=1\\end{align}", "c", "d", "e<1"]);
  const pictures = ["png;base64,AAAABBBB", "png;base64,AAAABBBB", "svg+xml;base64,CCCC", "jpeg;base64,DDDD"];
  expect(all("img", "src")).toEqual(pictures.map((picture) => `data:image/${picture}`));
  expect(all("pre.error")).toEqual(["RangeError: <too far>\nline 3"]);
});

test("numbers are kept whole, and links lead to the explorer and to notebooks in other folders", () => {
  const all = sectionsOf({
    "mine/a b": [prose("To 1e-6, or -0.5, in x-1 steps. See [this](../top.ipynb).\n\n|e|\n|-|\n|2.5e-7|")],
    top: [prose("[that](mine/a%20b.ipynb)")],
  });
  expect(all(".whole")).toEqual(["1e-6", "-0.5", "e", "2.5e-7"]);
  const [a, top] = all("section", "id").map((id) => `#${id}`);
  expect(all("a", "href")).toEqual(["explorer.html", a, top, top, a]);
});

test("nothing that could run is left of a notebook's HTML, and computed prose stays text", () => {
  const html =
    '<b onclick="go()">kept</b><script>go()</script><iframe></iframe><a href="javascript:go()">x</a><p data-figure="1"></p></section><style>p{}</style>';
  const all = sectionsOf({
    one: [
      prose(`${html}\n\n[y](javascript:go())`),
      code(shown({ "text/html": html }), shown({ "text/markdown": "<b>text</b>" })),
    ],
  });
  expect(all("script, iframe, style, [onclick], [data-figure], section [href]")).toEqual([]);
  expect(all("section b")).toEqual(["kept", "kept"]);
});
