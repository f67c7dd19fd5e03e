import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
// The built files, since the installed package has no others to bundle.
import { renderExplorer } from "../../dist/explorer/render.js";
import { fathi, harkerPang, murty, murtyLcp, obstacle, pu, randomGame, solve, traffic } from "../index.js";
import { addressOfPage, phone, visit } from "../testing/pages.js";

let html: string;
beforeAll(async () => {
  html = await renderExplorer();
});
const open = (hash = "", size?: typeof phone) => visit(addressOfPage(html) + hash, size);

/** The iterations and products of each measured run, once all have ended. */
async function counts(page: Page) {
  await page.locator("#race[aria-busy=false]").waitFor();
  return (await page.locator("#counts [data-cost]").allTextContents()).map((text) => Number(text.replaceAll(",", "")));
}

function inNode(problem, methods, start = "zeros") {
  return methods.flatMap((method) => {
    const { iterations, products } = solve(problem, { method, start, tolerance: 1e-6 });
    return [iterations, products];
  });
}

const published = (page: Page) => page.locator("#counts .published td:nth-child(2)").allTextContents();
const goTo = (page: Page, hash: string) =>
  page.evaluate(
    (to) =>
      new Promise((resolve) => {
        addEventListener("hashchange", () => resolve(0), { once: true });
        location.hash = to;
      }),
    hash,
  );

test("its counts are Node's on every family, with the published ones only where the paper has them", async () => {
  const page = await open();
  expect(await counts(page)).toEqual(inNode(murty({ n: 128 }), [pu(), "han-lo"]));
  expect(await published(page)).toEqual(["377", "1,969"]);
  for (const [hash, problem] of [
    ["n=24", murty({ n: 24 })],
    ["family=murty-lcp&n=8", murtyLcp({ n: 8 })],
    ["family=fathi&n=4", fathi({ n: 4 })],
    ["family=harker-pang&n=64", harkerPang({ n: 64 })],
    ["family=traffic&n=24", traffic({ grid: 4 })],
    ["family=obstacle&n=64", obstacle({ grid: 8 })],
    ["family=game&n=8", randomGame({ n: 4 })],
  ] as const) {
    await goTo(page, `${hash}&muFactor=2&tau=1.5&start=ones&rival=golden-ratio`);
    expect(await counts(page), hash).toEqual(inNode(problem, [pu({ muFactor: 2, tau: 1.5 }), "golden-ratio"], "ones"));
    expect(await published(page)).toEqual([]);
  }
});

test("the keyboard works every control, and the address keeps what it set", async () => {
  const page = await open();
  const reached: string[] = [];
  const controls = await page.locator("a, input, select, button, summary, #handle").count();
  const keys = { n: "ArrowLeft", muFactor: "ArrowLeft", tau: "ArrowRight", handle: "ArrowDown", next: "Enter" };
  while (reached.at(-1) !== "stage") {
    await page.keyboard.press("Tab");
    reached.push(await page.evaluate(() => document.activeElement.id));
    if (keys[reached.at(-1)]) await page.keyboard.press(keys[reached.at(-1)]);
    expect(reached.length).toBeLessThan(50);
  }
  expect(reached.length).toBeGreaterThanOrEqual(controls);
  await page.waitForURL(/#n=96&muFactor=25&tau=1.01&x2=1.55&stage=3$/);
  await page.reload();
  expect(await counts(page)).toEqual(inNode(murty({ n: 96 }), [pu({ muFactor: 25, tau: 1.01 }), "han-lo"]));
  expect(await page.locator("#account").textContent()).toMatch(/Iterate 1.*comes next/);
});

test("a number out of range is marked and not used, in a box or in the address", async () => {
  const page = await open("#n=8&rival=none&tau=<b>9</b>");
  expect(await page.locator("#ignored").textContent()).toContain("tau=<b>9</b>");
  const box = page.locator("input[type=number][name=tau]");
  await box.fill("2.5");
  expect([await box.getAttribute("aria-invalid"), (await counts(page))[0]]).toEqual(["true", 174]);
  await box.blur();
  expect(await box.inputValue()).toBe("1");
});

test("a run that fails shows no ordinary count", async () => {
  const page = await open("#family=fathi&n=16&muFactor=300&rival=none");
  expect(await counts(page)).toEqual([]);
  expect(await page.locator("#counts .failed").first().textContent()).toMatch(/^✕/);
});

test("at N = 2000 the page answers while a long run goes on, and gives that run up when asked", async () => {
  const page = await open("#family=fathi&n=2000");
  await page.locator("#counts .pending", { hasText: /\d/ }).first().waitFor();
  await page.getByRole("button", { name: "Next" }).click();
  expect(await page.locator("#account").textContent()).toContain("Iterate 1");
  expect(await page.locator("#race").getAttribute("aria-busy")).toBe("true");
  await goTo(page, "n=2000&rival=he-zhou");
  expect(await counts(page)).toEqual(inNode(murty({ n: 2000 }), [pu(), "he-zhou"]));
  expect(await published(page)).toEqual(["963"]);
});

test("on a phone nothing runs off the side, and the start can be dragged", async () => {
  const page = await open("#rival=he-zhou", phone);
  await page.locator("#sizes[aria-busy=false]").waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(phone.width);
  await page.locator("#plane-picture").scrollIntoViewIfNeeded();
  const [picture, ring] = [
    await page.locator("#plane-picture").boundingBox(),
    await page.locator(".ring").boundingBox(),
  ];
  const finger = await page.context().newCDPSession(page);
  await finger.send("Emulation.setTouchEmulationEnabled", { enabled: true });
  const touch = (type, ...touchPoints) => finger.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", { x: ring.x + ring.width / 2, y: ring.y + ring.height / 2 });
  await touch("touchMove", { x: picture.x + picture.width / 2, y: picture.y + picture.height - 2 });
  await touch("touchEnd");
  // The finger ends below K, so the start stays on its edge.
  await page.waitForURL(/x1=1&x2=0$/);
});
