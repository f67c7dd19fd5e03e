import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { slips } from "../../testing/slips.js";
import { folderWith, lvi, readCsv, readJson, root, until } from "../../testing/support.js";
import { KernelProcess } from "../protocol/kernel-process.js";
import { KernelClient } from "../runner/kernel-client.js";

// Outside any project, so nothing but the kernel can say where lvi-lab is.
const folder = mkdtempSync(join(tmpdir(), "lvi-test-"));
const results = join(folder, "results/trial");
let kernel: KernelClient;

beforeAll(async () => {
  const env = { ...process.env, LVI_RESULTS: join(folder, "results") };
  kernel = await KernelClient.start(join(folder, "trial.ipynb"), { cwd: folder, env });
  await shown(`import { defineMethod, murty, pu, solve } from "lvi-lab"; import { sweep } from "lvi-lab/experiments";
    import { frame, lineFigure, Workbook } from "lvi-lab/notebook"; import { readProblem } from "lvi-lab/io";
    import { Matrix } from "ml-matrix"; import * as fs from "node:fs"; import { setTimeout as sleep } from "node:timers/promises";
    const begun = () => fs.writeFileSync("begun", ""); const endless = { method: "han-lo", tolerance: 0, maxIterations: Infinity };`);
}, 120_000);
afterAll(async () => {
  await kernel.stop();
  rmSync(folder, { recursive: true });
});

async function shown(code: string) {
  const { outputs, failure } = await kernel.execute(code);
  expect(failure).toBeUndefined();
  return outputs
    .map(({ text, data }) => text ?? data["text/plain"])
    .join("")
    .trim();
}

async function interrupted(code: string, after = 0) {
  rmSync(join(folder, "begun"), { force: true });
  const outcome = kernel.execute(code);
  await Promise.race([outcome, until(() => existsSync(join(folder, "begun")))]);
  await setTimeout(after);
  kernel.interrupt();
  expect((await outcome).failure).toMatch(/^Interrupted/);
  return outcome;
}

test("the library's entries are typed in any folder", async () => {
  expect(await shown("solve(murty({ n: 8 }), { method: pu() }).iterations")).toBe("174");
  const { failure } = await kernel.execute('1;\nconst wrong: string = solve(readProblem("a.mps")).residual;');
  expect(failure).toMatch(/line 2, column 7: Type 'number' is not assignable to type 'string'/);
});

test.each([
  [["const tau = 1; function twice() { return 2 * tau; }", "const tau = 1.5;", "twice()"], "3"],
  [["let k = 0; const bump = () => ++k;", "bump(); k += 10; bump();", "k"], "12"],
  [["const n = 2;", "JSON.stringify({ n, m: ((n: number) => ({ n }))(5) })"], '{"n":2,"m":{"n":5}}'],
  [
    ["const { a, b = a + 1, c: [d] } = { a: 1, b: undefined as number, c: [7] }, e = [b].map((v) => v * d)[0]", "e"],
    "14",
  ],
  [["let p = 1, q = 2;", "({ p, q } = { p: q, q: p }); [p, q] = [p * 10, q]; p + q"], "21"],
  [
    [
      "class A { static one = new A(); size = 3 }\nenum E { X = 4 }",
      "class B extends A {}\nnew B().size + E.X + A.one.size",
    ],
    "10",
  ],
  [
    ["const df = frame([{ a: 4 }]), grouped = df.groupby(['a']), eye = Matrix.eye(2);", "df['a'].sum() + eye.rows"],
    "6",
  ],
  [["const early = late(); function late() { return 5 }", "early"], "5"],
  [
    ["export const shared = 6; interface I { n: number } type T = typeof shared;", "const t: T = shared; t // six"],
    "6",
  ],
  [
    [
      "const label = 1; label: for (;;) break label; const o = { label: 2, f() { return arguments.length } };",
      "o.label + o.f()",
    ],
    "2",
  ],
  [
    [
      'import path, { type ParsedPath } from "node:path"\nconst waited = await(Promise.resolve(2))',
      'path.basename("a/b") + waited',
    ],
    "b2",
  ],
  [["/** @module twice */ export const two = 2;", 'import { two } from "./twice"; two'], "2"],
])("cells share their variables: %j", async (cells, expected) => {
  for (const cell of cells.slice(0, -1)) await shown(cell);
  expect(await shown(cells.at(-1))).toBe(expected);
});

