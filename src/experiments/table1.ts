import { readFileSync } from "node:fs";
import { join } from "node:path";
import { murty } from "../generators/murty.js";
import { checkKeys } from "../input.js";
import { withDefaults } from "../parameters.js";
import { checkStartName } from "../solver/options.js";
import { methodNamed } from "../solver/registry.js";
import type { Status } from "../solver/result.js";
import { solve } from "../solver/solve.js";
import { packageRoot } from "./environment.js";
import type { Row } from "./tables/cells.js";

export interface PublishedTable1 {
  readonly source: string;
  readonly sizes: number[];
  readonly methods: Readonly<Record<string, { readonly iterations: number[]; readonly seconds: number[] }>>;
}

/** Table 1 as the paper prints it. */
export function publishedTable1(): PublishedTable1 {
  return JSON.parse(readFileSync(join(packageRoot, "data", "table1-published.json"), "utf8"));
}

export interface Table1Options {
  sizes?: readonly number[];
  methods?: readonly string[];
  start?: "zeros" | "ones";
  operator?: "structured" | "dense";
  onRow?: (row: Table1Row) => void;
}

/** One measured run, beside the paper's figures for that method and size if it has any. */
export type Table1Row = {
  readonly method: string;
  readonly n: number;
  readonly start: string;
  readonly operator: string;
  readonly status: Status;
  readonly iterations: number;
  readonly products: number;
  readonly seconds: number;
  readonly residual: number;
  readonly error: number;
  readonly publishedIterations: number | null;
  readonly publishedSeconds: number | null;
};

export const table1Tolerance: number = 1e-6;

/** Each method of Table 1: its label, and the published row that it is compared with. */
const paperMethods = new Map<string, [label: string, published?: string]>([
  ["pu", ["Pu", "pu"]],
  ["he-zhou", ["He-Zhou"]],
  ["han-lo", ["Han-Lo reconstruction", "han-lo"]],
  ["han-lo-projected", ["Han-Lo reconstruction, projected", "han-lo"]],
]);

export function table1Label(method: string): string {
  return paperMethods.get(method)?.[0] ?? method;
}

/** Runs the paper's experiment: each method with its defaults, to ‖e‖ ≤ 1e-6. */
export function table1(options: Table1Options = {}): Table1Row[] {
  checkKeys("option", options, ["sizes", "methods", "start", "operator", "onRow"]);
  const published = publishedTable1();
  const {
    sizes = published.sizes,
    methods = [...paperMethods.keys()],
    start = "zeros",
    operator = "structured",
  } = options;
  checkStartName(start);
  for (const method of methods) methodNamed(method);
  for (const n of sizes) withDefaults(murty.definition, { n, operator });
  return methods.flatMap((method) =>
    sizes.map((n) => {
      const result = solve(murty({ n, operator }), { method, start, tolerance: table1Tolerance });
      const { status, iterations, products, seconds, residual, error = Number.NaN } = result;
      const printed = published.methods[paperMethods.get(method)?.[1] ?? ""];
      const column = published.sizes.indexOf(n);
      const row = {
        ...{ method, n, start, operator, status, iterations, products, seconds, residual, error },
        publishedIterations: printed?.iterations[column] ?? null,
        publishedSeconds: printed?.seconds[column] ?? null,
      };
      options.onRow?.(row);
      return row;
    }),
  );
}

/** One quantity laid out as in the paper, a column for each N, with the published rows first. */
export function table1Layout(
  rows: readonly Table1Row[],
  quantity: "iterations" | "seconds" | "residual" | "error",
): Row[] {
  const lines = new Map<string, Record<string, string | number | null>>();
  const put = (method: string, source: string, n: number, value: number | null): void => {
    const key = `${method}\n${source}`;
    lines.set(key, Object.assign(lines.get(key) ?? { method, source }, { [`N=${n}`]: value }));
  };
  for (const { method, n, publishedIterations, publishedSeconds } of rows) {
    const value = quantity === "iterations" ? publishedIterations : quantity === "seconds" ? publishedSeconds : null;
    if (value !== null) put(method === "pu" ? "Pu" : "Han-Lo", "published", n, value);
  }
  for (const row of rows) put(table1Label(row.method), `measured from ${row.start}`, row.n, row[quantity]);
  return [...lines.values()];
}
