import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { expect, test } from "vitest";
import { expectToCompile, folderWith, root } from "./testing/support.js";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

const program = `import { createProblem, solve, type Status } from "lvi-lab";
import { sweep } from "lvi-lab/experiments";
import { readProblem } from "lvi-lab/io";
const status: Status = solve(createProblem({ H: [[1]], c: [-1] })).status;
// @ts-expect-error
const wrong: string = solve(readProblem("node_modules/lvi-lab/data/examples/paper.json")).residual;
const rows = await sweep("node_modules/lvi-lab/data/sweeps/my-method.json");
console.log(status, rows.filter((row) => row.status === "solved").length);`;

test("the packed files, with the runtime dependencies alone, run and are typed", () => {
  const folder = folderWith({ "package.json": '{"type": "module"}', "program.ts": program });
  const run = (...words: string[]) =>
    execFileSync(process.execPath, words, { cwd: folder, encoding: "utf8", stdio: "pipe" });
  const listing = JSON.parse(
    execFileSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], {
      cwd: root,
      encoding: "utf8",
      stdio: "pipe",
    }),
  );
  for (const { path } of Object.values(listing)[0].files)
    cpSync(join(root, path), join(folder, "node_modules/lvi-lab", path));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name));
  }
  expectToCompile(folder, ["program.ts"]);
  expect(run("program.js")).toBe("solved 40\n");
  expect(
    JSON.parse(run(join("node_modules/lvi-lab", manifest.bin.lvi), "table1", "--sizes", "8", "--json", "--out", "out")),
  ).toHaveLength(4);
});

test("each folder of src imports only from those before it", () => {
  const order = [
    "input.js",
    "parameters.js",
    "linalg",
    "sets",
    "problem",
    "generators",
    "methods",
    "solver",
    "index.js",
    "io",
    "experiments",
    "notebook",
    "cli",
    "bench",
  ];
  const source = join(root, "src");
  const rank = (path: string) => order.indexOf(relative(source, path).split(/[\\/]/)[0].replace(/\.ts$/, ".js"));
  const files = readdirSync(source, { recursive: true }).filter(
    (file) => /(?<!\.test)\.ts$/.test(file) && !file.includes("testing"),
  );
  const backwards = files.flatMap((file) => {
    const path = join(source, file);
    const targets = [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) =>
      resolve(dirname(path), target),
    );
    return targets.filter((target) => rank(target) > rank(path)).map((target) => `${file} imports ${target}`);
  });
  expect(files.length).toBeGreaterThan(50);
  expect(backwards).toEqual([]);
});