test("a cell imports the user's TypeScript files, beside it or elsewhere", async () => {
  const code = 'import { murty } from "lvi-lab"; export const size = (n: number): number => murty({ n }).n;';
  writeFileSync(join(folder, "beside.ts"), code);
  const far = JSON.stringify(join(folderWith({ "far.ts": code }), "far.js"));
  expect(
    await shown(`import { size } from "./beside"; import { size as other } from ${far}; size(8) + other(16)`),
  ).toBe("24");
});

test.each([
  ["a helper of the imported file", () => folder, "ts"],
  ["another folder", folderWith, "ts"],
  ["JavaScript", () => folder, "js"],
])("the next cell sees an edit in %s", async (_, where, ending) => {
  const place = where();
  const helper = join(place, `helper-${ending}.${ending}`);
  const outer = join(place, `outer-${ending}.${ending}`);
  writeFileSync(helper, "export const size = 1 + 0;");
  writeFileSync(outer, `import { size } from "./helper-${ending}.js"; export const twice = () => 2 * size;`);
  expect(await shown(`import { twice } from ${JSON.stringify(outer.replace(/ts$/, "js"))}; twice()`)).toMatch(/2$/);
  writeFileSync(helper, "export const size = 2 + 0;");
  expect(await shown("twice()")).toMatch(new RegExp(`helper-${ending}.*4$`, "s"));
});

test("a new file beside an imported JSON file leaves imports and the type check working", async () => {
  writeFileSync(join(folder, "data.json"), '{"a": 1}');
  expect(await shown('import data from "./data.json"; data.a')).toBe("1");
  writeFileSync(join(folder, "later.ts"), "export const later = 5;");
  await setTimeout(600);
  expect(await shown('import { later } from "./later"; later')).toBe("5");
  expect((await kernel.execute("const text: string = later;")).failure).toMatch(/not assignable/);
});

test("cells behave as TypeScript does", async () => {
  writeFileSync(join(folder, "counter.ts"), "export let calls = 0; export const call = () => { calls++; };");
  expect(await shown('import { call, calls } from "./counter"; call(); calls')).toBe("1");
  expect(await shown("call(); calls")).toBe("2");
  await shown('const files = await import("node:fs");');
  expect(await shown('files.existsSync("counter.ts")')).toBe("true");
  expect(await shown("[3, 1, 2].toSorted().findLast((k) => k < 3)")).toBe("2");
});

test("a last expression counts toward the cap on output", async () => {
  const text = await shown('({ [Symbol.for("nodejs.util.inspect.custom")]: () => "x".repeat(5e6) })');
  expect(text.length).toBeLessThan(4_001_000);
  expect(text.slice(-100)).toMatch(/output is dropped/);
});

test("completions count code points, and a comm that is opened is closed", async () => {
  const heard = new Map();
  const bare = await KernelProcess.start({
    cwd: folder,
    onMessage: (_, { header, content }) => heard.set(header.msg_type, content),
  });
  const code = '"𝜇𝜏"; Math.sq';
  bare.request("shell", "complete_request", { code, cursor_pos: [...code].length });
  bare.request("shell", "comm_open", { comm_id: "widget", target_name: "jupyter.widget", data: {} });
  await until(() => heard.has("complete_reply") && heard.has("comm_close")).finally(() => bare.stop());
  expect(heard.get("complete_reply")).toMatchObject({ cursor_start: 11, cursor_end: 13 });
  expect(heard.get("complete_reply").matches[0]).toBe("sqrt");
  expect(heard.get("comm_close").comm_id).toBe("widget");
});

test("a misspelt option is one complaint", async () => {
  const { failure } = await kernel.execute("solve(murty({ n: 8 }), { tolerence: 1 })");
  expect(failure.split("\n")).toEqual([
    expect.stringMatching(/^CompileError/),
    expect.stringMatching(/'tolerence'.*'tolerance'/),
    expect.stringContaining("solve(murty"),
  ]);
});

