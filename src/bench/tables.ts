// The tables of speed in the README and the docs, which are written from the saved run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Row } from "../experiments/tables/cells.js";
import { writeFile } from "../io/write-file.js";

/** The classes nearest to the paper's subject, which the README shows. The benchmark page has the others. */
const headline: RegExp = /^(A step of|Dense Harker-Pang|Monotone nonsymmetric)|(12 × 36|20 × 30)$/;
const heading = "| Class | Fastest peer | Times faster | Range | Problems | We solve | It solves |\n";

function lineOf({ work, peer, timesFaster, min, max, of, solved, peerSolved }: Row): string {
  const [median, low, high] = [timesFaster, min, max].map((ratio) =>
    Number(ratio).toLocaleString("en", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 }),
  );
  const counts = [of, solved, peerSolved].map((count) => Number(count).toLocaleString("en"));
  return `| ${[work, String(peer).replace(", 1 thread", ""), median, `${low} to ${high}`, ...counts].join(" | ")} |\n`;
}

/** Each page's path, and its text with the table that these classes give in place of the one that it has. */
export function pagesWith(root: string, classes: readonly Row[]): [path: string, text: string][] {
  return ["README.md", "docs/benchmarks.md"].map((page) => {
    const path = join(root, page);
    const [before, after] = readFileSync(path, "utf8").split(heading);
    if (after === undefined) throw new Error(`${page} has no table with the heading ${heading}`);
    const lines = classes.filter(({ work }) => headline.test(String(work)) === (page === "README.md")).map(lineOf);
    const table = `${heading}|---|---|---:|---:|---:|---:|---:|\n${lines.join("")}`;
    return [path, before + table + after.replace(/^(\|.*\n)*/, "")];
  });
}

export function writeTables(root: string, classes: readonly Row[]): void {
  for (const [path, text] of pagesWith(root, classes)) writeFile(path, text);
}
