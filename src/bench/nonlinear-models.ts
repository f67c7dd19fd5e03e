// Published nonlinear complementarity problems, from MCPLIB (Dirkse and Ferris, 1995) and the literature. The
// formulas are here; their constants, starts and solutions are in nonlinear/problems.json among the public problems.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { arctangent } from "../generators/nonlinear/arctangent.js";
import { type Market, oligopoly } from "../generators/nonlinear/nash-cournot.js";
import { sun } from "../generators/nonlinear/sun.js";
import type { MatrixInput } from "../linalg/matrix/input.js";
import { type ExplicitMatrix, toSparse } from "../linalg/matrix/matrix.js";
import { SparseMatrix } from "../linalg/matrix/sparse.js";
import type { NonlinearProblem } from "../problem/problem.js";

/** x = clip(x − F(x), lower, upper), with the multipliers of any rows at the end of x. */
export interface Model {
  readonly name: string;
  readonly n: number;
  readonly lower: (number | null)[];
  readonly upper: (number | null)[];
  readonly starts: number[][];
  readonly solutions: number[][];
  /** A point with its F, to test the formulas against. */
  readonly probe: { x: number[]; F: number[] };
  F(x: Float64Array, out: Float64Array): void;
  jacobian(x: Float64Array): MatrixInput;
}

type Formulas = Pick<Model, "F" | "jacobian">;
type Rows = number[][];

const dotRow = (row: readonly number[], x: ArrayLike<number>): number =>
  row.reduce((sum, entry, j) => sum + entry * x[j], 0);

function formulas(F: (x: Float64Array) => number[], jacobian: Formulas["jacobian"]): Formulas {
  return { F: (x: Float64Array, out: Float64Array): void => out.set(F(x)), jacobian };
}

/** One of our families, whose equality rows become entries of F. Its Jacobian is made finite where a root has none. */
function withMultipliers({ n, m, F, jacobian, A, rowLower }: NonlinearProblem): Formulas {
  const rows = toSparse(A);
  return {
    F(x: Float64Array, out: Float64Array): void {
      F(x, out);
      for (let i = 0; i < m; i++) out[n + i] = -rowLower[i];
      rows.forEachNonzero((i, j, value) => {
        out[j] -= value * x[n + i];
        out[n + i] += value * x[j];
      });
    },
    jacobian(x: Float64Array): SparseMatrix {
      const J = (jacobian?.(x) ?? jacobian?.(x.map((value) => Math.max(value, 1e-12)))) as ExplicitMatrix;
      return SparseMatrix.build(n + m, n + m, (add) => {
        J.forEachNonzero(add);
        rows.forEachNonzero((i, j, value) => {
          add(j, n + i, -value);
          add(n + i, j, value);
        });
      });
    },
  };
}

/** Kojima and Shindo's, and Josephy's: S·(x₁², x₁x₂, x₂²) + Bx + c. */
function quadratic({ S, B, c }: { S: Rows; B: Rows; c: number[] }): Formulas {
  return formulas(
    (x) => c.map((constant, i) => dotRow(S[i], [x[0] ** 2, x[0] * x[1], x[1] ** 2]) + dotRow(B[i], x) + constant),
    ([a, b]) =>
      B.map(([p, q, ...rest], i) => [p + dotRow(S[i], [2 * a, b, 0]), q + dotRow(S[i], [0, a, 2 * b]), ...rest]),
  );
}

const mathiesen: Formulas = formulas(
  ([y, p, q, r]) => [q + r - p, y - (0.9 * (5 * q + 3 * r)) / p, 5 - y - (0.1 * (5 * q + 3 * r)) / q, 3 - y],
  ([, p, q, r]) => [
    [0, -1, 1, 1],
    [1, (0.9 * (5 * q + 3 * r)) / p ** 2, -4.5 / p, -2.7 / p],
    [-1, 0, (0.3 * r) / q ** 2, -0.3 / q],
    [-1, 0, 0, 0],
  ],
);