test("an error names the line of each cell that it passed through, and variables set before it are kept", async () => {
  await shown("type Unused = {\n  a: 1;\n};\n\nfunction fail(v: any) {\n  return v.missing.deeper;\n}");
  const { failure } = await kernel.execute("const before = 4;\ninterface J {\n}\nawait sleep(1);\n\nfail({});");
  expect(failure).toMatch(/^TypeError.*\n.*line 6, in fail: return v.missing.deeper;\n.*line 6: fail\({}\);$/);
  expect(await shown("before")).toBe("4");
  const refused = await kernel.execute(
    '\n\nawait sweep({ problems: [{ generator: "murtyy" }], methods: [{ name: "pu" }] })',
  );
  expect(refused.failure).toMatch(/Did you mean "murty".*\n +at cell \[\d+\], line 3: await sweep/);
});

test.each([
  "begun(); for (;;);",
  "await sleep(1); begun(); for (;;);",
  "await sleep(1); begun(); solve(murty({ n: 2000 }), endless);",
  "begun(); for (;;) try { solve(murty({ n: 2000 }), endless); } catch {}",
  "begun(); for (;;) await 0;",
  "begun(); await new Promise(() => {});",
  "await new Promise(() => setTimeout(() => { begun(); for (;;); }));",
  "const big = Matrix.ones(1200, 1200); begun(); for (;;) big.mmul(big);",
  "begun(); for (;;) console.log('more');",
  `begun(); await sweep({ problems: [{ generator: "murty" }], methods: [{ name: defineMethod({ name: "stuck", start: () => ({ step() { for (;;); } }) }) }] });`,
])("an interrupt stops %s, and keeps the variables", async (code) => {
  const mark = Math.random();
  await interrupted(`const kept = ${mark}; ${code}`, 200);
  expect(await shown("await sleep(1); [kept, solve(murty(), { method: pu() }).iterations].join()")).toBe(`${mark},174`);
});

test("an interrupted endless step is named, in a solve and on a sweep's worker", async () => {
  const stuck = `defineMethod({ name: "stuck", start: () => ({ step() { fs.writeFileSync("begun", ""); for (;;); } }) })`;
  const { failure } = await interrupted(`solve(murty()); solve(murty(), { method: ${stuck} })`);
  expect(failure).toMatch(/stopped while stuck was running/);
  const file = `import * as fs from "node:fs"; import { defineMethod } from "lvi-lab"; export const stuck = ${stuck};`;
  writeFileSync(join(folder, "stuck.ts"), file);
  const grid = '{ modules: ["stuck.ts"], problems: [{ generator: "murty" }], methods: [{ name: "stuck" }] }';
  expect((await interrupted(`await sweep(${grid})`, 600)).outputs[0].text).toMatch(/stuck was stopped on murty/);
});

test("a file is imported by its .ts name, and an error in it is told by its own line, first", async () => {
  writeFileSync(join(folder, "slips.ts"), slips);
  await shown('import { slip, wrongLength } from "./slips.ts";');
  const thrown = await kernel.execute("solve(murty(), { method: slip })");
  expect(thrown.failure.split("\n")).toEqual([
    expect.stringMatching(/^TypeError/),
    expect.stringMatching(/^ +at slips.ts, line 12\b.*: return u.times\(table.missing.t\);$/),
    expect.stringMatching(/^ +at cell \[\d+\], line 1: solve/),
  ]);
  const refused = await kernel.execute("solve(murty(), { method: wrongLength })");
  expect(refused.failure).toMatch(/^InputError.*\n +at slips.ts, line 17\b/);
});

test("a sweep shows an error in a cell's method once, with its line", async () => {
  await shown(
    'const faulty = defineMethod({ name: "faulty", start: ({ n }) => ({ step() {\nthrow new Error("n is " + n);\n} }) });',
  );
  const text = await shown(
    'await sweep({ problems: [{ generator: "murty", n: [4, 8] }], methods: [{ name: faulty }] }); 0',
  );
  expect(text).toMatch(/^faulty failed on murty\(n=4\): n is 4\n +at cell \[\d+\], line 2, in step: throw .*\n0$/);
});

