import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { folderWith, plain } from "../../testing/support.js";
import { readProblem } from "../index.js";

const H = [
  [2.5, -1],
  [0.001, 3],
];
const clean = { "H.csv": "2.5,-1\n0.001,3\n", "c.csv": "-1.5\n4\n" };
const read = (files: Record<string, string | Uint8Array>, options = {}) =>
  readProblem(folderWith(files), { onWarning() {}, ...options });
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["a byte-order mark", `\ufeff${clean["H.csv"]}`],
  ["UTF-16", utf16(`\ufeff${clean["H.csv"]}`)],
  ["big-endian UTF-16 with no mark", utf16(clean["H.csv"]).swap16()],
  ["gzip", gzipSync(clean["H.csv"])],
  ["CRLF and blank lines", "\r\n2.5,-1\r\n\r\n0.001,3\r\n,\r\n"],
  ["old Mac line ends", "2.5,-1\r0.001,3"],
  ["a title and a header", "The matrix H, 2 by 2, of run 7\nfirst,second\n2.5,-1\n0.001,3\n"],
  ["a pandas index and header", ",0,1\n0,2.5,-1\n1,0.001,3\n"],
  ["a pandas header alone", "0,1\n2.5,-1\n0.001,3\n"],
  ["a pandas index alone", "0,2.5,-1\n1,0.001,3\n"],
  ["a named index", "id,a,b\n1,2.5,-1\n2,0.001,3\n"],
  ["labels on rows and columns", ",steel bar,wood\nsteel bar,2.5,-1\nwood,0.001,3\n"],
  ["R's write.csv", '"","V1","V2"\n"1",2.5,-1\n"2",0.001,3\n'],
  ["R's write.table", '"V1" "V2"\n"1" 2.5 -1\n"2" 0.001 3\n'],
  ["semicolons with decimal commas", "2,5;-1\n0,001;3\n"],
  ["Excel's sep line", "sep=;\n2,5;-1\n0,001;3\n"],
  ["tabs with decimal commas", "2,5\t-1\n0,001\t3\n"],
  ["quoted decimal commas", '"2,5","-1"\n"0,001","3"\n'],
  ["blanks, with a comment", "# saved by NumPy\n  2.5e+00  -1.0e+00\n  1.0e-03   3.0e+00\n"],
  ["MATLAB's rows", "2.5 -1;\n0.001 3;\n"],
  ["Fortran exponents and a Unicode minus", "2.5D0, −1,\n1D-3, +3,\n"],
])("a matrix saved with %s reads like a clean one", (_how, contents) => {
  expect(plain(read({ ...clean, "H.csv": contents })).H).toEqual(H);
});

test.each([
  "-1.5,4",
  "-1.5 4",
  "-1,5;4",
  "-1,5\n4",
  "-1,5\n4,0",
  "cost\n-1,5\n4",
  ",0\n0,-1.5\n1,4",
  "0\n-1.5\n4",
  "0,-1.5\n1,4",
  "a,-1.5\nb,4",
])("the vector %j reads as a row or a column", (contents) => {
  expect([...read({ ...clean, "c.csv": contents }).c]).toEqual([-1.5, 4]);
});

test("names and extensions may be in either case, bounds may be Inf, and a header names the variables", () => {
  const problem = read({
    "h.CSV": "a,b\n1,0\n0,1",
    "C.TXT": "1 2",
    "A.tsv": "1\t1",
    "rowupper.csv": "3",
    "lb.csv": "-Inf\n0",
    "upper.csv": "1e20,Inf",
  });
  expect(plain(problem)).toMatchObject({
    A: [[1, 1]],
    rowUpper: [3],
    lower: [-Infinity, 0],
    upper: [Infinity, Infinity],
  });
  expect(problem.variableNames).toEqual(["a", "b"]);
});

