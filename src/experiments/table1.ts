import { readFileSync } from "node:fs";
import { join } from "node:path";
import { murty } from "../generators/murty.js";
import { checkKeys } from "../input.js";
import type { Method } from "../methods/method.js";
import { withDefaults } from "../parameters.js";
import { checkStartName, readSettings, type SolveOptions } from "../solver/options.js";
import type { Result, Status } from "../solver/result.js";
import { solve } from "../solver/solve.js";
import { packageRoot } from "./environment.js";
import { changedParameters } from "./method-label.js";
import { checkRepeats, inTurns, timed } from "./repeats.js";
import { type MarkedRow, marks, type Row } from "./tables/cells.js";

/**
 * The figures that Pu's paper prints in its Table 1.
 *
 * @inline
 */
export interface PublishedTable1 {
  /** The citation of the paper. */
  readonly source: string;
  /** The nine sizes N, from 8 to 2000. */
  readonly sizes: number[];
  /** The `iterations` and `seconds` at each size, under the keys "pu" and "han-lo". */
  readonly methods: Readonly<
    Record<
      string,
      {
        /** The published iterations at each size. */
        readonly iterations: number[];
        /** The published CPU seconds at each size. */
        readonly seconds: number[];
      }
    >
  >;
}

/** Table 1 of Pu (2007) as it is printed: the iterations and seconds of Pu's method and of Han and Lo's. */
export function publishedTable1(): PublishedTable1 {
  return JSON.parse(readFileSync(join(packageRoot, "data", "table1-published.json"), "utf8"));
}

/** The options of `table1`. `maxIterations` and `timeLimit` are for each run. */
export interface Table1Options extends Pick<SolveOptions, "maxIterations" | "timeLimit"> {
  /** The numbers N of variables. The default is the paper's: 8, 16, 32, 64, 128, 256, 512, 1000 and 2000. */
  sizes?: readonly number[];
  /**
   * Names of methods, or methods with their parameters, such as `pu({ tau: 1.5 })`, your own included. The default is
   * "pu", "he-zhou", "han-lo" and "han-lo-projected".
   */
  methods?: readonly NonNullable<SolveOptions["method"]>[];
  /** The starting point. The default is "zeros", as in the table's caption; the paper's text says ones. */
  start?: "zeros" | "ones";
  /**
   * How H is held. The default, "structured", is matrix-free, with products that cost O(N); "dense" stores the entries.
   * The two round differently, and so give slightly different counts.
   */
  operator?: "structured" | "dense";
  /**
   * Warms each run up and times it this many times, in turns with the other methods, as a sweep's `repeats` does. Its
   * `seconds` is then the median. By default a run is done once, so the first ones also pay for compiling.
   */
  repeats?: number;
  /** Called with each row as its run ends. */
  onRow?: (row: Table1Row) => void;
}

