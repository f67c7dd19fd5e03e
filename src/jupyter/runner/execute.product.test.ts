import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  cli,
  folderWith,
  isRunning as isAlive,
  lvi,
  notebookOf,
  onWindows,
  projectWith,
  readCsv,
  readJson,
  root,
  until,
} from "../../testing/support.js";
import { joined, type Notebook, readNotebook } from "./document.js";
import { executeNotebook } from "./execute.js";
import { KernelClient } from "./kernel-client.js";
import { renderReport } from "./report.js";

const dist = JSON.stringify(join(root, "dist")).slice(0, -1);
const opening = `import { murty, solve } from ${dist}"; import { frame, lineFigure, Workbook } from ${dist}/notebook";
  import { writeFileSync } from "node:fs"; writeFileSync("pid", String(process.pid)); const book = new Workbook("trial"); const n = 8;`;

const isRunning = (folder: string) => isAlive(Number(readFileSync(join(folder, "pid"), "utf8")));

test("a notebook runs on the real kernel, and its tables and figures are shown, saved and reported", async () => {
  const folder = folderWith({
    "trial.ipynb": notebookOf(
      opening,
      `const { iterations, history } = solve(murty({ n }), { method: "pu", history: true });
       book.table("counts", frame([{ name: "<i>a, b</i>", iterations, tiny: 1.2345678901234e-20 }]));
       await book.figure("curve", lineFigure({ title: "<b>x</b>", x: { title: "k" }, y: { title: "e", log: true }, series: [{ name: "</script>", x: history.iteration, y: history.residual }] }));`,
      "for (let k = 0; k < 2000; k++) console.log(k);",
    ),
  });
  await executeNotebook(join(folder, "trial.ipynb"), { results: join(folder, "results") });
  const saved = join(folder, "results/trial");
  expect(readCsv(join(saved, "counts.csv"))).toEqual([
    { name: "<i>a, b</i>", iterations: "174", tiny: "1.2345678901234e-20" },
  ]);
  expect(readFileSync(join(saved, "curve.svg"), "utf8")).toMatch(/class="js-line"/);
  expect(readFileSync(join(saved, "curve.png")).readUInt32BE(16)).toBe(2280);
  const notebook = readNotebook(join(folder, "trial.ipynb"));
  expect(notebook.cells[1].outputs?.map(({ data }) => Object.keys(data ?? {})[0])).toEqual([
    "text/html",
    "application/vnd.plotly.v1+json",
  ]);
  expect(joined(notebook.cells[2].outputs?.[0].text).split("\n")).toHaveLength(2001);
  const [body] = renderReport(new Map([["trial", notebook]])).split("<script>");
  expect(body).toContain("data-figure=");
  expect(body).not.toMatch(/<i>a|<b>x|<\/script>/);
  expect(isRunning(folder)).toBe(false);
});

function start(folder: string) {
  const child = spawn(process.execPath, [cli, "run", join(folder, "trial.ipynb")], {
    env: { ...process.env, LVI_RESULTS: join(folder, "results") },
  });
  const chunks: Buffer[] = [];
  child.stderr.on("data", (chunk) => chunks.push(chunk));
  return { child, ended: once(child, "close").then(([code]) => ({ code, stderr: Buffer.concat(chunks).toString() })) };
}

test.each([
  ['throw new Error("no luck");', /Error: no luck/],
  ["process.exit(3);", /The kernel ended with exit code 3/],
])("the cell %s fails the run, and leaves results whole and no kernel", async (source, message) => {
  const text = notebookOf(opening, 'book.table("counts", [{ a: 1 }]);', source);
  const folder = folderWith({ "trial.ipynb": text, "results/trial/counts.csv": "earlier" });
  const { code, stderr } = await start(folder).ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/trial.ipynb, cell 3 /);
  expect(stderr).toMatch(message);
  expect(readdirSync(join(folder, "results"))).toEqual(["trial"]);
  expect(["results/trial/counts.csv", "trial.ipynb"].map((file) => readFileSync(join(folder, file), "utf8"))).toEqual([
    "earlier",
    text,
  ]);
  expect(isRunning(folder)).toBe(false);
});

test("a type error in the last cell fails the run before the first cell runs", async () => {
  const folder = folderWith({ "trial.ipynb": notebookOf(opening, "n + 1", "const wrong: string = n;") });
  const { code, stderr } = await start(folder).ended;
  expect([code, existsSync(join(folder, "pid"))]).toEqual([1, false]);
  expect(stderr).toMatch(/trial.ipynb, cell 3 .*not assignable to type 'string'/s);
});

test("a notebook that is saved with other code while it runs publishes nothing", async () => {
  const other = notebookOf("1 + 1");
  const folder = folderWith({
    "trial.ipynb": notebookOf(
      opening,
      `book.table("counts", [{ a: 1 }]); writeFileSync("trial.ipynb", ${JSON.stringify(other)});`,
    ),
    "results/trial/counts.csv": "earlier",
  });
  expect((await start(folder).ended).code).not.toBe(0);
  expect(["results/trial/counts.csv", "trial.ipynb"].map((file) => readFileSync(join(folder, file), "utf8"))).toEqual([
    "earlier",
    other,
  ]);
});

