import type { History } from "./result.js";

const COLUMNS = 6;

/** Keeps at most `capacity` iterates: when full, it drops every other one and records half as often. */
export class HistoryRecorder {
  private readonly capacity: number;
  private readonly table: Float64Array;
  private count = 0;
  private spacing = 1;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.table = new Float64Array(capacity * COLUMNS);
  }

  wants(iteration: number): boolean {
    return iteration % this.spacing === 0;
  }

  record(iteration: number, residual: number, rho: number, distance: number, products: number, seconds: number): void {
    const { table } = this;
    if (this.count > 0 && table[(this.count - 1) * COLUMNS] === iteration) this.count--;
    if (this.count === this.capacity) {
      this.count = Math.ceil(this.count / 2);
      this.spacing *= 2;
      for (let row = 1; row < this.count; row++)
        table.copyWithin(row * COLUMNS, 2 * row * COLUMNS, (2 * row + 1) * COLUMNS);
    }
    const at = this.count++ * COLUMNS;
    table[at] = iteration;
    table[at + 1] = residual;
    table[at + 2] = rho;
    table[at + 3] = distance;
    table[at + 4] = products;
    table[at + 5] = seconds;
  }

  finish(): History {
    const [iteration, residual, rho, distance, products, seconds] = Array.from({ length: COLUMNS }, (_, column) =>
      Array.from({ length: this.count }, (_, row) => this.table[row * COLUMNS + column]),
    );
    return { iteration, residual, rho, distance, products, seconds };
  }
}
