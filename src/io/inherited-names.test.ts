import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { solve } from "../index.js";
import { DenseMatrix } from "../linalg/matrix/dense.js";
import { fileWith, folderWith, readCsv, readJson, root, rowsOf } from "../testing/support.js";
import { readMatrix, readProblem, writeProblem, writeSolution } from "./index.js";
import { formatMat } from "./mat/write.js";

const quiet = { onWarning() {} };

describe.each(["__proto__", "constructor", "toString"])("%s is a name like any other", (name) => {
  test.each([
    `{"H": [[1]], "c": [1],\n"${name}": {"upper": [2]}}`,
    `{"H": [[1]], // lenient\n"${name}": {"c": [1]}}`,
    `{"H": [[1]], "c": [1], "K": {"kind": "ball",\n"${name}": {"radius": 2},}}`,
    `{"H": [[1]], "c": [1], "objective": {\n"${name}": null}}`,
    `{"c": [1], "H": {"rows": 1, "columns": 1, "i": [], "j": [], "values": [],\n"${name}": 1}}`,
  ])("as a key of JSON: %j", (text) => {
    expect(() => readProblem(fileWith("p.json", text))).toThrow(`line 2: Unknown key "${name}"`);
  });

  const values = Object.entries({ H: 2, c: -6, [name]: 7 });
  const mat = () =>
    fileWith("p.mat", formatMat(new Map(values.map(([key, v]) => [key, DenseMatrix.from(1, 1, () => v)]))));
  const octave = () => fileWith("p.txt", values.map(([key, v]) => `# name: ${key}\n# type: scalar\n${v}\n`).join(""));
  const npz = () => join(root, "src/io/testing/numpy/inherited-names.npz");
  const folder = () => folderWith(Object.fromEntries(values.map(([key, v]) => [`${key}.csv`, `${v}`])));

  test.each(Object.entries({ mat, octave, npz, folder }))("among named matrices: %s", (kind, save) => {
    const warnings: string[] = [];
    expect([...readProblem(save(), { onWarning: (warning) => warnings.push(warning) }).c]).toEqual([-6]);
    expect(warnings).toEqual([expect.stringContaining(name)]);
    if (kind !== "folder") expect(rowsOf(readMatrix(save(), { variable: name }))).toEqual([[7]]);
  });

  test("and is not found where it is not", () => {
    expect(() => readMatrix(join(root, "data/examples/problem.mat"), { variable: name })).toThrow(/none is called/);
    const mps = readFileSync(join(root, "data/examples/diet.mps"), "utf8");
    expect(() => readProblem(fileWith("p.mps", mps.replace(/^RHS/m, name)))).toThrow(/p.mps, line \d+/);
    const banner = `%%MatrixMarket matrix array real ${name}\n1 1\n1`;
    expect(() => readMatrix(fileWith("m.mtx", banner))).toThrow(/line 1/);
  });

  const mps = `NAME ${name}\nROWS\n N cost\n L ${name}\nCOLUMNS\n ${name} cost -2 ${name} 1\n b cost -1 ${name} 1\nRHS\n ${name} ${name} 3\nBOUNDS\n UP ${name} ${name} 2\nENDATA\n`;
  const tables = {
    "P.csv": `${name},b\n1,0\n0,1`,
    "q.csv": `b,-2\n${name},-3`,
    "A.csv": `,b,${name}\n${name},1,1`,
    "u.csv": `${name},3`,
  };

  test.each([
    ["MPS", () => fileWith("p.mps", mps)],
    ["CSV", () => folderWith(tables)],
  ])("for a row and a column of %s, and in what is written", (_format, save) => {
    const [problem, out] = [readProblem(save(), quiet), folderWith()];
    const names = { variableNames: [name, "b"], rowNames: [name] };
    for (const file of ["p.json", "p.qps"]) {
      writeProblem(join(out, file), problem, quiet);
      expect(readProblem(join(out, file))).toMatchObject(names);
    }
    for (const file of ["x.json", "x.csv"]) writeSolution(join(out, file), problem, solve(problem));
    expect(readJson(out, "x.json")).toMatchObject({ ...names, x: [expect.closeTo(2), expect.closeTo(1)] });
    expect(readCsv(join(out, "x.csv")).map((line) => line.name)).toEqual([name, "b", name]);
  });
});
