import {
  ball,
  box,
  createProblem,
  customSet,
  halfSpace,
  l1Norm,
  nonlinearProblem,
  nonnegative,
  polyhedron,
  productSet,
  secondOrderCone,
  seededRandom,
  semidefiniteCone,
  simplex,
  wholeSpace,
} from "../../index.js";
import { list, matrixFree } from "../../testing/support.js";

export const storages = ["dense", "sparse", "matrix-free", "nonlinear"] as const;
export const maps = ["monotone", "indefinite", "negative", "zero"] as const;
export const sets = [
  "orthant",
  "box",
  "free",
  "simplex",
  "ball",
  "cone",
  "semidefinite",
  "half-space",
  "polyhedron",
  "custom",
  "l1",
  "prox",
] as const;

export interface Shape {
  n: number;
  m: number;
  storage: (typeof storages)[number];
  map: (typeof maps)[number];
  set: (typeof sets)[number];
  weighted?: boolean;
}

/** Valid input of a given shape, which need not have a solution. */
export function anyProblem(seed: number, { n, m, storage, map, set, weighted }: Shape) {
  const { normal, uniform } = seededRandom(seed);
  const matrix = (rows: number, entry: (i: number, j: number) => number) => {
    if (storage !== "sparse" && n < 1000) return list(rows, (i) => list(n, (j) => entry(i, j)));
    const i = list(3 * rows, (k) => Math.floor(k / 3));
    const j = i.map((row, k) => (row + (k % 3)) % n);
    return { rows, columns: n, i, j, values: i.map((row, k) => entry(row, j[k])) };
  };
  const entry = {
    monotone: (i: number, j: number) => (i === j ? Math.min(n, 100) : uniform(-0.5, 0.5)),
    indefinite: normal,
    negative: () => -uniform(),
    zero: () => 0,
  }[map];
  const order = Math.min(Math.floor(Math.sqrt(n)), 9);
  const matrixAndRest = [
    { set: semidefiniteCone(), size: order ** 2 },
    { set: nonnegative(), size: n - order ** 2 },
  ];
  const where = {
    orthant: () => ({}),
    box: () => ({ K: box(-1, 2) }),
    free: () => ({ K: wholeSpace() }),
    simplex: () => ({ K: simplex() }),
    ball: () => ({ K: ball(2) }),
    cone: () => ({ K: secondOrderCone() }),
    semidefinite: () => ({ K: productSet(matrixAndRest.filter(({ size }) => size > 0)) }),
    "half-space": () => ({ K: halfSpace(list(n, normal), 1) }),
    polyhedron: () => ({ K: polyhedron({ A: list(3, () => list(n, normal)), rowUpper: 1 }) }),
    custom: () => ({ K: customSet((x) => x.map((value) => Math.max(value, 0))) }),
    l1: () => ({ g: l1Norm(0.5) }),
    prox: () => ({ g: (v: Float64Array, t: number) => v.map((value) => value / (1 + t)) }),
  }[set]();
  const constraints = {
    ...where,
    ...(m > 0 && { A: matrix(m, normal), rowUpper: 1, rowLower: list(m, (i) => (i % 3 === 1 ? 1 : null)) }),
    ...(weighted && set !== "cone" && set !== "semidefinite" && { weights: list(n, () => uniform(0.5, 2)) }),
  };
  const linear = createProblem({ H: matrix(n, entry), c: list(n, normal), ...constraints });
  const { H, c } = linear;
  if (storage === "matrix-free") return createProblem({ H: matrixFree(H), c, ...constraints });
  if (storage !== "nonlinear") return linear;
  const F = (x: Float64Array, out: Float64Array) => {
    H.apply(x, out);
    for (let j = 0; j < n; j++) out[j] += c[j] + Math.atan(x[j]);
  };
  return nonlinearProblem({ n, F, ...constraints });
}
