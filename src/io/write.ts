import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { checkKeys } from "../input.js";
import { checkProblem, type Problem } from "../problem/problem.js";
import { formatJsonProblem } from "./json/write.js";
import { formatMat } from "./mat/write.js";
import { formatMatrixMarket } from "./matrix-market.js";
import { formatMps } from "./mps/write.js";
import type { Warn } from "./options.js";
import { disassemble } from "./parts.js";
import { blaming, FileError, splitName } from "./source.js";
import { writeFile } from "./write-file.js";

/** The folder appears whole or not at all, since a folder that lacks a file is a different problem. */
function writeFolder(folder: string, problem: Problem, warn: Warn): void {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new FileError(folder, undefined, "the folder is not empty. Name a new one.");
  }
  const parts = disassemble(problem, warn);
  mkdirSync(dirname(resolve(folder)), { recursive: true });
  const staging = mkdtempSync(`${resolve(folder)}.partial-`);
  try {
    for (const [name, matrix] of parts) writeFile(join(staging, "parts", `${name}.mtx`), formatMatrixMarket(matrix));
    if (existsSync(folder)) rmdirSync(folder);
    renameSync(join(staging, "parts"), folder);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Writes .json (exact), .mps, .qps or .mat, each with .gz if wanted; with no extension, a folder of .mtx files. */
export function writeProblem(path: string, problem: Problem, options: { onWarning?: Warn } = {}): void {
  checkProblem(problem);
  checkKeys("option", options, ["onWarning"]);
  const warn = (message: string): void => (options.onWarning ?? console.warn)(`${path}: ${message}`);
  const [, extension] = splitName(path);
  blaming(path, () => {
    if (extension === "" || path.endsWith("/")) writeFolder(path, problem, warn);
    else if (extension === "json") writeFile(path, formatJsonProblem(problem));
    else if (extension === "mps" || extension === "qps") writeFile(path, formatMps(problem, warn));
    else if (extension === "mat") writeFile(path, formatMat(disassemble(problem, warn)));
    else throw new FileError(path, undefined, "a problem is written as .json, .mps, .qps or .mat, or to a folder.");
  });
}