const modifiedMathiesen: Formulas = formulas(
  ([y, p, q, r]) => [q + r - p, y - (4.5 * q + 2.7 * r) / (p + 1), 5 - y - (0.5 * q + 0.3 * r) / (q + 1), 3 - y],
  ([, p, q, r]) => [
    [0, -1, 1, 1],
    [1, (4.5 * q + 2.7 * r) / (p + 1) ** 2, -4.5 / (p + 1), -2.7 / (p + 1)],
    [-1, 0, (0.3 * r - 0.5) / (q + 1) ** 2, -0.3 / (q + 1)],
    [-1, 0, 0, 0],
  ],
);

function watson({ centre }: { centre: number[] }): Formulas {
  const offsetAndGrowth = (x: Float64Array): [number[], number] => {
    const u = centre.map((value, j) => x[j] - value);
    return [u, 2 * Math.exp(dotRow(u, u))];
  };
  return formulas(
    (x) => {
      const [u, growth] = offsetAndGrowth(x);
      return u.map((value) => growth * value);
    },
    (x) => {
      const [u, growth] = offsetAndGrowth(x);
      return u.map((a, i) => u.map((b, j) => growth * (2 * a * b + Number(i === j))));
    },
  );
}

function fukushima({ M, cubic, q, w }: { M: Rows; cubic: number[]; q: number[]; w: number[] }): Formulas {
  return formulas(
    (x) => [
      ...M.map((row, i) => dotRow(row, x) + cubic[i] * x[i] ** 3 + q[i] + 2 * x[3] * w[i] * x[i]),
      w.reduce((room, weight, j) => room - weight * x[j] ** 2, 1),
    ],
    (x) => [
      ...M.map((row, i) => [...row.with(i, row[i] + 3 * cubic[i] * x[i] ** 2 + 2 * x[3] * w[i]), 2 * w[i] * x[i]]),
      [...w.map((weight, j) => -2 * weight * x[j]), 0],
    ],
  );
}

/** Bertsekas and Gafni's ring road. x is five long-way flows, five short-way flows and five multipliers. */
function ringRoad({ gamma, demand }: { gamma: number; demand: number[] }): Formulas {
  // Each term is a weight, and the offsets of the flows whose sum t costs 1 + t + t².
  const ways: [weight: number, ...offsets: number[]][][] = [
    [
      [2 + 2 * gamma, 0],
      [1, 0, 1],
      [1, 0, 4],
      [10, 0, 3, 4],
      [10, 0, 1, 4],
      [10, 0, 1, 2],
      [gamma, 3, 4],
      [2 * gamma, 3],
      [2 * gamma, 4],
    ],
    [
      [3 + 2 * gamma, 0],
      [3 * gamma, 1],
      [10, 0, 1],
      [10, 0, 4],
    ],
  ];
  const terms = ways.flatMap((way, side) =>
    demand.flatMap((_, i) =>
      way.map(([weight, ...offsets]) => ({
        row: 5 * side + i,
        weight,
        flows: offsets.map((k) => 5 * side + ((i + k) % 5)),
      })),
    ),
  );
  const load = (flows: number[], x: Float64Array): number => flows.reduce((sum, j) => sum + x[j], 0);
  return {
    F(x: Float64Array, out: Float64Array): void {
      for (let k = 0; k < 15; k++) out[k] = k < 10 ? -x[10 + (k % 5)] : x[k - 10] + x[k - 5] - demand[k - 10];
      for (const { row, weight, flows } of terms) out[row] += weight * (1 + load(flows, x) + load(flows, x) ** 2);
    },
    jacobian: (x: Float64Array): SparseMatrix =>
      SparseMatrix.build(15, 15, (add) => {
        for (const { row, weight, flows } of terms)
          for (const j of flows) add(row, j, weight * (1 + 2 * load(flows, x)));
        for (let k = 0; k < 10; k++) {
          add(k, 10 + (k % 5), -1);
          add(10 + (k % 5), k, 1);
        }
      }),
  };
}

