import { statSync } from "node:fs";
import { join } from "node:path";
import { checkKeys, InputError, show, unknownName } from "../input.js";
import type { ExplicitMatrix } from "../linalg/matrix/matrix.js";
import type { Problem } from "../problem/problem.js";
import { parseJsonProblem } from "./json/read.js";
import { isMatFile, parseMat } from "./mat/read.js";
import { isMatrixMarket, parseMatrixMarket } from "./matrix-market.js";
import { isMps, parseMps } from "./mps/read.js";
import { assemble } from "./named/assemble.js";
import { matrixExtensions, matrixFilesIn } from "./named/folder.js";
import { isAmong, partNames } from "./named/layouts.js";
import { matrixIn, type Part, readings } from "./named/readings.js";
import { checkNoCones, type Entry } from "./named/recognise.js";
import { isNpy, parseNpy, parseNpz } from "./numpy/read.js";
import { isZip } from "./numpy/zip.js";
import type { ReadOptions, TableOptions, Warn } from "./options.js";
import { parseSdpa } from "./sdpa.js";
import { withSense } from "./sense.js";
import {
  type Expectation,
  exactly,
  FileError,
  isProgram,
  openSource,
  type Source,
  splitName,
  type Variables,
} from "./source.js";
import { decodeText, peekText } from "./text/decode.js";
import { isOctaveText, parseOctaveText } from "./text/octave.js";
import { parseTable } from "./text/table.js";

/**
 * The path of a file for each matrix or vector of a problem, as in `{ H: "H.mtx", c: "c.csv" }`. The keys are the names
 * that a folder or a MAT-file would use, such as `A`, `b`, `lb` and `ub`.
 */
export type MatrixFiles = Readonly<Record<string, string | undefined>>;

const ONE_MATRIX = "one matrix is not a whole problem. Give a folder with H and c in it, or --H FILE --c FILE.";

function warnerOf(options: ReadOptions, extraKeys: string[] = []): Warn {
  checkKeys("option", options, ["relaxIntegers", "decimal", "header", "sense", "onWarning", ...extraKeys]);
  const { decimal = "point", sense = "minimize" } = options;
  if (decimal !== "point" && decimal !== "comma")
    throw unknownName("decimal mark", String(decimal), ["point", "comma"]);
  if (sense !== "minimize" && sense !== "maximize") throw unknownName("sense", String(sense), ["minimize", "maximize"]);
  return options.onWarning ?? ((message: string): void => console.warn(`Warning: ${message}`));
}

/** A file's named matrices; or else its text, which is in one of the other formats. */
function contentsOf(source: Source): Variables | string {
  const { path, bytes } = source;
  if (isNpy(bytes)) return new Map([["matrix", (): ExplicitMatrix => parseNpy(source)]]);
  if (isZip(bytes)) return parseNpz(source);
  if (isMatFile(bytes) || (splitName(path)[1] === "mat" && !isOctaveText(peekText(bytes)))) return parseMat(source);
  const text = decodeText(source);
  return isOctaveText(text) ? parseOctaveText(path, text) : text;
}

/** `name` picks a variable from a file that has several. */
function readPart(source: Source, name: string | undefined, options: TableOptions, expected: Expectation): Part {
  const { path } = source;
  const contents = contentsOf(source);
  if (typeof contents === "string") {
    if (isMatrixMarket(contents) || splitName(path)[1] === "mtx")
      return { path, matrix: parseMatrixMarket(path, contents, expected.finite) };
    return { path, ...parseTable(source, contents, options, expected) };
  }
  const variable = contents.size === 1 ? [...contents.values()][0] : contents.get(name ?? "");
  if (variable) return { path, matrix: variable() };
  const held = [...contents.keys()].join(", ") || "no variables";
  const advice = name ? `none is called ${name}` : "name one with the variable option";
  throw new FileError(path, undefined, `it holds ${held}; ${advice}.`);
}

/** An entry may be looked at more than once, but is read only once. */
function entry(name: string, shown: string, read: Entry["read"]): Entry {
  let part: Part | undefined;
  return {
    name,
    shown,
    read(expected: Expectation): Part {
      part ??= read(expected);
      return part;
    },
  };
}

function fileEntry(name: string, shown: string, path: string, options: TableOptions, warn: Warn): Entry {
  return entry(name, shown, (expected) => readPart(openSource(path, warn), name, options, expected));
}