test("an export that has been renamed is an error to read, directly or through another file", async () => {
  const exporting = (name: string) =>
    writeFileSync(join(folder, "renamed.ts"), `import { pu } from "lvi-lab"; export const ${name} = pu();`);
  exporting("mine");
  writeFileSync(join(folder, "user.js"), 'import { mine } from "./renamed.js"; export const chosen = () => mine;');
  await shown('import { mine } from "./renamed"; import { chosen } from "./user.js";');
  exporting("ours");
  for (const method of ["mine", "chosen()"]) {
    const { failure } = await kernel.execute(`solve(murty(), { method: ${method} })`);
    expect(failure).toMatch(/renamed.ts no longer exports "mine"/);
  }
  exporting("mine");
  expect(await shown("solve(murty(), { method: mine }).method")).toMatch(/pu$/);
});

test.each(["u - 0.5 * F(u)", "u + F(u)", "u.minus(F(u) / 2)", "u.plus(-F(u))"])("%s gets a hint", async (step) => {
  const { failure } = await kernel.execute(
    `import { definePlainMethod } from "lvi-lab"; definePlainMethod({ name: "a", start: ({ F }) => (u) => ${step} })`,
  );
  expect(failure).toMatch(/write u.minus\(F\(u\).times\(t\)\)/);
});

test("arithmetic on anything else gets none", async () => {
  expect((await kernel.execute('2 * "a"')).failure).toMatch(/right-hand side(?!.*minus)/s);
});

test("Shift+Tab within a call's brackets explains its function", async () => {
  const replies: string[] = [];
  const bare = await KernelProcess.start({
    cwd: folder,
    onMessage: (_, { header, content }) =>
      header.msg_type === "inspect_reply" && replies.push(content.data["text/plain"] ?? ""),
  });
  const cases = {
    "Math.max(|)": "max",
    "Math.max(1, |": "max",
    "Math.max(Math.abs(1), |)": "max",
    "Math.max(Math.abs( |": "abs",
    "new Map([|])": "Map",
    "Math.max(1); |": "^$",
  };
  for (const code of Object.keys(cases))
    bare.request("shell", "inspect_request", { code: code.replace("|", ""), cursor_pos: code.indexOf("|") });
  await until(() => replies.length === Object.keys(cases).length).finally(() => bare.stop());
  expect(replies).toEqual(Object.values(cases).map((name) => expect.stringMatching(name)));
});

test("an interrupted cell does not go on behind the next", async () => {
  await interrupted("let ticks = 0; begun(); for (;;) try { await sleep(5); ticks++; } catch {}");
  expect(await shown("const then = ticks; await sleep(200); ticks - then")).toBe("0");
});

test("an interrupted sweep saves no partial table, and resumes", async () => {
  await shown(`const book = new Workbook(); const slow = { name: "han-lo", tolerance: 0, maxIterations: 1e9 };
    const grid = (more: object[]) => ({ problems: [{ generator: "murty", n: 500 }], methods: [{ name: "pu" }, ...more] } as any);`);
  await interrupted(
    "await book.sweep('runs', grid([slow]), { workers: 1, onProgress: ({ done }) => done && begun() });",
  );
  expect(existsSync(join(results, "runs.csv"))).toBe(false);
  expect(await shown("(await book.sweep('runs', grid([]))).length")).toMatch(/1\/1 runs, 1 of them stored before1$/);
});

test("the library's objects show as short tables and pictures", async () => {
  const result = await shown('solve(murty({ n: 200 }), { method: "he-zhou", history: true })');
  expect(result).toMatch(/status +solved[\s\S]*200 entries/);
  expect(await shown("murty({ n: 200 })")).toMatch(/variables +200/);
  const many = "Array.from({ length: 500 }, (_, k) => ({ k, square: k * k }))";
  const tables = [await shown(many), await shown(`frame(${many})`)];
  for (const text of tables) expect(text).toMatch(/^10 of 500 rows[\s\S]* 9 +81$/);
  for (const text of [result, ...tables]) expect(text.split("\n").length).toBeLessThan(16);
  const { outputs } = await kernel.execute(
    `lineFigure({ title: "t", x: { title: "x" }, y: { title: "y" }, series: [{ name: "a", x: [1], y: [2] }] })`,
  );
  expect(Object.keys(outputs[0].data)).toEqual(expect.arrayContaining(["application/vnd.plotly.v1+json", "image/png"]));
});

