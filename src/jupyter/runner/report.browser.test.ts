import { expect, test } from "vitest";
import { plotlyMediaType } from "../../figures/figure.js";
import { lineFigure } from "../../figures/index.js";
import { addressOfPage, phone, visit } from "../../testing/pages.js";
import { renderReport } from "./report.js";

const reportOf = (...bundles: object[]) => {
  const outputs = bundles.map((data) => ({ output_type: "display_data", data }));
  return addressOfPage(renderReport(new Map([["one", { cells: [{ cell_type: "code", source: "", outputs }] }]])));
};

test("figures fit a phone with their titles and legends, and follow a change of width", async () => {
  const series = Array.from({ length: 12 }, (_, k) => ({ name: `a-long-method-name-${k}`, x: [1, 2], y: [1, k] }));
  const figures = [
    lineFigure({
      title: "A title <that> is too long for one line of a phone",
      x: { title: "x" },
      y: { title: "y" },
      series,
    }),
    { data: [{ x: [1], y: [1] }], layout: { title: "By hand", xaxis: { title: "across" } } },
  ];
  const page = await visit(reportOf(...figures.map((figure) => ({ [plotlyMediaType]: figure }))), phone);
  const rightEdges = (selector: string) =>
    page.locator(selector).evaluateAll((all) => all.map((element) => element.getBoundingClientRect().right));
  expect(await page.locator("figcaption").allTextContents()).toEqual([
    "A title <that> is too long for one line of a phone",
    "By hand",
  ]);
  expect(await page.locator(".xtitle").allTextContents()).toEqual(["x", "across"]);
  expect(await rightEdges(".traces > text")).toHaveLength(12);
  expect(Math.max(...(await rightEdges(".main-svg, .traces > text")))).toBeLessThan(phone.width);
  await page.setViewportSize({ width: 1200, height: 900 });
  await page.locator(".gtitle", { hasText: "By hand" }).waitFor();
});

test("no script of an output runs, nor would one that got past the sanitiser", async () => {
  const script = "document.title = 'ran'";
  const page = await visit(
    reportOf(
      { "text/html": `<img src="x" onerror="${script}"><script>${script}</script><svg onload="${script}"></svg>` },
      { "image/svg+xml": `<svg xmlns="http://www.w3.org/2000/svg" onload="${script}"/>` },
      { [plotlyMediaType]: { data: [{ y: [1] }], layout: { title: `<img src=x onerror="${script}">` } } },
    ),
    phone,
  );
  await page.evaluate(
    (textContent) => document.body.append(Object.assign(document.createElement("script"), { textContent })),
    script,
  );
  expect(await page.title()).toBe("lvi-lab report");
});