describe("a first row of 0, 1 in A, with a first 0 in b", () => {
  const rows = { "A.csv": "0,1\n5,6\n", "b.csv": "0\n7\n" };

  test("is read the way H was saved", () => {
    expect(plain(read({ ...clean, ...rows })).A).toEqual([
      [0, 1],
      [5, 6],
    ]);
    expect(plain(read({ ...clean, ...rows, "H.csv": `0,1\n${clean["H.csv"]}` }))).toMatchObject({
      A: [[5, 6]],
      rowLower: [7],
    });
  });

  test("needs the option if H gives no sign", () => {
    const files = { "H.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 0\n", "c.csv": "1,1", ...rows };
    expect(() => read(files)).toThrow(/may be a header or a constraint/);
    expect([true, false].map((header) => read(files, { header }).m)).toEqual([1, 2]);
  });
});

test.each([
  ["c.csv", "0,5\n1,25", [0.5, 1.25], [5, 25]],
  ["c.csv", "1,234\t2,500", [1.234, 2.5], undefined],
  ["c.csv", "1.234;2.500", undefined, [1.234, 2.5]],
])("the ambiguous %s %j needs the decimal mark to be named", (name, contents, asComma, asPoint) => {
  const readC = (options) => [...read({ "H.csv": "1 0\n0 1", [name]: contents }, options).c];
  expect(() => readC({})).toThrow(/line 1: .*--decimal/);
  if (asComma) expect(readC({ decimal: "comma" })).toEqual(asComma);
  if (asPoint) expect(readC({ decimal: "point" })).toEqual(asPoint);
});

test.each([
  [{ "H.csv": "1,2\n3\n" }, /H.csv, line 2: this row has 1 entries, but line 1 has 2/],
  [{ "H.csv": "1,x\n3,4\n" }, /H.csv, line 1: entry 2 is "x", not a number/],
  [{ "H.csv": "1,2\n,4\n" }, /line 2: entry 1 is empty/],
  [{ "H.csv": "1,2\n#DIV/0!,4\n" }, /line 2: entry 1 is "#DIV\/0!"/],
  [{ "H.csv": "1,2\nNaN,4\n" }, /line 2: entry 1 is "NaN"/],
  [{ "H.csv": "1,2\n3,Inf\n" }, /H.csv, line 2: entry 2 is infinite/],
  [{ "H.csv": "1.000,5;2\n3;4\n" }, /thousands separators/],
  [{ "H.csv": '"1,2\n3,4\n' }, /line 1: a quotation mark is not closed/],
  [{ "H.csv": "" }, /H.csv: the file is empty/],
  [{ "H.csv": "PK\x03\x04" }, /Excel workbook/],
  [{ "H.csv": gzipSync(clean["H.csv"]).subarray(0, 20) }, /truncated or damaged/],
  [{ "c.csv": "about 1\n2\n" }, /c is 1 × 1, .* before line 2 was read as a header/],
  [{ "H.txt": "1" }, /H.csv and H.txt both give H/],
  [{ "l.csv": "1,1" }, /l has no place/],
])("a fault is reported with its file, line and cause: %#", (files, message) => {
  expect(() => read({ ...clean, ...files })).toThrow(message);
});

test("files may be named one by one, and a file that a folder does not use is reported", () => {
  const folder = folderWith({ ...clean, "bounds.csv": "1,1" });
  const warnings: string[] = [];
  const whole = readProblem(folder, { onWarning: (warning) => warnings.push(warning) });
  expect(plain(readProblem({ M: join(folder, "H.csv"), q: join(folder, "c.csv") }))).toEqual(plain(whole));
  expect(warnings).toEqual([expect.stringMatching(/bounds.csv was not used/)]);
});