/** Kostreva's elastohydrodynamic lubrication. x is the film's offset k, then the pressures p₁ to p_N. */
function lubrication(data: { left: number; right: number; alpha: number; lambda: number }, n: number): Formulas {
  const { left, right, alpha, lambda } = data;
  const N = n - 1;
  const dx = (right - left) / N;
  const weight = (l: number): number => (l < 0 || l > N ? 0 : l === 0 || l === N ? 0.5 : 1);
  const bend = (l: number, j: number): number => {
    const r = (l - j - 0.5) * dx;
    return (weight(l) * r * Math.log(Math.abs(r))) / Math.PI;
  };
  const indices = [...Array(n).keys()];
  // The thickness of the film at j + ½ is affine in x, with these slopes.
  const slopes = indices.map((j) => indices.map((i) => (i === 0 ? 1 : bend(i - 1, j) - bend(i + 1, j))));
  const load = indices.map((i) => (i === 0 ? 0 : (-2 * dx * weight(i)) / Math.PI));
  const cell = (x: Float64Array, j: number): { h: number; rise: number; ease: number } => {
    const [p, next] = [j === 0 ? 0 : x[j], j === N ? 0 : x[j + 1]];
    const h = (left + (j + 0.5) * dx) ** 2 + 1 + dotRow(slopes[j], x);
    return { h, rise: next - p, ease: Math.exp((-alpha * (next + p)) / 2) / dx ** 2 };
  };
  return formulas(
    (x) => {
      const flux = indices.map((j) => cell(x, j)).map(({ h, rise, ease }) => (lambda * h) / dx - h ** 3 * rise * ease);
      return indices.map((i) => (i === 0 ? 1 + dotRow(load, x) : flux[i] - flux[i - 1]));
    },
    (x) => {
      const flux = indices.map((j) => {
        const { h, rise, ease } = cell(x, j);
        const row = slopes[j].map((slope) => slope * (lambda / dx - 3 * h * h * rise * ease));
        if (j > 0) row[j] += h ** 3 * ease * ((alpha * rise) / 2 + 1);
        if (j < N) row[j + 1] += h ** 3 * ease * ((alpha * rise) / 2 - 1);
        return row;
      });
      return indices.map((i) => (i === 0 ? load : flux[i].map((slope, j) => slope - flux[i - 1][j])));
    },
  );
}

/** By the beginning of a model's name. */
const makers: Readonly<Record<string, (data: never, n: number) => Formulas>> = {
  "kojima-shindo": quadratic,
  josephy: quadratic,
  cournot: (market: Market) => withMultipliers(oligopoly(market)),
  billups: () =>
    formulas(
      ([x]) => [(x - 1) ** 2 - 1.01],
      ([x]) => [[2 * (x - 1)]],
    ),
  munson4: () =>
    formulas(
      ([a, b]) => [-((b - 1) ** 2), -((a - 1) ** 2)],
      ([a, b]) => [
        [0, 2 - 2 * b],
        [2 - 2 * a, 0],
      ],
    ),
  "mathiesen-modified": () => modifiedMathiesen,
  mathiesen: () => mathiesen,
  watson,
  "sun-simplex": (_, n) => withMultipliers(sun({ n: n - 1, row: true })),
  sun: (_, n) => withMultipliers(sun({ n })),
  arctan5: ({ rho }: { rho: number }) => withMultipliers(arctangent({ rho })),
  fukushima,
  bertsekas: ringRoad,
  "ehl-kostreva": lubrication,
};

/** `folder` holds the public problems. */
export function readModels(folder: string): Model[] {
  const stored: (Model & { data: never })[] = JSON.parse(readFileSync(join(folder, "nonlinear/problems.json"), "utf8"));
  return stored.map((model) => {
    const [, make] = Object.entries(makers).find(([prefix]) => model.name.startsWith(prefix)) ?? [];
    if (!make) throw new Error(`There are no formulas for ${model.name}.`);
    return { ...model, ...make(model.data, model.n) };
  });
}

/** ‖x − clip(x − F(x))‖₂ at the nearest point within the bounds, with none of the solver's code. */
export function modelResidual({ n, F, lower, upper }: Model, point: Float64Array): number {
  const clip = (value: number, j: number): number =>
    Math.min(Math.max(value, lower[j] ?? -Infinity), upper[j] ?? Infinity);
  const [x, value] = [point.map(clip), new Float64Array(n)];
  F(x, value);
  return Math.hypot(...x.map((entry, j) => entry - clip(entry - value[j], j)));
}
