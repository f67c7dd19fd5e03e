import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { expect, test } from "vitest";
import { methodNames } from "./index.js";
import { root } from "./testing/support.js";

const source = join(root, "src");
const sourceFiles = readdirSync(source, { recursive: true })
  .filter((file) => /(?<!\.test)\.ts$/.test(file) && !file.includes("testing"))
  .map((file) => join(source, file));

/** The files that one imports, for their types too. */
const importsOf = (path: string) =>
  [...readFileSync(path, "utf8").matchAll(/(?:from |import\(?\s?)"(\.[^"]+)\.js"/g)].map(
    ([, target]) => `${resolve(dirname(path), target)}.ts`,
  );

test("no file of src imports itself by way of others", () => {
  const cleared = new Set();
  const circlesFrom = (path: string, trail: string[]) => {
    if (trail.includes(path)) return [[...trail.slice(trail.indexOf(path)), path].join(" imports ")];
    if (cleared.has(path)) return [];
    cleared.add(path);
    return importsOf(path).flatMap((target) => circlesFrom(target, [...trail, path]));
  };
  expect(sourceFiles.flatMap((path) => circlesFrom(path, []))).toEqual([]);
});

/** The imports within a folder that go against this order of its members, or to one that is not in it. */
function importsAgainst(folder: string, order: string[]) {
  const inside = (path: string) => !relative(folder, path).startsWith("..");
  const rank = (path: string) => order.indexOf(relative(folder, path).split(/[\\/]/)[0]);
  // Installed kernel specifications name the launcher by its path, so it cannot move to the folder that it starts.
  const launcher = join(source, "notebook", "kernel.ts");
  const files = sourceFiles.filter((path) => inside(path) && path !== launcher);
  expect(files.length).toBeGreaterThan(50);
  return files.flatMap((path) =>
    importsOf(path)
      .filter((target) => inside(target) && (rank(target) > rank(path) || rank(target) < 0))
      .map((target) => `${path} imports ${target}`),
  );
}

test("each folder of src imports only from those before it", () => {
  const order = `input.ts parameters.ts linalg sets problem scaling verdict generators methods solver index.ts io
    experiments figures explorer notebook jupyter cli bench`;
  expect(importsAgainst(source, order.split(/\s+/))).toEqual([]);
});

test("so does each folder of methods", () => {
  const order = `method.ts generator-stepper.ts plain kkt paper baselines accelerated active-set interior-point pivoting
    newton auto index.ts`;
  expect(importsAgainst(join(source, "methods"), order.split(/\s+/))).toEqual([]);
});

test("the solver's code reaches no method but through the list of them, and names none", () => {
  for (const path of sourceFiles.filter((file) => dirname(file) === join(source, "solver"))) {
    const code = readFileSync(path, "utf8").replace(/\/\*[\s\S]*?\*\//g, "");
    expect(code, path).not.toMatch(/methods\/[\w-]+\//);
    expect(
      methodNames.filter((name) => code.includes(`"${name}"`)),
      path,
    ).toEqual([]);
  }
});
