import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { visit } from "../../testing/pages.js";
import { folderWith, serve } from "../../testing/support.js";

/** Shows three figures, of which the last has the first one's title. */
async function showThree(env: object) {
  const script = `import { showLive } from "./dist/figures/adapters/nodeplotlib.js";
    const show = (title, y) => showLive({ data: [{ y }], layout: { title } });
    await Promise.all([show("First", [1]), show("Second", [1, 2])]);
    console.log(await show("First", [1, 2, 3]));`;
  const { url } = await serve(["--input-type=module", "-e", script], { env }, /http:\/\/127\.0\.0\.1:\d+\//);
  return url.href;
}

test("with no browser to open, several figures show once each, in every tab", async () => {
  const address = await showThree({ PATH: folderWith() });
  for (const page of [await visit(address), await visit(address)]) {
    await page.locator(".scatterlayer .point").nth(4).waitFor();
    expect(await page.locator(".gtitle").allTextContents()).toEqual(["First", "Second"]);
  }
});

test("a port that is taken gives way to a free one", async () => {
  const other = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void other.close());
  await once(other, "listening");
  const address = await showThree({ NODEPLOTLIB_PORT: String((other.address() as AddressInfo).port) });
  expect(await (await fetch(address)).text()).toContain("plotly.js");
});
