import {
  ball,
  box,
  createProblem,
  customSet,
  nonlinearProblem,
  productSet,
  project,
  secondOrderCone,
  seededRandom,
  simplex,
} from "../../index.js";

const range = (n: number) => Array.from({ length: n }, (_, k) => k);
const dot = (a: number[], b: ArrayLike<number>) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Powers of ten up to 6 either way: anywhere in that range for an odd seed, and at its ends or middle for an even one. */
function drawsFor(seed: number) {
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random.uniform(0, count));
  const unit = () => 10 ** (seed % 2 ? random.uniform(-6, 6) : 6 * (below(3) - 1));
  // A quarter of the problems have bounds that hold with no force.
  const force = () => (seed % 4 === 0 && below(2) ? 0 : random.uniform(0.1, 2));
  return { ...random, below, unit, force };
}

type Draws = ReturnType<typeof drawsFor>;

/** A solution x in plain units and F there, the units d of x and r of F, and the constraints in those units. */
type Planter = (n: number, draws: Draws) => { x: number[]; F: number[]; d: number[]; r: number[]; constraints: object };

const bounds: Planter = (n, { normal, uniform, below, unit, force }) => {
  const [x, d, r] = [normal, unit, unit].map((draw) => range(n).map(() => draw()));
  const sides = x.map(() => below(4));
  const bound = (side: number) =>
    x.map((value, j) =>
      sides[j] === side ? value * d[j] : below(2) ? null : (value + (2 * side - 1) * uniform(0.1, 2)) * d[j],
    );
  return {
    x,
    F: sides.map((side) => [force(), -force(), 0, 0][side]),
    d,
    r,
    constraints: { K: box(bound(0), bound(1)) },
  };
};

/** A set whose shape ties its variables to one unit, and the entries of F to another. */
const rigid =
  (setOf): Planter =>
  (n, { normal, below, unit }) => {
    const spread = below(3) ? 1 : 0.2;
    const outside = range(n).map(() => spread * normal());
    const [x, ofX, ofF] = [[...project(setOf(1), outside)], unit(), unit()];
    const [d, r] = [ofX, ofF].map((size) => x.map(() => size));
    return { x, F: x.map((value, j) => value - outside[j]), d, r, constraints: { K: setOf(ofX) } };
  };

/** A solution inside a set, where nothing ties the units of its variables. */
const inside =
  (setAround): Planter =>
  (n, { uniform, unit }) => {
    const [x, d] = [() => uniform(0.2, 2), unit].map((draw) => range(n).map(() => draw()));
    // The first is the height of a cone.
    [x[0], d[0]] = [2 * n, Math.max(...d)];
    const energy = unit();
    const K = setAround(x.map((value, j) => value * d[j]));
    return { x, F: x.map(() => 0), d, r: d.map((size) => energy / size), constraints: { K } };
  };

