import { show } from "../../input.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { quadraticProgram } from "../../problem/constructors.js";
import type { Objective, Problem } from "../../problem/problem.js";
import { FileError } from "../source.js";
import { NameTable } from "./name-table.js";

/** Entries of a matrix in the order read, each with its line. */
export class EntryList {
  private readonly i: number[] = [];
  private readonly j: number[] = [];
  private readonly values: number[] = [];
  private readonly lines: number[] = [];

  add(i: number, j: number, value: number, line: number): void {
    this.i.push(i);
    this.j.push(j);
    this.values.push(value);
    this.lines.push(line);
  }

  /** The line of the first entry that passes the test. */
  lineWhere(test: (i: number, j: number, value: number) => boolean): number | undefined {
    return this.lines[this.values.findIndex((value, k) => test(this.i[k], this.j[k], value))];
  }

  /** Readers disagree on whether a repeated entry adds or replaces, so it is refused with `cause`. */
  toMatrix(path: string, rows: number, columns: number, cause: string): SparseMatrix {
    const build = (valueAt: (k: number) => number): SparseMatrix =>
      SparseMatrix.build(rows, columns, (add) => {
        for (let k = 0; k < this.values.length; k++) add(this.i[k], this.j[k], valueAt(k));
      });
    const matrix = build((k) => this.values[k]);
    if (matrix.values.length === this.values.length) return matrix;
    const counts = build(() => 1);
    const k = this.i.findLastIndex((i, at) => counts.get(i, this.j[at]) > 1);
    if (k >= 0) throw new FileError(path, this.lines[k], cause);
    return matrix;
  }
}

export interface MpsRow {
  readonly name: string;
  readonly type: string;
  rhs?: number;
  range?: number;
}

export interface MpsColumn {
  readonly name: string;
  readonly index: number;
  cost?: number;
  lower?: number;
  upper?: number;
  /** Semi-continuous: zero, or between its bounds. */
  mayBeZero?: boolean;
  /** Of its last bound. */
  line?: number;
}

/** What the sections of an MPS file say, before it becomes a problem. */
export class MpsModel {
  name = "";
  sense: Objective["sense"] = "minimize";
  objectiveName: string | undefined;
  objective: MpsRow | undefined;
  readonly rowNames: NameTable = new NameTable();
  readonly rows: MpsRow[] = [];
  /** Each row's place among the constraints; −1 for one of type N. */
  readonly places: number[] = [];
  readonly constraints: MpsRow[] = [];
  readonly columns = new Map<string, MpsColumn>();
  readonly linear = new EntryList();
  readonly quadratic = new EntryList();
  readonly warnings = new Set<string>();

  toProblem(path: string): Problem {
    const columns = [...this.columns.values()];
    const [m, n] = [this.constraints.length, columns.length];
    if (n === 0) throw new FileError(path, undefined, "there are no variables: COLUMNS is missing or empty.");
    const P = this.quadratic.toMatrix(
      path,
      n,
      n,
      "this quadratic term is given twice. QUADOBJ lists one triangle, and QMATRIX both.",
    );
    const unmatched = this.quadratic.lineWhere(
      (i, j, value) => Math.abs(P.get(j, i) - value) > 1e-13 * Math.abs(value),
    );
    if (unmatched)
      throw new FileError(
        path,
        unmatched,
        "this entry has no equal mirror image. QMATRIX lists both triangles, and QUADOBJ one.",
      );
    const rowBounds = this.constraints.map(boundsOfRow);
    return quadraticProgram({
      P,
      q: columns.map((column) => column.cost ?? 0),
      // The right-hand side of the objective row is the constant, moved to the other side.
      r: 0 - (this.objective?.rhs ?? 0),
      sense: this.sense,
      A: this.linear.toMatrix(path, m, n, "this column has had an entry in this row already."),
      rowLower: rowBounds.map(([lower]) => lower),
      rowUpper: rowBounds.map(([, upper]) => upper),
      lower: columns.map((column) => this.lowerBound(path, column)),
      upper: columns.map((column) => column.upper ?? Infinity),
      name: this.name || undefined,
      variableNames: columns.map((column) => column.name),
      rowNames: this.constraints.map((row) => row.name),
    });
  }

  private lowerBound(path: string, { name, lower, upper = Infinity, mayBeZero, line }: MpsColumn): number {
    if (lower === undefined && upper < 0) {
      this.warnings.add(
        `line ${line}: ${show(name)} has a negative upper bound and no lower one, so its lower bound is minus infinity. Readers differ on this; add MI or LO.`,
      );
    }
    const bound = lower ?? (upper < 0 ? -Infinity : 0);
    if (bound > upper || bound === Infinity || upper === -Infinity) {
      throw new FileError(path, line, `the bounds on ${show(name)} cross: lower ${bound}, upper ${upper}.`);
    }
    return mayBeZero ? Math.min(0, bound) : bound;
  }
}

function boundsOfRow({ type, rhs = 0, range }: MpsRow): [number, number] {
  const width = range === undefined ? (type === "E" ? 0 : Infinity) : Math.abs(range);
  if (!Number.isFinite(rhs)) return [-Infinity, Infinity];
  const reachesDown = type === "L" || (type === "E" && (range ?? 0) < 0);
  return reachesDown ? [rhs - width, rhs] : [rhs, rhs + width];
}