describe("labels", () => {
  const labelled = { "H.csv": ",a,b\na,2.5,-1\nb,0.001,3\n", "c.csv": "name,c\na,-1.5\nb,4\n" };
  const said = (files: Record<string, string>) => {
    const warnings: string[] = [];
    read(files, { onWarning: (warning: string) => warnings.push(warning) });
    return warnings.join("\n");
  };

  test.each([
    [{ "c.csv": "b,a\n4,-1.5" }, ["a", "b"]],
    [{ "H.csv": ",x1,x2\n0,2.5,-1\n1,0.001,3", "c.csv": ",c\n0,-1.5\n1,4" }, ["x1", "x2"]],
    [{ "H.csv": ",X2,X1\n1,2.5,-1\n2,0.001,3", "c.csv": "X1,4\nX2,-1.5" }, ["X2", "X1"]],
    [{ "H.csv": "A title\n,0,1\n1,2.5,-1\n5,0.001,3", "c.csv": ",c\n5,4\n1,-1.5" }, ["1", "5"]],
    [{ "H.csv": ",a,b\nb,0.001,3\na,2.5,-1" }, ["a", "b"]],
    [{ "H.csv": ",a,b\nw1,2.5,-1\nw2,0.001,3", "c.csv": "w2,4\nw1,-1.5" }, ["a", "b"]],
    [{ "H.csv": ",0,1\n0,2.5,-1\n1,0.001,3", "c.csv": ",0\n1,4\n0,-1.5" }, undefined],
    [{ "H.csv": ",0,1\n0,2.5,-1\n1,0.001,3", "c.csv": '"","x"\n"1",-1.5\n"2",4' }, undefined],
    [{ "H.csv": "node,7,3\n7,2.5,-1\n3,0.001,3", "c.csv": "node,c\n3,4\n7,-1.5" }, ["7", "3"]],
    [{ "H.csv": "name,1,2\nu,2.5,-1\nv,0.001,3", "c.csv": "v,4\nu,-1.5" }, ["u", "v"]],
    [{ "H.csv": '"","a.b","X1c"\n"a b",2.5,-1\n"1c",0.001,3', "c.csv": "1c,4\na b,-1.5" }, ["a.b", "X1c"]],
    [{ "H.csv": ",EU,NA\nEU,2.5,-1\nNA,0.001,3", "c.csv": "region,c\nNA,4\nEU,-1.5" }, ["EU", "NA"]],
    [{ "H.csv": "NA,EU\n2.5,-1\n0.001,3", "c.csv": "EU,4\nNA,-1.5" }, ["NA", "EU"]],
    [
      { "H.csv": "# note, 1, 2\n,# a,% b\n# a,2.5,-1\n# checked\n% b,0.001,3", "c.csv": "n,c\n% b,4\n# a,-1.5" },
      ["# a", "% b"],
    ],
    [{ "H.csv": '"x, ""1""" , "y"\n2.5,-1\n# 7,7\n0.001,3', "c.csv": "-1.5\n4" }, ['x, "1"', "y"]],
  ])("put the entries in their places: %j", (files, names) => {
    const problem = read({ ...labelled, ...files });
    expect([plain(problem).H, [...problem.c], problem.variableNames]).toEqual([H, [-1.5, 4], names]);
  });

  test("are matched for the rows and columns of A, and for bounds", () => {
    const rows = { "A.csv": ",b,a\nwood,1,2\niron,3,4", "b.csv": "iron,8\nwood,7", "upper.csv": "b,6\na,5" };
    const problem = read({ ...labelled, ...rows });
    expect(plain(problem)).toMatchObject({ rowLower: [7, 8], upper: [5, 6] });
    expect([plain(problem).A.flat(), problem.rowNames]).toEqual([
      [2, 1, 4, 3],
      ["wood", "iron"],
    ]);
  });

  test("that differ are named", () => {
    expect(() => read({ ...labelled, "c.csv": "a,1\nz,2" })).toThrow(/c.csv: .* H.csv: .* has "z", .* has "b"/);
    expect(() => read({ ...labelled, "c.csv": "a,1\na,2" })).toThrow(/a label is repeated/);
    expect(said({ ...labelled, "c.csv": "y,1\nz,2" })).toMatch(/"y", "z", .* "a", "b". .* by position/);
  });

  test("do not hide a row or a column that has lost its numbers", () => {
    const rows = { "A.csv": "name,a,b\nwood,,\niron,3,4", "b.csv": "name,b\nwood,NaN\niron,8" };
    expect(() => read({ ...labelled, ...rows })).toThrow(/A.csv, line 2: entry 1 is empty/);
    expect(() => read({ "H.csv": "id,a\n7,1\n9,2", "c.csv": "id,c\n7,1\n9,1" })).toThrow(/first column is an index/);
  });

  test("are not made of titles", () => {
    const files = { "H.txt": "Matrix H\n1 0\n0 1", "c.txt": "1 2", "A.txt": "Matrix A\n1 2", "b.txt": "3" };
    expect(plain(read(files)).A).toEqual([[1, 2]]);
  });
});

