import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError, solve } from "../index.js";
import { expectClose, fileWith, folderWith, plain, root, rowsOf } from "../testing/support.js";
import { readMatrix, readProblem } from "./index.js";

const awkward = (name: string) => join(root, "src/io/testing/awkward", name);
const quiet = { onWarning() {} };

describe("None in an .npz file", () => {
  const pickled = (variable: string) => readMatrix(join(root, "src/io/testing/numpy/pickles.npz"), { variable });

  test("is an absent constraint", () => {
    const { x, objective } = solve(readProblem(awkward("none-for-absent.npz"), quiet));
    expectClose([...x, objective], [0, 1.5, -7.5], 1e-7);
  });

  test.each([2, 3, 4, 5])("is known in pickle protocol %i", (protocol) => {
    expect(pickled(`none${protocol}`)).toMatchObject({ rows: 0, columns: 0 });
  });

  test.each(["list", "dict", "nested", "zero", "vector"])("is not confused with the object %s", (name) => {
    expect(() => pickled(name)).toThrow(/pickled and never read/);
  });
});

describe("cones", () => {
  const refusal = /^(?!.*remove).*cones are not read/i;

  test.each(["cone-dims.mat", "cone-dictionary.npz", "cone-sedumi.mat", "cone-scs.mat"])(
    "in %s are refused",
    (name) => {
      expect(() => readProblem(awkward(name), quiet)).toThrow(refusal);
    },
  );

  test("are refused in Octave's text and in a folder", () => {
    expect(() => readProblem(fileWith("p.mat", "# name: dims\n# type: scalar struct\n"))).toThrow(refusal);
    const files = { "c.csv": "-1,-1", "G.csv": "0,0\n-1,0\n0,-1", "h.csv": "1,0,0", "dims_q.csv": "3" };
    expect(() => readProblem(folderWith(files), quiet)).toThrow(refusal);
  });
});

test("arrays without names are to be named", () => {
  expect(() => readProblem(awkward("square-denied.npz"))).toThrow(/arr_0, arr_1. Name the arrays/);
  expect(() => readProblem(folderWith({ "Z.csv": "1", "v.csv": "1" }))).toThrow(/no matrix is named H, M or P/);
});

describe("zip64", () => {
  const bytesOf = () => readFileSync(awkward("zip64.npz"));
  const expected = {
    H: [
      [4, 1, 0],
      [3, 5, 1],
      [0, 2, 6],
    ],
    c: [-4, -7, -1],
  };

  test.each(["zip64.npz", "zip64-compressed.npz"])("%s is read", (name) => {
    expect(plain(readProblem(awkward(name)))).toMatchObject(expected);
  });

  test("may leave the count and the place of the directory to its own record", () => {
    const bytes = bytesOf();
    bytes.fill(0xff, bytes.length - 14, bytes.length - 2);
    expect(plain(readProblem(fileWith("p.npz", bytes)))).toMatchObject(expected);
  });

  test("is held to the limit", () => {
    const bytes = bytesOf();
    bytes.writeBigUInt64LE(2n ** 32n + 200n, bytes.lastIndexOf("H.npy") + 9);
    expect(() => readProblem(fileWith("p.npz", bytes))).toThrow(/limit of 500 MB/);
  });

  test("with a byte of its directory changed gives the same problem or a clear error", () => {
    const [bytes, outcomes] = [bytesOf(), new Set<string>()];
    for (let at = bytes.indexOf("PK\x01\x02"); at < bytes.length; at++) {
      try {
        const { H, c } = plain(readProblem(fileWith("p.npz", bytesOf().fill(0xfe, at, at + 1))));
        outcomes.add(JSON.stringify({ H, c }));
      } catch (error) {
        outcomes.add(error instanceof InputError ? "refused" : String(error));
      }
    }
    expect(outcomes).toEqual(new Set(["refused", JSON.stringify(expected)]));
  });
});

describe("text in a file called .mat", () => {
  const bytes = readFileSync(awkward("octave-utf16.mat"));
  const bare = bytes.toString("utf16le").replace(/.*\n/, "");

  test.each([
    ["UTF-16", bytes],
    ["big-endian UTF-16 with no mark", Buffer.from(bare, "utf16le").swap16()],
    ["UTF-8 with a mark", `\ufeff${bare}`],
  ])("is read if it is Octave's, in %s", (_how, contents) => {
    const { H, c } = plain(readProblem(fileWith("p.mat", contents)));
    expect([H.flat(), c]).toEqual([
      [2.5, 1, 1, 3],
      [-4, -7.5],
    ]);
  });

  test("is not taken for version 4", () => {
    expect(() => readProblem(fileWith("p.mat", Buffer.from("1 2\n3 4", "utf16le")))).toThrow(/not a MAT-file/);
    expect(() => readProblem(fileWith("p.mat", Buffer.from([0, 0, 3, 0xe8, 0, 0, 0, 1])))).toThrow(/version 4/);
  });
});

test("a quoted label may hold a line break", () => {
  expect(rowsOf(readMatrix(awkward("quoted-newline.csv")))).toEqual([
    [2.5, -1, 0],
    [1, 2000.25, 0.5],
    [0, -0.5, 1.5],
  ]);
});