export const planters: Record<string, Planter> = {
  "the orthant"(n, { uniform, unit, force }) {
    const [x, d, r] = [() => Math.max(0, uniform(-1, 2)), unit, unit].map((draw) => range(n).map(() => draw()));
    return { x, F: x.map((value) => (value > 0 ? 0 : force())), d, r, constraints: {} };
  },
  bounds,
  /** Rows tie the unit of each entry of F to that of its variable. */
  rows(n, draws) {
    const { x, F, d, constraints } = bounds(n, draws);
    const energy = draws.unit();
    const rows = range(1 + draws.below(3)).map(() => {
      const [a, unit, kind] = [range(n).map(() => draws.normal()), draws.unit(), draws.below(3)];
      const y = [draws.normal(), draws.force(), 0][kind];
      for (const j of range(n)) F[j] += a[j] * y;
      const lower = (dot(a, x) - Number(kind === 2)) * unit;
      return { a: a.map((value, j) => (value * unit) / d[j]), lower, upper: kind === 0 ? lower : null };
    });
    const [A, rowLower, rowUpper] = ["a", "lower", "upper"].map((key) => rows.map((row) => row[key]));
    return { x, F, d, r: d.map((size) => energy / size), constraints: { ...constraints, A, rowLower, rowUpper } };
  },
  "a simplex": rigid(simplex),
  "a ball": rigid(ball),
  "a cone": rigid(secondOrderCone),
  "a projection": rigid((radius) => customSet((x) => project(ball(radius), x))),
  "a product"(n, draws) {
    const sizes = [n >> 1, n - (n >> 1)];
    const parts = sizes.map((size) => rigid([simplex, ball, secondOrderCone][draws.below(3)])(size, draws));
    const [x, F, d, r] = ["x", "F", "d", "r"].map((key) => parts.flatMap((part) => part[key]));
    const K = productSet(parts.map(({ constraints }, k) => ({ set: constraints.K, size: sizes[k] })));
    return { x, F, d, r, constraints: { K } };
  },
  "the inside of a simplex": inside((x) => simplex(x.reduce((sum, value) => sum + value))),
  "the inside of a ball": inside((x) => ball(3 * Math.hypot(...x))),
  "the inside of a cone": inside(secondOrderCone),
};

function problemOf(H: number[][], c: number[], bend, { d, r, constraints = {} }) {
  if (!bend) {
    const scaled = H.map((row, i) => row.map((value, j) => (r[i] * value) / d[j]));
    return createProblem({ H: scaled, c: c.map((value, i) => r[i] * value), ...constraints });
  }
  const F = (scaled, out) => {
    const x = scaled.map((value, j) => value / d[j]);
    out.set(H.map((row, i) => r[i] * (dot(row, x) + bend(x[i]) + c[i])));
  };
  return nonlinearProblem({ n: c.length, F, ...constraints });
}

/** A strongly monotone problem with a known solution, written in units that are far apart. */
export function plantedInUnits(seed: number, planter: Planter, nonlinear: boolean) {
  const draws = drawsFor(seed);
  const n = 4 + draws.below(8);
  const density = draws.below(3) ? 1 : 0.3;
  const [B, S] = [0, 1].map(() =>
    range(n).map(() => range(n).map(() => (draws.uniform() < density ? draws.normal() : 0))),
  );
  const H = range(n).map((i) =>
    range(n).map((j) => dot(B[i], B[j]) / n + (S[i][j] - S[j][i]) / 2 + (i === j ? 0.3 : 0)),
  );
  const planted = planter(n, draws);
  const { x, F, d } = planted;
  const bend = nonlinear ? (value: number) => value ** 3 / 3 + Math.atan(value) : undefined;
  const c = H.map((row, i) => F[i] - dot(row, x) - (bend?.(x[i]) ?? 0));
  const wrongStart = d.map((size) => size * draws.uniform(-1, 5));
  return { problem: problemOf(H, c, bend, planted), x, units: d, wrongStart };
}

/** A monotone LCP with no solution, in such units: F is flat along a ray, and pushes outwards by 1 to 1e-3. */
export function flatInUnits(seed: number, nonlinear: boolean) {
  const { below, uniform, normal, unit } = drawsFor(seed);
  const n = 2 + below(6);
  const length = 2 + below(n - 1);
  const ray = range(n).map((j) => (j < length ? uniform(0.5, 2) : 0));
  const across = () => {
    const v = range(n).map(() => normal());
    return v.map((value, j) => value - (ray[j] * dot(v, ray)) / dot(ray, ray));
  };
  const [B, coupled, push] = [range(n).map(across), below(2), 10 ** -below(4)];
  const entry = (i, j) => (coupled || i < length === j < length ? B.reduce((sum, b) => sum + b[i] * b[j], 0) : 0);
  const H = range(n).map((i) => range(n).map((j) => entry(i, j)));
  const c = across().map((value, j) => value - push * ray[j]);
  const [d, r] = [0, 1].map(() => range(n).map(unit));
  return problemOf(H, c, nonlinear ? () => 0 : undefined, { d, r });
}
