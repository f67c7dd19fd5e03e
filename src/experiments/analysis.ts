import { solve as leastSquares, Matrix } from "ml-matrix";
import { InputError, show } from "../input.js";
import type { History } from "../solver/result.js";
import { type Cell, cellOf, checkColumns, type Row } from "./tables/cells.js";

export function groupRows<R extends Row>(rows: readonly R[], by: readonly string[]): R[][] {
  const groups = new Map<string, R[]>();
  for (const row of rows) {
    const key = JSON.stringify(by.map((column) => cellOf(row, column)));
    const group = groups.get(key) ?? [];
    group.push(row);
    groups.set(key, group);
  }
  return [...groups.values()];
}

export function hasFailed(row: Row): boolean {
  return row.status !== undefined && row.status !== "solved";
}

/** A run that failed has no cost to report, and must not look cheap because it stopped early. */
export function costOf(row: Row, column: string): number {
  const cost = cellOf(row, column);
  return hasFailed(row) || typeof cost !== "number" || Number.isNaN(cost) ? Infinity : cost;
}

function quantile(sorted: readonly number[], fraction: number): number {
  const position = fraction * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return low === high || low === -Infinity ? low : low + (position % 1) * (high - low);
}

export type Spread = {
  readonly median: number;
  readonly q1: number;
  readonly q3: number;
  readonly min: number;
  readonly max: number;
};

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const [min, q1, median, q3, max] = [0, 0.25, 0.5, 0.75, 1].map((fraction) => quantile(sorted, fraction));
  return { median, q1, q3, min, max };
}

export type Summary = Spread & Record<string, Cell> & { readonly runs: number; readonly solved: number };

/** The median, quartiles and range of `value` in each group, as over seeds. A failed run counts as infinite. */
export function summarize(rows: readonly Row[], { by, value }: { by: readonly string[]; value: string }): Summary[] {
  checkColumns(rows, [...by, value]);
  return groupRows(rows, by).map((group) => {
    const costs = group.map((row) => costOf(row, value));
    const labels = Object.fromEntries(by.map((column) => [column, cellOf(group[0], column)]));
    return { ...labels, runs: group.length, solved: costs.filter(Number.isFinite).length, ...spreadOf(costs) };
  });
}

/** `value` in the rows that match `where`: their median if there are several. A failed run counts as infinite. */
export function lookup(rows: readonly Row[], where: Row, value: string): number {
  const conditions = Object.entries(where);
  const matching = rows.filter((row) => conditions.every(([column, cell]) => cellOf(row, column) === cell));
  if (!matching.some((row) => cellOf(row, value) !== undefined)) checkColumns(rows, [...Object.keys(where), value]);
  if (matching.length === 0)
    throw new InputError(`No row has ${conditions.map(([column, cell]) => `${column} = ${show(cell)}`).join(", ")}.`);
  return spreadOf(matching.map((row) => costOf(row, value))).median;
}

/** The row of each group with the least `value`, the first in a tie. It is a failed run only if all of them are. */
export function bestOf<R extends Row>(
  rows: readonly R[],
  { by, value }: { by: readonly string[]; value: string },
): R[] {
  checkColumns(rows, [...by, value]);
  return groupRows(rows, by).map((group) =>
    group.reduce((best, row) => (costOf(row, value) < costOf(best, value) ? row : best)),
  );
}

/** exp(mean(log(v + shift))) − shift. The shift keeps very small values from dominating. */
export function shiftedGeometricMean(values: readonly number[], shift: number = 0): number {
  if (values.length === 0 || !values.every((value) => value + shift >= 0)) {
    throw new InputError("A shifted geometric mean needs at least one value, and none below −shift.");
  }
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value + shift), 0) / values.length) - shift;
}

/** The fraction of problems that a solver solves within each ratio of the best cost: a rising step function. */
export interface Profile {
  readonly solver: string;
  readonly ratio: number[];
  readonly fraction: number[];
}

