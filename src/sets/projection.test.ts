import fc from "fast-check";
import { expect, test } from "vitest";
import {
  ball,
  box,
  type ConvexSet,
  customSet,
  nonnegative,
  productSet,
  project,
  secondOrderCone,
  seededRandom,
  simplex,
  wholeSpace,
} from "../index.js";
import { expectClose, seeded } from "../testing/support.js";

const N = 6;
const sum = (x: number[]) => x.reduce((a, b) => a + b, 0);
const center = [1, -2, 0, 3, 0.5, 1];
const [lower, upper] = [
  [-1, null, 0, 2, null, 0],
  [1, 3, null, 2, null, 0.1],
];
const clip = (z: number[]) =>
  z.map((value, j) => Math.min(Math.max(value, lower[j] ?? -Infinity), upper[j] ?? Infinity));
const intoSimplex = (total: number) => (z: number[]) =>
  z.map((value) => (total * value ** 8) / sum(z.map((other) => other ** 8)));
const intoCone = ([, ...rest]: number[]) => [Math.hypot(...rest), ...rest];
const halfSpace = (x: Float64Array) => Array.from(x, (value) => value - Math.max(0, sum([...x])) / x.length);

/** Each set, how far a point is outside it, and a way to make points inside that owes nothing to the projection. */
const sets: [string, ConvexSet, (x: number[]) => number, (z: number[]) => number[]][] = [
  ["orthant", nonnegative(), (x) => -Math.min(...x), (z) => z.map((value) => Math.max(0, value))],
  ["whole space", wholeSpace(), () => 0, (z) => z],
  ["box", box(lower, upper), (x) => Math.hypot(...clip(x).map((value, j) => value - x[j])), clip],
  ["simplex", simplex(2), (x) => Math.max(-Math.min(...x), Math.abs(sum(x) - 2)), intoSimplex(2)],
  [
    "ball",
    ball(2, center),
    (x) => Math.hypot(...x.map((value, j) => value - center[j])) - 2,
    (z) => z.map((value, j) => center[j] + (2 * value) / Math.hypot(...z)),
  ],
  ["second-order cone", secondOrderCone(), (x) => Math.hypot(...x.slice(1)) - x[0], intoCone],
  ["a user's half-space", customSet(halfSpace), sum, (z) => [-sum(z.slice(1)), ...z.slice(1)]],
  [
    "nested product",
    productSet([
      {
        set: productSet([
          { set: simplex(), size: 2 },
          { set: nonnegative(), size: 1 },
        ]),
        size: 3,
      },
      { set: secondOrderCone(), size: 3 },
    ]),
    (x) => Math.max(Math.abs(x[0] + x[1] - 1), -Math.min(...x.slice(0, 3)), Math.hypot(x[4], x[5]) - x[3]),
    (z) => [...intoSimplex(1)(z.slice(0, 2)), Math.max(0, z[2]), ...intoCone(z.slice(3))],
  ],
];

test.each(sets)(
  "%s: the projection p of x is in the set, and (x − p)ᵀ(z − p) ≤ 0 for z in it",
  (_name, K, outside, inside) => {
    const entry = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.double({ min: -50, max: 50, noNaN: true }));
    fc.assert(
      fc.property(fc.array(entry, { minLength: N, maxLength: N }), fc.nat(), (x, seed) => {
        const p = [...project(K, x)];
        expect(outside(p)).toBeLessThan(1e-12);
        const { normal } = seededRandom(seed);
        for (let trial = 0; trial < 30; trial++) {
          const z = inside(p.map((value) => value + normal() * 10 ** ((trial % 4) - 2)));
          expect(sum(p.map((value, j) => (x[j] - value) * (z[j] - value)))).toBeLessThan(1e-9);
        }
      }),
      seeded(150),
    );
  },
);

test("the simplex keeps its total however far away the point is", () => {
  expectClose(project(simplex(), [1e17, 1e17, -1e17]), [0.5, 0.5, 0], 1e-15);
});

test("a user's projection may work in place, and must keep the length", () => {
  expect([
    ...project(
      customSet((x) => void x.fill(7)),
      [1, 2],
    ),
  ]).toEqual([7, 7]);
  expect(() =>
    project(
      customSet(() => [1]),
      [1, 2],
    ),
  ).toThrow(/returned 1 entries for a point of 2/);
});