/** One run of `table1`, with the paper's figures for that method and size if it has any. */
export type Table1Row = {
  /** The name of the method. */
  readonly method: string;
  /** The parameters that differ from the method's defaults, as in "tau=1.5". It is absent if none does. */
  readonly parameters?: string;
  /** The number N of variables. */
  readonly n: number;
  /** The starting point: "zeros" or "ones". */
  readonly start: string;
  /** How H was held: "structured" or "dense". */
  readonly operator: string;
  /** How the run ended. */
  readonly status: Status;
  /** The number of steps taken. */
  readonly iterations: number;
  /** The number of products with H and Hᵀ. */
  readonly products: number;
  /** The time of the solve. */
  readonly seconds: number;
  /** The norm of the natural residual, ‖u − P[u − F(u)]‖₂, at the last iterate. */
  readonly residual: number;
  /** The true error ‖x − x*‖ at the last iterate. */
  readonly error: number;
  /**
   * The paper's iterations, or null if it gives none. Both reconstructions of Han and Lo's method have that method's
   * published count.
   */
  readonly publishedIterations: number | null;
  /** The paper's seconds, on its own machine, or null if it gives none. */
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

export const table1Methods: readonly string[] = [...paperMethods.keys()];

/**
 * The label of a method in the tables of `table1Layout`, such as "Pu" or "Pu (tau=1.5)". It takes a name, a method, or
 * a row of `table1`.
 */
export function table1Label(
  method: NonNullable<SolveOptions["method"]> | Pick<Table1Row, "method" | "parameters">,
): string {
  const { method: name, parameters } =
    typeof method === "string"
      ? { method, parameters: "" }
      : "method" in method
        ? method
        : identify(readSettings({ method }).method);
  return `${paperMethods.get(name)?.[0] ?? name}${parameters ? ` (${parameters})` : ""}`;
}

function identify(method: Method): Pick<Table1Row, "method" | "parameters"> {
  // Pu's factor has no default of its own, since μ may be given instead.
  const isPapers = method.name === "pu" && method.parameters.muFactor === 30;
  const parameters = changedParameters(
    isPapers ? { ...method, parameters: { ...method.parameters, muFactor: undefined } } : method,
  );
  return { method: method.name, ...(parameters && { parameters }) };
}

/**
 * Runs the experiment of Table 1 in Pu (2007): each method on the problem `murty` at each size, until the natural
 * residual is at most 10⁻⁶. It returns a row for each run.
 */
export function table1(options: Table1Options = {}): Table1Row[] {
  checkKeys("option", options, [
    "sizes",
    "methods",
    "start",
    "operator",
    "maxIterations",
    "timeLimit",
    "repeats",
    "onRow",
  ]);
  const published = publishedTable1();
  const {
    sizes = published.sizes,
    maxIterations,
    timeLimit,
    repeats,
    start = "zeros",
    operator = "structured",
  } = options;
  checkStartName(start);
  checkRepeats(repeats);
  const methods = (options.methods ?? table1Methods).map((method) => readSettings({ method }).method);
  for (const n of sizes) withDefaults(murty.definition, { n, operator });
  const run = (method: Method, n: number): Result =>
    solve(murty({ n, operator }), { method, start, tolerance: table1Tolerance, maxIterations, timeLimit });
  const rowOf = (method: Method, n: number, result: Result): Table1Row => {
    const { status, iterations, products, seconds, residual, error = Number.NaN } = result;
    const printed = published.methods[paperMethods.get(method.name)?.[1] ?? ""];
    const column = published.sizes.indexOf(n);
    const row = {
      ...identify(method),
      ...{ n, start, operator, status, iterations, products, seconds, residual, error },
      publishedIterations: printed?.iterations[column] ?? null,
      publishedSeconds: printed?.seconds[column] ?? null,
    };
    options.onRow?.(row);
    return row;
  };
  if (!repeats) return methods.flatMap((method) => sizes.map((n) => rowOf(method, n, run(method, n))));
  const bySize = sizes.map((n) =>
    inTurns(methods.map((method) => timed(() => run(method, n), repeats))).map((result, k) =>
      rowOf(methods[k], n, result),
    ),
  );
  return methods.flatMap((_, k) => bySize.map((rows) => rows[k]));
}

/**
 * Lays out one quantity of the rows of `table1` as the paper does, with a column for each N in order, for `writeTable` and
 * `formatTable`. The published rows come first, and the column `source` tells them from the measured ones. A run that
 * failed is marked with its status.
 */
export function table1Layout(
  rows: readonly Table1Row[],
  quantity: "iterations" | "seconds" | "residual" | "error",
): Row[] {
  const lines = new Map<string, MarkedRow>();
  // Columns come in the order of the first line's keys, so each line has them all.
  const sizes = rows.map(({ n }) => n).sort((a, b) => a - b);
  const blank = Object.fromEntries(sizes.map((n) => [`N=${n}`, undefined]));
  const put = (method: string, source: string, n: number, value: number, status: Status = "solved"): void => {
    const [key, column] = [`${method}\n${source}`, `N=${n}`];
    const line: MarkedRow = lines.get(key) ?? { method, source, ...blank };
    const failed = status !== "solved" && {
      [marks]: { ...line[marks], [column]: { best: false, failures: [status] } },
    };
    lines.set(key, { ...line, [column]: value, ...failed });
  };
  for (const { method, n, publishedIterations, publishedSeconds } of rows) {
    const value = quantity === "iterations" ? publishedIterations : quantity === "seconds" ? publishedSeconds : null;
    if (value !== null) put(method === "pu" ? "Pu" : "Han-Lo", "published", n, value);
  }
  for (const row of rows) put(table1Label(row), `measured from ${row.start}`, row.n, row[quantity], row.status);
  return [...lines.values()];
}
