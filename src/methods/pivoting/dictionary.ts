import { even, type Workspace } from "../../linalg/simd/workspace.js";

export const NOWHERE: number = -1;

export interface SavedDictionary {
  readonly entries: Float64Array;
  readonly basic: Int32Array;
  readonly nonbasic: Int32Array;
}

/**
 * Basic variables written out in terms of the others, which are all 0: a row for each of the first, and a column for
 * each of the second, after column 0, which holds the values. Rows and columns can come and go. Variables are numbers.
 */
export class Dictionary {
  rows = 0;
  columns = 0;
  /** Entry (row, column) is at row + column·stride in the workspace. */
  stride = 0;
  /** The variable of each row and column. */
  readonly basic: Int32Array;
  readonly nonbasic: Int32Array;
  /** The row and the column of each variable, or NOWHERE. */
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  private readonly space: Workspace;

  /** It takes the start of the workspace. */
  constructor(space: Workspace, mostRows: number, variables: number) {
    this.space = space;
    this.basic = new Int32Array(mostRows);
    this.nonbasic = new Int32Array(mostRows + 2);
    this.rowOf = new Int32Array(variables);
    this.columnOf = new Int32Array(variables);
  }

  static lengthFor(mostRows: number): number {
    return even(mostRows) * (mostRows + 2);
  }

  /** Leaves only the column of values. */
  clear(mostRows: number, variables: number): void {
    this.stride = even(mostRows);
    this.rows = 0;
    this.columns = 1;
    this.rowOf.fill(NOWHERE, 0, variables);
    this.columnOf.fill(NOWHERE, 0, variables);
  }

  /** A copy of the first so many columns. */
  save(columns: number): SavedDictionary {
    const entries = this.space.data.slice(0, columns * this.stride);
    return { entries, basic: this.basic.slice(0, this.rows), nonbasic: this.nonbasic.slice(1, columns) };
  }

  /** Fills a dictionary that was cleared as the saved one was. */
  restore({ entries, basic, nonbasic }: SavedDictionary): void {
    this.space.data.set(entries);
    for (let k = 0; k < basic.length; k++) this.addRow(basic[k]);
    for (let k = 0; k < nonbasic.length; k++) this.addColumn(nonbasic[k]);
  }

  /** A variable's value if the column is 0, and otherwise how fast it changes with that column's variable. */
  entry(variable: number, column: number): number {
    const row = this.rowOf[variable];
    if (row !== NOWHERE) return this.space.data[column * this.stride + row];
    return this.columnOf[variable] === column ? 1 : 0;
  }

  /** Returns the row, whose entries the caller writes. */
  addRow(variable: number): number {
    this.basic[this.rows] = variable;
    this.rowOf[variable] = this.rows;
    return this.rows++;
  }

  /** Returns the column's offset in the workspace. */
  addColumn(variable: number): number {
    this.nonbasic[this.columns] = variable;
    this.columnOf[variable] = this.columns;
    return this.stride * this.columns++;
  }

  /** Removes a basic variable and one that is not. */
  remove(basic: number, nonbasic: number): void {
    const { stride, rowOf, columnOf } = this;
    const { data } = this.space;
    const lastRow = --this.rows;
    const lastColumn = --this.columns;
    const row = rowOf[basic];
    const column = columnOf[nonbasic];
    data.copyWithin(column * stride, lastColumn * stride, lastColumn * stride + lastRow + 1);
    for (let p = 0; p < lastColumn * stride; p += stride) data[p + row] = data[p + lastRow];
    this.basic[row] = this.basic[lastRow];
    this.nonbasic[column] = this.nonbasic[lastColumn];
    rowOf[this.basic[row]] = row;
    columnOf[this.nonbasic[column]] = column;
    rowOf[basic] = columnOf[nonbasic] = NOWHERE;
  }

  pivot(leaving: number, entering: number): void {
    const { rowOf, columnOf } = this;
    const row = rowOf[leaving];
    const column = columnOf[entering];
    this.space.exchange(0, this.stride, even(this.rows), this.columns, row, column);
    this.basic[row] = entering;
    this.nonbasic[column] = leaving;
    rowOf[entering] = row;
    columnOf[leaving] = column;
    rowOf[leaving] = columnOf[entering] = NOWHERE;
  }
}
