import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import {
  ball,
  box,
  createProblem,
  customSet,
  InputError,
  productSet,
  quadraticProgram,
  secondOrderCone,
  simplex,
  solve,
  sparseMatrix,
} from "../index.js";
import { planted } from "../testing/planted.js";
import { expectClose, fileWith, folderWith, plain, root, rowsOf, seeded } from "../testing/support.js";
import { readMatrix, readProblem, writeProblem } from "./index.js";
import { problemSchema } from "./json/schema.js";

const quiet = { onWarning() {} };
const examples = join(root, "data/examples");
const publishedSchema = JSON.parse(readFileSync(join(root, "data/problem.schema.json"), "utf8"));
const fitsSchema = new Ajv2020({ strict: false }).compile(publishedSchema);

test.each([
  ["paper.json", [0, 0, 0, 1]],
  ["sets.json", [0.75, 0.25, 0.6, 0.8]],
  ["diet.mps", [2, 2]],
  ["nearest.sif", [1.5, -0.5]],
  ["bakery.qps", [1140 / 37, 1360 / 37, 12]],
  ["folder", [1, 1, 0]],
  ["problem.mat", [1, 1, 0]],
])("the example %s has the solution worked out by hand", (name, x) => {
  expectClose(solve(readProblem(join(examples, name))).x, x, 1e-7);
});

describe("writing then reading", () => {
  test.each(["p.json", "p.JSON.gz", "p.mat", "folder"])("is exact for %s", (name) => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(3), fc.boolean(), (seed, m, sparse) => {
        const { data } = planted(seed, { n: 4, m, general: true, decades: 8, density: 0.6 });
        const problem = createProblem({ ...data, H: sparse ? sparseMatrix(data.H) : data.H });
        const path = join(folderWith(), name);
        writeProblem(path, problem, quiet);
        expect(plain(readProblem(path))).toEqual(plain(problem));
      }),
      seeded(15),
    );
  });

  test("keeps every set, name and sign of zero in JSON, which fits the published schema", () => {
    const K = productSet(
      [box([null, -0], [1, null]), simplex(2), ball(3, [1, 2]), secondOrderCone()].map((set) => ({ set, size: 2 })),
    );
    const q = [-0, 5e-324, 1e308, 0.1 + 0.2, 1, 2, 3, 4];
    const problem = quadraticProgram({
      q,
      K,
      r: 7,
      name: 'a "b"\n',
      variableNames: [..."αβγδεζηθ"],
      solution: { x: q },
    });
    const path = join(folderWith(), "p.json");
    writeProblem(path, problem);
    expect({ ...readProblem(path), H: 0, A: 0 }).toEqual({ ...problem, H: 0, A: 0 });
    expect(fitsSchema(JSON.parse(readFileSync(path, "utf8")))).toBe(true);
  });

  test.each(["bakery.qps", "diet.mps", "nearest.sif"])("gives the same program through MPS for %s", (name) => {
    const [problem, path] = [readProblem(join(examples, name)), join(folderWith(), "p.qps")];
    writeProblem(path, problem, quiet);
    expect(plain(readProblem(path))).toEqual(plain(problem));
  });

  test("is refused where the format cannot hold the problem, and nothing is written", () => {
    const folder = folderWith({ "full/H.mtx": "mine" });
    const data = { H: [[1]], c: [1] };
    expect(() => writeProblem(join(folder, "p.mps"), createProblem(data))).toThrow(/no objective/);
    expect(() => writeProblem(join(folder, "p.mat"), createProblem({ ...data, K: ball() }))).toThrow(/bounds only/);
    expect(() => writeProblem(join(folder, "p.json"), createProblem({ ...data, K: customSet(() => {}) }))).toThrow(
      /projection function/,
    );
    expect(() => writeProblem(join(folder, "full"), createProblem(data))).toThrow(/not empty/);
    expect(readdirSync(folder, { recursive: true }).sort()).toEqual(["full", join("full", "H.mtx")]);
  });
});

