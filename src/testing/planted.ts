import { Matrix } from "ml-matrix";
import { createProblem } from "../index.js";
import { seededRandom } from "../linalg/random.js";

export interface PlantedOptions {
  n: number;
  m?: number;
  rank?: number;
  skew?: number;
  /** Give some active bounds a zero multiplier. */
  degenerate?: boolean;
  /** Append this many rows that are sums of two others. */
  redundant?: number;
  /** Scale rows and variables by powers of ten up to this, either way. */
  decades?: number;
  /** Use free and doubly bounded variables and inequality rows, rather than x ≥ 0 and Ax = b. */
  general?: boolean;
  density?: number;
}

/** A monotone problem built backwards from its solution, in ml-matrix and apart from the library's generators. */
export function planted(seed: number, options: PlantedOptions) {
  const { n, m = 0, rank = n, skew = 1, degenerate = false, redundant = 0, decades = 0, general = false } = options;
  const { uniform, normal } = seededRandom(seed);
  const entry = () => (uniform() < (options.density ?? 1) ? normal() : 0);
  const gaussian = (rows: number, columns: number) =>
    Array.from({ length: rows }, () => Array.from({ length: columns }, entry));
  const B = new Matrix(rank > 0 ? gaussian(n, rank) : Matrix.zeros(n, 1));
  const S = new Matrix(gaussian(n, n));
  const H = B.mmul(B.transpose()).add(S.clone().sub(S.transpose()).mul(skew));
  const rows = gaussian(m, n);
  for (let k = 0; k < redundant && m > 0; k++)
    rows.push(rows[k % m].map((value, j) => value + 2 * rows[(k + 1) % m][j]));

  /** Bounds about a value, and a force of the sign that they allow. */
  const boundsAbout = (value: number, equality: boolean) => {
    const force = degenerate && uniform() < 0.4 ? 0 : uniform(0.1, 2);
    const far = () => (uniform() < 0.5 ? Infinity : uniform(0.1, 3));
    const kind = uniform();
    if (equality) return { lower: value, upper: value, force: normal() };
    if (kind < 0.3) return { lower: value, upper: value + far(), force };
    if (kind < 0.5) return { lower: value - far(), upper: value, force: -force };
    return { lower: value - far(), upper: value + far(), force: 0 };
  };
  const x = Array.from({ length: n }, () => (general ? normal() : uniform() < 0.5 ? 0 : uniform(0.1, 2)));
  const variables = x.map((value) =>
    general
      ? boundsAbout(value, uniform() < 0.03)
      : { lower: 0, upper: Infinity, force: value > 0 || (degenerate && uniform() < 0.4) ? 0 : uniform(0.1, 2) },
  );
  const sides = rows.map((row) =>
    boundsAbout(
      row.reduce((sum, value, j) => sum + value * x[j], 0),
      !general || uniform() < 0.5,
    ),
  );
  const Hx = H.mmul(Matrix.columnVector(x)).to1DArray();
  const c = Hx.map(
    (value, j) => variables[j].force - value + rows.reduce((sum, row, i) => sum + row[j] * sides[i].force, 0),
  );

  const [D, E] = [x, rows].map((list) => list.map(() => 10 ** uniform(-decades, decades)));
  const data = {
    H: H.to2DArray().map((row, i) => row.map((value, j) => value * (D[i] * D[j]))),
    c: c.map((value, j) => value * D[j]),
    A: rows.map((row, i) => row.map((value, j) => value * E[i] * D[j])),
    rowLower: sides.map(({ lower }, i) => lower * E[i]),
    rowUpper: sides.map(({ upper }, i) => upper * E[i]),
    lower: variables.map(({ lower }, j) => lower / D[j]),
    upper: variables.map(({ upper }, j) => upper / D[j]),
    solution: { x: x.map((value, j) => value / D[j]), y: sides.map(({ force }, i) => force / E[i]) },
  };
  return { data, problem: createProblem(data), variableUnits: D, rowUnits: E };
}

/** The natural residual's entries, from plain arrays and with none of the library's code. */
export function literalResidual(data: ReturnType<typeof planted>["data"], x: ArrayLike<number>, y: ArrayLike<number>) {
  const { H, c, A, lower, upper, rowLower, rowUpper } = data;
  const times = (row: number[]) => row.reduce((sum, value, j) => sum + value * x[j], 0);
  const clip = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);
  const F = H.map((row, j) => times(row) + c[j] - A.reduce((sum, other, i) => sum + other[j] * y[i], 0));
  return [
    ...F.map((value, j) => x[j] - clip(x[j] - value, lower[j], upper[j])),
    ...A.map((row, i) => times(row) - clip(times(row) - y[i], rowLower[i], rowUpper[i])),
  ];
}
