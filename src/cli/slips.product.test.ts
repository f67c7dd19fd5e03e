import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sweep } from "../../dist/experiments/index.js";
import { slips } from "../testing/slips.js";
import { cli, folderWith, lvi, onWindows, until } from "../testing/support.js";

const grid = {
  modules: ["mine.ts"],
  problems: [{ generator: "murty", n: [4, 8] }],
  methods: [{ name: "slip", t: [1, 2] }, { name: ["wrong-length", "pu"] }],
};
const project = () =>
  folderWith({
    "mine.ts": slips,
    "p.json": '{"H": [[1, 0], [0, 1]], "c": [-1, -1]}',
    "grid.json": JSON.stringify(grid),
  });
const solving = (method: string) => ["solve", "p.json", "--module", "mine.ts", "--method", method];

test.each([
  ["slip", /^lvi: TypeError: .*\n +at mine.ts, line 12: return u.times\(table.missing.t\);\n$/],
  ["wrong-length", /^lvi: The argument of plus has 1 entries.*\n +at mine.ts, line 17: .*\n$/],
  ["operators", /write u.minus\(F\(u\).times\(t\)\).\n +at mine.ts, line 18: /],
])("lvi solve shows the line of %s, and no frame of ours", (method, message) => {
  expect(lvi(solving(method), project())).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("a file that fails as it loads is told by its line", () => {
  const folder = folderWith({ "p.ts": 'type T = 1;\n\nconst a: T = 1;\nJSON.parse("{");\nexport default a;' });
  expect(lvi(["solve", "p.ts"], folder).stderr).toMatch(/fails as it loads.*\n +at p.ts, line 4: JSON.parse/);
});

test("a sweep shows each distinct error once, and a stored one by the line that it has now", () => {
  const folder = project();
  const linesShown = () => {
    const { stderr, stdout } = lvi(["sweep", "grid.json", "--out", "out"], folder);
    const lines = [...stderr.matchAll(/ failed on murty.*\n +at mine.ts, line (\d+)/g)].map(([, line]) => Number(line));
    return [lines.sort(), /(\d+) stored before/.exec(stdout)?.[1]];
  };
  expect(linesShown()).toEqual([[12, 17], "0"]);
  writeFileSync(join(folder, "mine.ts"), `// A remark.\n${slips}`);
  expect(linesShown()).toEqual([[13, 18], "8"]);
  expect(lvi(["merge", "out", "--out", "merged"], folder).stderr.match(/failed on/g)).toHaveLength(2);
});

test("an error within a package is told by the user's line that called it", () => {
  const file = `import { definePlainMethod } from "lvi-lab"; import { inverse } from "ml-matrix";
    export const singular = definePlainMethod({ name: "singular", start: () => (u) =>
      inverse([[0]]).mul(u[0]) });`;
  const methods = [{ name: "singular" }];
  const folder = folderWith({ "mine.ts": file, "grid.json": JSON.stringify({ ...grid, methods }) });
  expect(lvi(["sweep", "grid.json", "--out", "out"], folder).stderr).toMatch(/singular\n +at mine.ts, line 3: inverse/);
});

test("a time limit ends a step that never returns, and says so", async () => {
  const folder = project();
  expect(lvi([...solving("endless"), "--time-limit", "0.1"], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/A step of endless did not return/),
  });
  const warnings: string[] = [];
  await sweep(
    { ...grid, modules: [join(folder, "mine.ts")], methods: [{ name: "endless" }], timeLimit: 0.1 },
    { onWarning: (warning) => warnings.push(warning) },
  );
  expect(warnings).toEqual([expect.stringMatching(/A step of endless did not return/)]);
});

test.skipIf(onWindows)("Ctrl-C names a method whose step never returns, and a second one ends it", async () => {
  const child = spawn(process.execPath, [cli, ...solving("endless")], { cwd: project() });
  let printed = "";
  child.stderr.on("data", (chunk) => (printed += chunk));
  for (const awaited of [/looping/, /a step of endless has not returned/]) {
    await until(() => awaited.test(printed) || child.exitCode !== null);
    child.kill("SIGINT");
  }
  expect([await once(child, "exit"), printed]).toEqual([[null, "SIGINT"], expect.stringMatching(/Ctrl-C again/)]);
});

test("too many starts are refused before the grid is laid out", async () => {
  const seeds = Array.from({ length: 10_000 }, (_, k) => k);
  const starts = Object.fromEntries(seeds.map((k) => [`s${k}`, "ones" as const]));
  const problems = [{ generator: "harker-pang", n: 2 }];
  await expect(sweep({ problems, methods: [{ name: "pu" }], seeds, starts })).rejects.toThrow(/up to 100000000 runs/);
});

test("an unknown key of a sweep's start is named in its rows", async () => {
  const starts = { mine: { x: [1, 0], lambda: [1] } };
  const [{ message }] = await sweep({ problems: [{ generator: "murty", n: 2 }], methods: [{ name: "pu" }], starts });
  expect(message).toMatch(/"lambda" of start was ignored/);
});