test("a busy kernel does not outlive a runner that is killed", async () => {
  const folder = folderWith({ "trial.ipynb": notebookOf(`${opening} for (;;);`) });
  const { child, ended } = start(folder);
  await until(() => existsSync(join(folder, "pid")));
  child.kill("SIGKILL");
  // The kernel holds the runner's standard error open, so this waits for both.
  expect((await ended).code).toBeNull();
});

const saving = (name: string, more = "") =>
  notebookOf(
    `import { Workbook } from "lvi-lab/notebook"; const book = new Workbook(${name}); book.table("t", [{ a: 1 }]); ${more}`,
  );

test("copies and notebooks in subfolders are run, saved under their own names and reported", () => {
  const project = projectWith({
    "notebooks/07-own.ipynb": saving('"07-own"'),
    "notebooks/07-own-Copy1.ipynb": saving('"07-own"'),
    "notebooks/ideas/07-own.ipynb": saving(""),
    "notebooks/.ipynb_checkpoints/07-own-checkpoint.ipynb": "damaged",
    "results/07-own/old.csv": "left",
  });
  const { status, stderr } = lvi(["run"], join(project, "notebooks"));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/Not from this run, in .*07-own: old.csv/)]);
  for (const name of ["07-own", "07-own-Copy1", "ideas/07-own"]) {
    expect(readJson(project, "results", name, "manifest.json")).toMatchObject({
      notebook: `notebooks/${name}.ipynb`,
      files: ["t.csv", "t.md", "t.tex"],
    });
    expect(readFileSync(join(project, "results/report.html"), "utf8")).toContain(`id="${encodeURIComponent(name)}"`);
  }
  expect(readJson(project, "results/07-own/manifest.json").earlier).toEqual([{ files: ["old.csv"] }]);
});

test.skipIf(onWindows)("a notebook reached through a link to its project keeps its own results folder", () => {
  const project = projectWith({ "notebooks/a.ipynb": saving(""), "notebooks/ideas/a.ipynb": saving("") });
  const link = join(folderWith(), "link");
  symlinkSync(project, link);
  expect(lvi(["run", join(link, "notebooks/ideas/a.ipynb")], link).status).toBe(0);
  expect(["ideas/a", "a"].map((name) => existsSync(join(project, "results", name)))).toEqual([true, false]);
});

test("a claim that fails stops an unedited notebook, and is only reported in an edited one", async () => {
  const project = projectWith({
    "notebooks/a.ipynb": saving("", 'book.claim("all is well", process.env.LVI_TRIAL !== "ill");'),
  });
  const path = join(project, "notebooks/a.ipynb");
  const warnings: string[] = [];
  const run = () =>
    executeNotebook(path, { results: join(project, "results"), onWarning: (text) => warnings.push(text) });
  await run();
  process.env.LVI_TRIAL = "ill";
  await expect(run()).rejects.toThrow(/says that all is well, but/);
  writeFileSync(path, readFileSync(path, "utf8").replace("a: 1", "a: 2"));
  await run();
  expect([warnings, readCsv(join(project, "results/a/t.csv"))]).toEqual([
    [expect.stringContaining("all is well")],
    [{ a: "2" }],
  ]);
});

test("the report flags code that has been edited since it ran, whichever front end ran it", async () => {
  const folder = folderWith({ "a.ipynb": notebookOf("const tau = 1;", "2 * tau", "console.log(tau);") });
  const file = join(folder, "a.ipynb");
  await executeNotebook(file, { results: join(folder, "results") });
  const isFlagged = (edit: (notebook: Notebook) => unknown) => {
    const notebook = readNotebook(file);
    edit(notebook);
    return renderReport(new Map([["a", notebook]])).includes("has been edited since");
  };
  const setTau = ({ cells }: Notebook) => Object.assign(cells[0], { source: "const tau = 3;" });
  expect(isFlagged(({ cells }) => cells.push({ cell_type: "markdown", source: "A remark." }))).toBe(false);
  expect(isFlagged(setTau)).toBe(true);
  expect(isFlagged(({ cells }) => Object.assign(cells[2], { source: "console.log(-tau);" }))).toBe(true);

  // Another front end keeps only the outputs.
  const kernel = await KernelClient.start(file, { cwd: folder });
  await kernel.execute("const tau = 3;");
  const { outputs } = await kernel.execute("2 * tau").finally(() => kernel.stop());
  const runAgain = ({ cells }: Notebook) => Object.assign(cells[1], { outputs });
  expect(isFlagged((notebook) => [setTau(notebook), runAgain(notebook)])).toBe(false);
  expect(isFlagged(runAgain)).toBe(true);
});
