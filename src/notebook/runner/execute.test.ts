import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, readCsv, root, until } from "../../testing/support.js";
import { joined, readNotebook } from "./document.js";
import { executeNotebook } from "./execute.js";
import { renderReport } from "./report.js";

const dist = JSON.stringify(join(root, "dist")).slice(0, -1);
const notebookOf = (...sources: string[]) =>
  JSON.stringify({ nbformat: 4, cells: sources.map((source) => ({ cell_type: "code", source, outputs: [] })) });
const opening = `import { murty, solve } from ${dist}"; import { frame, lineFigure, Workbook } from ${dist}/notebook";
  import { writeFileSync } from "node:fs"; writeFileSync("pid", String(process.pid)); const book = new Workbook("trial"); const n = 8;`;

function isRunning(folder: string) {
  try {
    return process.kill(Number(readFileSync(join(folder, "pid"), "utf8")), 0);
  } catch {
    return false;
  }
}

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
  const child = spawn(process.execPath, [join(root, "dist/notebook/start.js"), join(folder, "trial.ipynb")], {
    env: { ...process.env, LVI_RESULTS: join(folder, "results") },
  });
  const chunks: Buffer[] = [];
  child.stderr.on("data", (chunk) => chunks.push(chunk));
  return { child, ended: once(child, "close").then(([code]) => ({ code, stderr: Buffer.concat(chunks).toString() })) };
}

test.each([
  ['throw new Error("no luck");', /Error: no luck/],
  ['const wrong: number = "text";', /not assignable to type 'number'/],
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

test("a busy kernel does not outlive a runner that is killed", async () => {
  const folder = folderWith({ "trial.ipynb": notebookOf(`${opening} for (;;);`) });
  const { child, ended } = start(folder);
  await until(() => existsSync(join(folder, "pid")));
  child.kill("SIGKILL");
  // The kernel holds the runner's standard error open, so this waits for both.
  expect((await ended).code).toBeNull();
});

test("every committed notebook has been run to its end", () => {
  for (const file of readdirSync(join(root, "notebooks")).filter((name) => /^\d\d-.*\.ipynb$/.test(name))) {
    const cells = readNotebook(join(root, "notebooks", file)).cells.filter((cell) => cell.cell_type === "code");
    expect([file, cells.every((cell) => cell.execution_count)]).toEqual([file, true]);
  }
});