test.each([
  ...['""\n2', '2\n""', "\n2", "2\n\n", "2,", ",2", "\t2", "a,b\n2,", "upper\n\n2", '0\n""\n2', '0\n2\n""'],
  ...["NA\n2", "free\n2", "b,2", "a,\nb,2", "a,2\nb,", ",0\n1,2", "0,\n1,", ",upper\n7,\n8,", "a,b\nNA,2"],
])("the bound %j, with an entry missing, is refused", (contents) => {
  expect(() => read({ ...clean, "upper.csv": contents })).toThrow(/upper.csv/);
});

test("one number is a bound for every entry, but part of a vector is not", () => {
  for (const contents of ["2", "2\n", "upper bound\n2\n", "max,2"])
    expect(plain(read({ ...clean, "upper.csv": contents })).upper).toEqual([2, 2]);
  const three = { "H.csv": "1,0,0\n0,1,0\n0,0,1", "c.csv": "1,1,1" };
  for (const contents of ["0\n5", "0,5,"]) expect(() => read({ ...three, "upper.csv": contents })).toThrow(/of 3/);
});

describe("quotation marks", () => {
  test.each([
    ['"a\nb",c\n2.5,-1\n0.001,3', ["a\nb", "c"]],
    ['"a\r\n\r\n# b";"c\r\n1,2"\r\n2,5;-1\r\n0,001;3', ["a\n\n# b", "c\n1,2"]],
    ['"a ""1""\nb",2.5,-1\n"\nc",0.001,3', ['a "1"\nb', "c"]],
    ['a "b\nc"\n2.5 -1\n0.001 3', ["a", "b\nc"]],
    ['a\t"b\nc"\n2.5\t-1\n0.001\t3', ["a", "b\nc"]],
    ['pipe 5",2.5,-1\npipe 6",0.001,3', ['pipe 5"', 'pipe 6"']],
    ['pipe 5 ",2.5,-1\npipe 6 ",0.001,3', ['pipe 5 "', 'pipe 6 "']],
    ['u|",2.5,-1\nv",0.001,3', ['u|"', 'v"']],
    ['# see,"notes\na,b"\n2.5,-1\n0.001,3', ["a", 'b"']],
  ])("hold line breaks only around a whole cell: %j", (contents, names) => {
    const problem = read({ ...clean, "H.csv": contents });
    expect([plain(problem).H, problem.variableNames]).toEqual([H, names]);
  });

  test.each([
    ['"a\n\nb",1,2\nc,3,x', /line 4: entry 2 is "x"/],
    ['n,a,b\n"a,1,2\n"b",3,4', /line 2: a quotation mark is not closed/],
    ['1,2\n3,"4\n5"', /line 2: entry 2 is "4\\n5"/],
  ])("leave a fault on its own line: %j", (contents, message) => {
    expect(() => read({ ...clean, "H.csv": contents })).toThrow(message);
  });
});

describe("a second row of text", () => {
  const said = (files: Record<string, string>) => {
    const warnings: string[] = [];
    read({ ...clean, ...files }, { onWarning: (warning: string) => warnings.push(warning) });
    return warnings;
  };

  test.each([
    ["H.csv", "a,b\nkg,m\n1,0\n0,1", 2],
    ["H.csv", "a,b\nkg,\n1,0\n0,1", 2],
    ["H.csv", "a b\n[kg] [m]\n1 0\n0 1", 2],
    ["H.csv", "Title\n\nname,a,b\n,kg,m\na,1,0\nb,0,1", 4],
    ["H.csv", "a;b\nunit;kg;1/s\na;1;0\nb;0;1", 2],
    ["c.csv", "a,b\n$,$\n1,2", 2],
  ])("may be units, and its line is named: %s %j", (name, contents, line) => {
    expect(said({ [name]: contents })).toEqual([expect.stringMatching(`${name}: line ${line}, .* holds units`)]);
  });

  test.each([
    ["H.csv", "Title\nSubtitle\na,b\n1,0\n0,1"],
    ["H.csv", "a,b\n#kg,m\n1,0\n0,1"],
    ["c.csv", "cost\nEUR\n1\n2"],
  ])("needs no warning where the names are not in doubt: %s %j", (name, contents) => {
    expect(said({ [name]: contents })).toEqual([]);
  });
});