export interface ProfileOptions {
  /** The column to compare; "products" by default. */
  cost?: string;
  /** The columns that name a solver and a problem; a sweep's "variant" and "instance" by default. */
  solver?: string;
  problem?: string;
}

/** Dolan and Moré's performance profiles. A run that failed, or is missing, costs infinity. */
export function performanceProfile(rows: readonly Row[], options: ProfileOptions = {}): Profile[] {
  const { cost = "products", solver = "variant", problem = "instance" } = options;
  checkColumns(rows, [cost, solver, problem]);
  const repeated = groupRows(rows, [solver, problem]).find((group) => group.length > 1);
  if (repeated) {
    throw new InputError(
      `${cellOf(repeated[0], solver)} has several runs on ${cellOf(repeated[0], problem)}. Keep one, or name other columns.`,
    );
  }
  const problems = groupRows(rows, [problem]);
  const best = new Map(
    problems.map((runs) => [cellOf(runs[0], problem), Math.min(...runs.map((row) => costOf(row, cost)))]),
  );
  return groupRows(rows, [solver]).map((runs) => {
    const ratios = runs
      .filter((row) => costOf(row, cost) < Infinity)
      .map((row) =>
        cellOf(row, cost) === best.get(cellOf(row, problem))
          ? 1
          : costOf(row, cost) / (best.get(cellOf(row, problem)) as number),
      )
      .sort((a, b) => a - b);
    const within = new Map([
      [1, 0],
      ...ratios.filter(Number.isFinite).map((ratio, k): [number, number] => [ratio, (k + 1) / problems.length]),
    ]);
    return { solver: String(cellOf(runs[0], solver)), ratio: [...within.keys()], fraction: [...within.values()] };
  });
}

function fitLine(points: readonly number[][]): { slope: number; intercept: number; rSquared: number } {
  const usable = points.filter((point) => point.every(Number.isFinite));
  if (new Set(usable.map(([x]) => x)).size < 2)
    throw new InputError("A fit needs two distinct points with positive, finite values.");
  const heights = Matrix.columnVector(usable.map(([, y]) => y));
  const [intercept, slope] = leastSquares(new Matrix(usable.map(([x]) => [1, x])), heights).to1DArray();
  const unexplained = usable.reduce((sum, [x, y]) => sum + (y - intercept - slope * x) ** 2, 0);
  const total = heights.variance() * (usable.length - 1);
  return { slope, intercept, rSquared: total > 0 ? 1 - unexplained / total : 1 };
}

/** Fits cost ≈ coefficient · size^exponent by least squares on the logarithms. Infinite costs are left out. */
export function fitGrowth(
  sizes: readonly number[],
  costs: readonly number[],
): { exponent: number; coefficient: number; rSquared: number } {
  if (sizes.length !== costs.length) throw new InputError(`There are ${sizes.length} sizes but ${costs.length} costs.`);
  const { slope, intercept, rSquared } = fitLine(sizes.map((size, k) => [Math.log(size), Math.log(costs[k])]));
  return { exponent: slope, coefficient: Math.exp(intercept), rSquared };
}

/** Fits residual ≈ C · rate^iteration over the last `tail` of a history. */
export function fitConvergence(
  history: Pick<History, "iteration" | "residual">,
  tail: number = 0.5,
): { rate: number; iterationsPerDigit: number; rSquared: number } {
  if (!history?.iteration) throw new InputError("fitConvergence needs a history. Solve with history: true.");
  const points = history.iteration.map((iteration, k) => [iteration, Math.log(history.residual[k])]);
  // A long history is thinned unevenly, so its tail is counted in iterations.
  const from = tail * history.iteration[0] + (1 - tail) * history.iteration[points.length - 1];
  const { slope, rSquared } = fitLine(points.filter(([iteration], k) => iteration >= from || k >= points.length - 2));
  return { rate: Math.exp(slope), iterationsPerDigit: slope < 0 ? -Math.LN10 / slope : Infinity, rSquared };
}
