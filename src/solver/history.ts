import { checkBoolean, checkInteger, checkKeys } from "../input.js";
import type { History, MeasuredHistory, MeasuredResult } from "./result.js";

/** What the history of a run keeps. */
export interface HistoryOptions {
  /** The most iterates to record, from 2 to 10 million. The default is 10,000. */
  capacity?: number;
  /**
   * Whether to keep x and y too. Fewer iterates are then recorded if they would take over 64 MB, or over 1 GB when
   * `capacity` is given. The default is false.
   */
  iterates?: boolean;
}

const DEFAULT_CAPACITY = 10_000;
/** The numbers that the iterates may take up: 64 MB unless a capacity is given, and 1 GB if one is. */
const DEFAULT_BUDGET = 2 ** 23;
const BUDGET = 2 ** 27;

type Row = { [Column in Exclude<keyof History, "x" | "y">]: number } & Partial<
  Pick<MeasuredResult, "projections" | "measures">
>;

/** The recorder that the option `history` asks for, if any. An iterate has `size` numbers. */
export function recorderFor(
  option: boolean | number | HistoryOptions = false,
  size: number,
): HistoryRecorder | undefined {
  if (typeof option === "boolean") return option ? new HistoryRecorder(DEFAULT_CAPACITY, false) : undefined;
  if (typeof option !== "object") return new HistoryRecorder(checkInteger("history", option, 2, 1e7), false);
  checkKeys("key of history", option, ["capacity", "iterates"]);
  const { capacity, iterates = false } = option;
  checkBoolean("history.iterates", iterates);
  const wanted = capacity === undefined ? DEFAULT_CAPACITY : checkInteger("history.capacity", capacity, 2, 1e7);
  const affordable = Math.max(2, Math.floor((capacity === undefined ? DEFAULT_BUDGET : BUDGET) / size));
  return new HistoryRecorder(iterates ? Math.min(wanted, affordable) : wanted, iterates);
}

/**
 * Keeps at most `capacity` rows. They lie on two grids, so that a curve is true on either kind of axis: one evenly
 * spaced, and one with as many rows in each doubling of the iteration. When full, it halves the one that has more.
 */
export class HistoryRecorder {
  private readonly capacity: number;
  private readonly keepsIterates: boolean;
  private rows: (Row & { x?: Float64Array; y?: Float64Array })[] = [];
  /** Both are powers of two, so that each coarser grid lies within the one before. */
  private spacing = 1;
  private perDoubling: number;

  constructor(capacity: number, keepsIterates: boolean) {
    this.capacity = capacity;
    this.keepsIterates = keepsIterates;
    this.perDoubling = 2 ** Math.floor(Math.log2(capacity));
  }

  wants(iteration: number): boolean {
    if (iteration % this.spacing === 0) return true;
    const doubling = iteration < 2 ** 32 ? 2 ** (31 - Math.clz32(iteration)) : Infinity;
    return iteration % Math.max(1, doubling / this.perDoubling) === 0;
  }

  /** `point` gives copies of x and y. `final` keeps a row that is on neither grid. */
  record(row: Row, point: () => { x: Float64Array; y: Float64Array }, final: boolean): void {
    if (this.rows.at(-1)?.iteration === row.iteration) this.rows.pop();
    while (this.rows.length >= this.capacity) this.thin();
    if (final || this.wants(row.iteration)) this.rows.push(this.keepsIterates ? { ...row, ...point() } : row);
  }

  finish(): History | MeasuredHistory {
    const columnsOf = <Line extends object>(lines: Line[]): object =>
      Object.fromEntries(Object.keys(lines[0]).map((name) => [name, lines.map((line) => line[name as keyof Line])]));
    const columns = columnsOf(this.rows) as History;
    return this.rows[0].measures
      ? ({ ...columns, measures: columnsOf(this.rows.map((row) => row.measures ?? {})) } as MeasuredHistory)
      : columns;
  }

  private thin(): void {
    const even = this.rows.filter(({ iteration }) => iteration > 0 && iteration % this.spacing === 0).length;
    if (2 * even > this.rows.length - 1) this.spacing *= 2;
    else this.perDoubling /= 2;
    this.rows = this.rows.filter(({ iteration }) => this.wants(iteration));
  }
}