test("the manifest tells the files of this run from those made with other parameters", async () => {
  rmSync(results, { recursive: true, force: true });
  const run = (tau: number, name: string) =>
    `book.table("${name}", [{ k: solve(murty(), { method: pu({ tau: ${tau} }) }).iterations }]); book.manifest({ tau: ${tau} });`;
  await shown(`const book = new Workbook(); ${run(1, "a")} ${run(1, "b")}`);
  expect(await shown(run(1.5, "a"))).toMatch(/Not from this run, in results\/trial: b.csv, b.md, b.tex/);
  expect(readJson(results, "manifest.json")).toMatchObject({
    parameters: { tau: 1.5 },
    solves: { "pu(tau=1.5)": 1 },
    files: ["a.csv", "a.md", "a.tex"],
    earlier: [{ parameters: { tau: 1 }, files: ["b.csv", "b.md", "b.tex"] }],
  });
  await shown(run(1.5, "b"));
  expect(readJson(results, "manifest.json").earlier).toEqual([]);
});

test("what is saved from rows that an interrupted cell did not renew is not credited to the new parameters", async () => {
  rmSync(results, { recursive: true, force: true });
  const [running, saving] = ["const rows = [{ tau }];", 'book.table("rows", rows);'];
  for (const cell of ["const book = new Workbook(), tau = 1; book.manifest({ tau });", running, saving])
    await shown(cell);
  await shown("const tau = 2; book.manifest({ tau });");
  await interrupted("begun(); const rows = await new Promise<{ tau: number }[]>(() => {});");
  await shown("const first = rows[0];");
  expect(await shown(saving)).toMatch(/Not from this run.*Made from the old rows, which a failed or interrupted/s);
  await shown('book.table("first", [first]);');
  await shown('book.table("tau", [{ tau }]);');
  const { files, earlier } = readJson(results, "manifest.json");
  expect(files).toEqual(["tau.csv", "tau.md", "tau.tex"]);
  expect(earlier).toEqual(
    ["first", "rows"].map((name) => ({
      note: expect.stringContaining(`old ${name}`),
      files: ["csv", "md", "tex"].map((ending) => `${name}.${ending}`),
    })),
  );
  for (const cell of [running, "const first = rows[0];", `${saving} book.table("first", [first]);`]) await shown(cell);
  expect(readJson(results, "manifest.json").earlier).toEqual([]);
});

test("after Save As, a workbook saves under the new name", async () => {
  await shown('const book = new Workbook(); book.manifest({ tau: 1 }); book.table("k", [{ k: 1 }]);');
  kernel.notebook = join(folder, "second.ipynb");
  await shown('book.table("k", [{ k: 2 }]);');
  const saved = (name: string) => readCsv(join(folder, "results", name, "k.csv"));
  expect([saved("trial"), saved("second")]).toEqual([[{ k: "1" }], [{ k: "2" }]]);
  expect(readJson(folder, "results/second/manifest.json").parameters).toEqual({ tau: 1 });
});

test("an untrue claim is shown, and the cell goes on", async () => {
  const { outputs, failure } = await kernel.execute('book.claim("<b>1</b> > 2", false); "after"');
  expect([failure, outputs[1].data["text/plain"]]).toEqual([undefined, "after"]);
  expect(outputs[0].data["text/html"]).toMatch(/Not true in this run.*&#60;b&#62;1/);
});

test("lvi kernel install registers the kernel that the package describes", () => {
  process.env.JUPYTER_DATA_DIR = folderWith();
  expect(lvi(["kernel", "install"]).status).toBe(0);
  const { argv, ...rest } = readJson(process.env.JUPYTER_DATA_DIR, "kernels/lvi-lab/kernel.json");
  const shipped = join(root, "jupyter/kernels/lvi-lab");
  const { argv: relative, ...same } = JSON.parse(readFileSync(join(shipped, "kernel.json"), "utf8"));
  expect(rest).toEqual(same);
  expect(argv.slice(1)).toEqual(
    relative.slice(1).map((word) => word.replace(/^{resource_dir}(.*)/, (_, path) => join(shipped, path))),
  );
  expect(statSync(argv[0]).isFile()).toBe(true);
});