function readFiles(files: MatrixFiles, options: ReadOptions, warn: Warn): Problem {
  checkKeys("part of a problem", files, partNames);
  const entries = Object.entries(files).flatMap(([name, path]) =>
    path === undefined ? [] : [fileEntry(name, name, path, options, warn)],
  );
  const place = Object.values(files).filter(Boolean).join(", ") || "no files";
  const { problem, unused } = assemble(place, entries, options.header, warn);
  if (unused.length > 0) throw new FileError(place, undefined, `${unused[0].name} has no place beside the others.`);
  return problem;
}

function readFolder(folder: string, options: ReadOptions, warn: Warn): Problem {
  const entries = matrixFilesIn(folder).map(({ name, file }) =>
    fileEntry(name, file, join(folder, file), options, warn),
  );
  const { problem, unused } = assemble(folder, entries, options.header, warn);
  for (const { shown } of unused)
    warn(`${folder}: ${shown} was not used. docs/formats.md has the names that are read.`);
  return problem;
}

function readVariables(source: Source, variables: Variables, warn: Warn): Problem {
  const { path } = source;
  const entries = [...variables].map(([name, read]) => entry(name, name, () => ({ path, matrix: read() })));
  // A file with nothing of ours is often a struct, or complex; reading it gives the message for that.
  if (![...variables.keys()].some((name) => isAmong(name, partNames))) {
    checkNoCones(path, entries);
    for (const { read } of entries) read({ vector: false, finite: false });
    if (variables.size === 1) throw new FileError(path, undefined, ONE_MATRIX);
  }
  const { problem, unused } = assemble(path, entries, undefined, warn);
  const names = unused.map(({ name }) => name).filter((name) => name !== "n" && name !== "m");
  if (names.length > 0) source.warn(`these variables were not used: ${names.join(", ")}.`);
  return problem;
}

function readAsStored(from: string | MatrixFiles, options: ReadOptions): Problem {
  const warn = warnerOf(options);
  if (typeof from === "object") return readFiles(from, options, warn);
  if (typeof from !== "string") throw new InputError(`readProblem takes a path, not ${show(from)}.`);
  if (statSync(from, { ...exactly, throwIfNoEntry: false })?.isDirectory()) return readFolder(from, options, warn);
  const source = openSource(from, warn);
  const contents = contentsOf(source);
  if (typeof contents !== "string") return readVariables(source, contents, warn);
  const [, extension] = splitName(from);
  if (extension === "dat-s" || extension === "sdpa") return parseSdpa(source, contents, options);
  if (extension === "json" || /^\s*\{/.test(contents.slice(0, 1000))) return parseJsonProblem(from, contents);
  if (["mps", "qps", "sif"].includes(extension) || isMps(contents)) return parseMps(source, contents, options);
  if (isProgram(from)) throw new FileError(from, undefined, "readProblem does not run programs. Import the problem.");
  // A matrix that cannot be read says why, which is more use than the advice below.
  if (isMatrixMarket(contents)) parseMatrixMarket(from, contents);
  const cause = matrixExtensions.includes(extension)
    ? ONE_MATRIX
    : "the format is not recognised. Use JSON, MPS, QPS, SIF, SDPA's .dat-s or .sdpa, a MAT-file, NumPy's .npz, or a folder of matrices.";
  throw new FileError(from, undefined, cause);
}

/**
 * Reads a linear problem from any of these:
 *
 * - a JSON, MPS, QPS or SDPA (`.dat-s`, `.sdpa`) file, or a SIF file that is plain QPS;
 * - named arrays in a MAT-file of version 5 to 7, in Octave's text format, or in NumPy's `.npz`;
 * - a folder with a file for each matrix, such as `H.mtx` and `c.csv`;
 * - an object with the path of each such file.
 *
 * Any file may be gzipped. A fault throws an `InputError` that gives the file, the line and the cause. A TypeScript or
 * JavaScript file is not run: import its problem instead.
 */
export function readProblem(from: string | MatrixFiles, options: ReadOptions = {}): Problem {
  return withSense(readAsStored(from, options), options.sense);
}

/**
 * Reads one matrix from a Matrix Market, CSV, TSV, text, MAT, `.npy` or `.npz` file, the last from
 * `scipy.sparse.save_npz` too. The result has `rows`, `columns` and `get(i, j)`, and `createProblem` accepts it.
 */
export function readMatrix(
  path: string,
  options: ReadOptions & {
    /** The name of the array to read, if the file holds several. */
    variable?: string;
  } = {},
): ExplicitMatrix {
  const source = openSource(path, warnerOf(options, ["variable"]));
  const part = readPart(source, options.variable, options, { vector: false, finite: false });
  if (part.mayHaveHeader && options.header === undefined && part.matrix.columns > 2) {
    source.warn("the first row, 0, 1, 2, …, was read as data. If it is a header, give header: true.");
  }
  return matrixIn(part, readings(part, options.header)[0]);
}
