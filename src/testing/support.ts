import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished } from "vitest";
import type { Operator, Problem } from "../index.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli/main.js");
/** Windows has no `sh`, cannot send a signal to a child, and lets few users make symbolic links. */
export const onWindows = process.platform === "win32";
export const publicProblems = process.env.LVI_PUBLIC_PROBLEMS ?? "";

/** The file names of the numbered notebooks. */
export const ourNotebooks = () => readdirSync(join(root, "notebooks")).filter((name) => /^\d\d-.*\.ipynb$/.test(name));

/** Property tests are seeded, so a failure repeats. */
export const seeded = (numRuns: number) => ({ seed: 2007, numRuns });

/** A folder with these files in it, removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "lvi-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export const fileWith = (name: string, contents: string | Uint8Array) => join(folderWith({ [name]: contents }), name);

export const readCsv = (path: string): Record<string, string>[] => parse(readFileSync(path), { columns: true });

export const lvi = (words: string[], cwd = root) =>
  spawnSync(process.execPath, [cli, ...words], { cwd, encoding: "utf8" });

export const list = <T>(length: number, entry: (k: number) => T) => Array.from({ length }, (_, k) => entry(k));

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  expect(Math.max(0, ...Array.from(actual, (value, k) => Math.abs(value - expected[k])))).toBeLessThanOrEqual(
    tolerance,
  );
}

export function product(M: Operator, x: ArrayLike<number>, transposed = false) {
  const out = new Float64Array(transposed ? M.columns : M.rows).fill(Number.NaN);
  (transposed ? M.applyTranspose : M.apply)?.call(M, Float64Array.from(x), out);
  return out;
}

export function rowsOf(M: Operator) {
  const unit = (i: number) => Array.from({ length: M.rows }, (_, k) => Number(k === i));
  return Array.from({ length: M.rows }, (_, i) => Array.from(product(M, unit(i), true), (value) => value + 0));
}

/** A problem with box K as plain arrays, for comparing. */
export function plain({ n, H, c, A, rowLower, rowUpper, K, objective }: Problem) {
  const expand = (bound: number | Float64Array) => (typeof bound === "number" ? Array(n).fill(bound) : [...bound]);
  const [lower, upper] = K.kind === "box" ? [expand(K.lower), expand(K.upper)] : [];
  return {
    H: rowsOf(H),
    c: [...c],
    A: rowsOf(A),
    rowLower: [...rowLower],
    rowUpper: [...rowUpper],
    lower,
    upper,
    objective,
  };
}

/** The same H with its entries hidden. */
export const matrixFree = (M: Operator): Operator => ({
  rows: M.rows,
  columns: M.columns,
  apply: (x, out) => M.apply(x, out),
  applyTranspose: (x, out) => M.applyTranspose?.(x, out),
});

export async function until(condition: () => unknown) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 25));
}

/** Type-checks a user's program against the built package. */
export function expectProgramToCompile(program: string) {
  const folder = folderWith({ "package.json": '{"type": "module"}', "program.ts": program });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/lvi-lab"));
  expectToCompile(folder, ["program.ts"]);
}

/** Compiles a user's programs strictly, and shows the compiler's complaints if it has any. */
export function expectToCompile(folder: string, files: string[]) {
  const words = [
    join(root, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
  ];
  expect(spawnSync(process.execPath, [...words, ...files], { cwd: folder, encoding: "utf8" })).toMatchObject({
    stdout: "",
    status: 0,
  });
}

export const notebookOf = (...sources: string[]) =>
  JSON.stringify({
    cells: sources.map((source) => ({ cell_type: "code", source, metadata: {}, outputs: [], execution_count: null })),
    metadata: { kernelspec: { name: "lvi-lab", display_name: "TypeScript (lvi-lab)", language: "typescript" } },
    nbformat: 4,
    nbformat_minor: 4,
  });

/** A project of a user's, with these files in it. */
export const projectWith = (files: Record<string, string | Uint8Array> = {}) =>
  realpathSync(folderWith({ "package.json": '{"dependencies": {"lvi-lab": "*"}}', ...files }));

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Starts a server, waits for it to print its address, and checks that it listens on loopback alone. */
export async function serve(
  words: string[],
  options: { cwd?: string; env?: object },
  address = /http:\/\/127\.0\.0\.1:\d+\/\S*token=\w+/,
) {
  const child = spawn(process.execPath, words, { cwd: options.cwd ?? root, env: { ...process.env, ...options.env } });
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  onTestFinished(async () => {
    if (child.kill()) await once(child, "exit");
  });
  await until(() => address.test(printed) || child.exitCode !== null);
  expect(printed).toMatch(address);
  const url = new URL(address.exec(printed)?.[0] as string);
  if (process.platform === "linux") {
    // Linux lists each listening socket's address in hexadecimal; loopback is 0100007F.
    const port = Number(url.port).toString(16).toUpperCase().padStart(4, "0");
    const sockets = ["tcp", "tcp6"].map((table) => spawnSync("cat", [`/proc/net/${table}`]).stdout.toString()).join("");
    expect(sockets.match(new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, "g"))).toEqual(["0100007F"]);
  }
  return { url, child };
}

export function isRunning(pid: number) {
  try {
    // A process that has ended, but that nobody has waited for, is still listed.
    return (
      process.kill(pid, 0) && !(process.platform === "linux" && / Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")))
    );
  } catch {
    return false;
  }
}
