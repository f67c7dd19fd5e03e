import { type Command, Option } from "commander";
import type { Problem } from "../problem/problem.js";

const parts: Readonly<Record<string, string>> = {
  H: "the matrix H",
  c: "the vector c",
  A: "the matrix A",
  b: "the right side of Ax = b",
  "row-lower": "lower bounds on Ax",
  "row-upper": "upper bounds on Ax",
  lower: "lower bounds on x (default: 0)",
  upper: "upper bounds on x",
};

export const fileHelp: string = "JSON, MPS, QPS, SIF or MAT, gzipped or not; or a folder with H.mtx, c.csv and so on";

export interface InputFlags {
  relax?: boolean;
  decimal?: "point" | "comma";
  header?: boolean;
  [part: string]: unknown;
}

/** Adds the options that say where a problem is and how to read it. */
export function withInputOptions(command: Command): Command {
  command.optionsGroup("One file for each matrix, in place of the problem file:");
  for (const [name, meaning] of Object.entries(parts)) command.option(`--${name} <file>`, meaning);
  return command
    .addOption(new Option("--M <file>").hideHelp())
    .addOption(new Option("--q <file>").hideHelp())
    .optionsGroup("Reading:")
    .option("--relax", "read integer variables as continuous")
    .addOption(
      new Option("--decimal <mark>", "the decimal mark of text tables, where it is in doubt").choices([
        "point",
        "comma",
      ]),
    )
    .option("--header", "a first row of 0, 1, 2, … is a header")
    .option("--no-header", "a first row of 0, 1, 2, … is data");
}

export function printWarning(message: string): void {
  console.error(`lvi: warning: ${message}`);
}

export function matrixFiles(flags: InputFlags): Record<string, string> {
  const names = ["H", "M", "c", "q", "A", "b", "rowLower", "rowUpper", "lower", "upper"];
  return Object.fromEntries(
    names.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name] as string]),
  );
}

export async function loadProblem(
  file: string | undefined,
  flags: InputFlags,
  onWarning: (message: string) => void = printWarning,
): Promise<Problem> {
  const [{ readProblem }, { InputError }] = await Promise.all([import("../io/read.js"), import("../input.js")]);
  const files = matrixFiles(flags);
  if ((file === undefined) === (Object.keys(files).length === 0))
    throw new InputError("Give either a problem file, or --H FILE --c FILE.");
  return readProblem(file ?? files, {
    relaxIntegers: flags.relax,
    decimal: flags.decimal,
    header: flags.header,
    onWarning,
  });
}
