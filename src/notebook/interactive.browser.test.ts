import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folderWith, readCsv, root, until } from "../testing/support.js";

let browser: Browser;

beforeAll(async () => {
  const executablePath =
    process.env.LVI_CHROMIUM ??
    execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser || command -v google-chrome"])
      .toString()
      .trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
});
afterAll(() => browser?.close());

/** A page that cannot reach the network, and notes each attempt and each error. */
async function offlinePage() {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  page.setDefaultTimeout(120_000);
  const faults: string[] = [];
  await page.route(
    (url) => /^(https?|wss?):$/.test(url.protocol) && url.hostname !== "127.0.0.1",
    (route) => {
      faults.push(route.request().url());
      return route.abort();
    },
  );
  page.on("pageerror", (error) => faults.push(error.message));
  onTestFinished(() => page.close());
  return { page, faults };
}

/** Starts a server, and waits for it to print its address. */
async function serve(words: string[], env: object, address: RegExp) {
  const child = spawn(process.execPath, words, { cwd: root, env: { ...process.env, ...env } });
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  onTestFinished(async () => {
    if (child.kill()) await once(child, "exit");
  });
  await until(() => address.test(printed) || child.exitCode !== null);
  expect(printed).toMatch(address);
  const url = new URL(address.exec(printed)?.[0] as string);
  // Linux lists each listening socket's address in hexadecimal; loopback is 0100007F.
  const port = Number(url.port).toString(16).toUpperCase().padStart(4, "0");
  const sockets = ["tcp", "tcp6"].map((table) => spawnSync("cat", [`/proc/net/${table}`]).stdout.toString()).join("");
  if (process.platform === "linux")
    expect(sockets.match(new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, "g"))).toEqual(["0100007F"]);
  return url;
}

/** A copy of the notebooks beside the built library, so that the checkout's stay as they are. */
function scratchProject() {
  const folder = folderWith();
  cpSync(join(root, "notebooks"), join(folder, "notebooks"), { recursive: true });
  for (const name of ["dist", "data", "node_modules"]) symlinkSync(join(root, name), join(folder, name));
  const env = {
    LVI_RESULTS: join(folder, "results"),
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_DATA_DIR: join(folder, "jupyter-data"),
  };
  return { folder, env };
}

test("in Jupyter, changing τ and running the cells gives a new table and a new figure", async () => {
  const { folder, env } = scratchProject();
  const url = await serve(
    ["dist/notebook/lab.js", "--no-browser", `--NotebookApp.notebook_dir=${folder}`],
    { ...env, LVI_JUPYTER: "jupyter-notebook" },
    /http:\/\/127\.0\.0\.1:\d+\/\S*token=\w+/,
  );
  expect((await fetch(new URL("/api/contents", url))).status).toBe(403);
  const { page } = await offlinePage();
  await page.goto(`${url.origin}/notebooks/notebooks/07-your-own-method.ipynb${url.search}`);
  await page.locator("#kernel_indicator_icon.kernel_idle_icon").waitFor();
  const comparison = page.locator(".code_cell", { hasText: "book.sweep" });
  const figureBefore = await comparison.locator(".output img").getAttribute("src");

  await page.locator(".CodeMirror-line", { hasText: "const tau = 1;" }).click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.type("const tau = 1.7;");
  await page.getByRole("link", { name: "Cell", exact: true }).click();
  await page.locator("#run_all_cells").click();

  await comparison.locator("table", { hasText: "pu(muFactor=2, tau=1.7)" }).waitFor();
  expect(await comparison.locator(".output img").getAttribute("src")).not.toBe(figureBefore);
  expect(readFileSync(join(folder, "results/07-your-own-method/profile.svg"), "utf8")).toContain("τ = 1.7");
  if (process.env.LVI_SCREENSHOTS)
    await comparison.screenshot({ path: join(process.env.LVI_SCREENSHOTS, "jupyter.png") });
});

test("nbconvert executes a notebook on our kernel", () => {
  const { folder, env } = scratchProject();
  const words = ["nbconvert", "--to", "notebook", "--execute", "--inplace", "notebooks/09-your-own-file.ipynb"];
  execFileSync("jupyter", words, {
    cwd: folder,
    env: { ...process.env, ...env, JUPYTER_PATH: join(root, "jupyter") },
    stdio: "pipe",
  });
  expect(readCsv(join(folder, "results/09-your-own-file/variables.csv"))[2]).toEqual({ variable: "cakes", x: "12" });
});

test("with no Jupyter, the line that installs one is printed", () => {
  const { status, stderr } = spawnSync(process.execPath, [join(root, "dist/notebook/lab.js")], {
    env: { PATH: folderWith() },
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining("pip install jupyterlab")]);
});

test("a figure opens live in nodeplotlib, offline and on loopback, and survives a reload", async () => {
  const script = `import { lineFigure, showLive } from "./dist/notebook/index.js";
    console.log(await showLive(lineFigure({ title: "Live", x: { title: "x" }, y: { title: "y" }, series: [{ name: "squares", x: [1, 2, 3], y: [1, 4, 9] }] })));`;
  const url = await serve(
    ["--input-type=module", "-e", script],
    { NODEPLOTLIB_PORT: "0" },
    /http:\/\/127\.0\.0\.1:\d+\//,
  );
  const { page, faults } = await offlinePage();
  for (let visit = 0; visit < 2; visit++) {
    await page.goto(url.href);
    await page.locator(".scatterlayer .point").nth(2).waitFor();
  }
  expect(faults).toEqual([]);
  if (process.env.LVI_SCREENSHOTS) await page.screenshot({ path: join(process.env.LVI_SCREENSHOTS, "live.png") });
});

test("the report works alone and offline, with typeset maths and plots that zoom", async () => {
  const copy = join(folderWith({ "report.html": readFileSync(join(root, "results/report.html")) }), "report.html");
  const { page, faults } = await offlinePage();
  await page.goto(pathToFileURL(copy).href);
  expect(await page.locator(".katex-display").count()).toBeGreaterThan(2);
  expect(await page.locator(".katex-error").count()).toBe(0);
  expect(await page.locator("[data-figure] .main-svg:first-child").count()).toBe(
    await page.locator("[data-figure]").count(),
  );

  const figure = page.locator("[data-figure]").first();
  const range = () => figure.evaluate((holder) => [...holder.layout.xaxis.range]);
  const before = await range();
  await figure.scrollIntoViewIfNeeded();
  const { x, y } = await figure.boundingBox();
  await page.mouse.move(x + 250, y + 120);
  await page.mouse.down();
  await page.mouse.move(x + 500, y + 300, { steps: 5 });
  await page.mouse.up();
  await expect.poll(async () => (await range())[0]).toBeGreaterThan(before[0]);
  expect(faults).toEqual([]);
});

test("the core bundles for a browser, and solves there in SIMD", async () => {
  const contents = `import { harkerPang, murty, solve } from "lvi-lab";
    const problem = harkerPang({ n: 500 });
    globalThis.outcome = [problem.H.usesSimd, solve(problem).status, solve(murty({ n: 8 }), { method: "pu" }).iterations];`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    platform: "browser",
    write: false,
  });
  const { page, faults } = await offlinePage();
  await page.addScriptTag({ content: outputFiles[0].text });
  expect([await page.evaluate("outcome"), faults]).toEqual([[true, "solved", 174], []]);
});