describe("JSON", () => {
  const read = (text: string) => readProblem(fileWith("p.json", text));

  test("the published schema is the reader's own, and refuses what the reader does", () => {
    expect(publishedSchema).toEqual(z.toJSONSchema(problemSchema));
    expect([{ M: [[1]], q: [1] }, { H: [[1]] }, { H: [[1]], c: [1], d: 1 }].map((value) => fitsSchema(value))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("as Python and MATLAB write it reads like a clean file", () => {
    const text =
      '{ // a comment\n"H": [[1, 0], [0, 1D0]], "c": [−1, 2], "A": [1, 1], "b": 3, "lower": [-Infinity, "-Inf"], "upper": Infinity, }';
    expect(plain(read(text))).toMatchObject({
      H: [
        [1, 0],
        [0, 1],
      ],
      c: [-1, 2],
      A: [[1, 1]],
      rowLower: [3],
      lower: [-Infinity, -Infinity],
      upper: [Infinity, Infinity],
    });
  });

  test.each([
    ['{"H": [[1]],\n"c": [1],\n"uper": [2]}', /line 3: Unknown key "uper". Did you mean "upper"/],
    [
      '{"H": [[1]], "c": [1],\n"K": {"kind": "ball", "radios": 2}}',
      /line 2: Unknown key "radios". Did you mean "radius"/,
    ],
    ['{"H": [[1]], "c": [1],\n"c": [2]}', /line 2: the key "c" is given twice/],
    ['{"H": [[1, 0],\n[0]], "c": [1, 1]}', /line 2: H\[1\] has 1 entries/],
    ['{"M": [[1, 0],\n[0, "x"]], "q": [1, 1]}', /line 2: M\[1\]\[1\] cannot be "x"/],
    ['{"H": [[1]],\n"c": [NaN]}', /line 2: this is not valid JSON/],
    ['{"H": [[1]],\n"c": [1', /line 2: the JSON ends too soon/],
    ['{"H": [[1]], "c": [1], "lower": [Infinity]}', /lower\[0\] cannot be Infinity/],
    ['{"H": [[1]], "M": [[1]], "c": [1]}', /H or M, not both/],
    ['{"H": [[1]]}', /c \(or q\) is missing/],
    ['{"version": 2, "new": 1}', /needs a later lvi-lab/],
    ['{"H": {"rows": 1e9, "columns": 1e9, "i": [], "j": [], "values": []}, "c": []}', /H.rows cannot be 1000000000/],
    ["[".repeat(100_000), /nesting is past the limit/],
  ])("a fault is reported with its line and cause: %#", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe("Matrix Market", () => {
  const read = (text: string) => rowsOf(readMatrix(fileWith("m.mtx", `%%MatrixMarket ${text}`)));

  test.each([
    [
      "matrix array real general\n2 2\n1\n2\n3\n4",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "matrix array integer symmetric\n2 2\n1\n2\n3",
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      "matrix array real skew-symmetric\n2 2\n5",
      [
        [0, -5],
        [5, 0],
      ],
    ],
    [
      "matrix coordinate pattern symmetric\n% note\n2 2 1\n2 1",
      [
        [0, 1],
        [1, 0],
      ],
    ],
    ["MATRIX Coordinate Real General\n1 2 2\n1 2 1D1\n\n1 2 −4", [[0, 6]]],
    ["vector coordinate real general\n2 1\n2 7", [[0], [7]]],
  ])("reads %j", (text, rows) => {
    expect(read(text)).toEqual(rows);
  });

  test.each([
    ["matrix coordinate complex general\n1 1 1\n1 1 1 1", /line 1: the data are complex/],
    ["matrix coordinate real general\n2 2 2\n1 1 1.000", /line 3: the file ends after 1 of its 2 entries/],
    ["matrix coordinate real general\n2 2 1\n1 1 1\n2 2 1", /line 4: there are more entries/],
    ["matrix coordinate real general\n2 2 1\n0 1 1", /line 3: row 0 is not from 1 to 2/],
    ["matrix coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", /line 4: this entry and its mirror image/],
    ["matrix coordinate real general\n9 9 4000000000\n1 1 1", /line 2: .* more than the file can hold/],
    ["matrix array real general\n1000000 1000000\n1", /line 2: .* more than the file can hold/],
    ["matrix coordinate real general\n2000000000 2 0", /line 2: .* past the limit/],
  ])("refuses %j", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe("limits and damage", () => {
  test("a file past the limit is refused, as is one that decompresses past it", () => {
    const path = fileWith("big.json", "{");
    truncateSync(path, 600e6);
    expect(() => readProblem(path)).toThrow(/past the limit of 500 MB/);
    const bomb = Buffer.concat(Array(51).fill(gzipSync(Buffer.alloc(10e6, " "))));
    expect(() => readProblem(fileWith("bomb.mps.gz", bomb))).toThrow(/decompresses to more than the limit/);
  });

  test.each(["paper.json", "bakery.qps", "diet.mps", "problem.mat"])(
    "%s, cut short or with a byte changed, never crashes the reader",
    (name) => {
      const bytes = readFileSync(join(examples, name));
      const original = plain(readProblem(join(examples, name)));
      const attempt = (damaged: Buffer) => {
        try {
          return plain(readProblem(fileWith(name, damaged), quiet));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          return undefined;
        }
      };
      fc.assert(
        fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, value) => {
          attempt(Buffer.from(bytes).fill(value, at, at + 1));
          // A MAT-file cut between two variables is a valid file of fewer.
          if (name !== "problem.mat") expect(attempt(bytes.subarray(0, at)) ?? original).toEqual(original);
        }),
        seeded(150),
      );
    },
  );
});
