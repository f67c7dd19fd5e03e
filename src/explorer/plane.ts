import { pu } from "../methods/index.js";
import { createProblem, type ProblemInput } from "../problem/input.js";
import { nonnegative, wholeSpace } from "../sets/box.js";
import type { Result } from "../solver/result.js";
import { solve } from "../solver/solve.js";

export type Point = readonly number[];

/** A problem in two variables, with at most one row aᵀx = b. */
export interface Scene {
  readonly label: string;
  readonly about: string;
  readonly H: readonly Point[];
  readonly c: Point;
  readonly row?: { readonly a: Point; readonly b: number };
  /** K is x ≥ 0, or else the whole plane. */
  readonly orthant: boolean;
  readonly solution: Point;
}

export const scenes: Readonly<Record<string, Scene>> = {
  lcp: {
    label: "An LCP that turns",
    about: "H = [1 2; −2 1], c = (−2, 1), and K is the orthant.",
    ...{
      H: [
        [1, 2],
        [-2, 1],
      ],
      c: [-2, 1],
      orthant: true,
      solution: [0.8, 0.6],
    },
  },
  paper: {
    label: "The paper's problem, N = 2",
    about: "H = [1 2; 0 1], c = (−1, −1), K is the orthant, and x₁ + x₂ = 1 has the multiplier y.",
    ...{
      H: [
        [1, 2],
        [0, 1],
      ],
      c: [-1, -1],
      row: { a: [1, 1], b: 1 },
      orthant: true,
      solution: [0, 1],
    },
  },
  rotation: {
    label: "A pure rotation",
    about: "H = [0 1; −1 0], c = (−1, 1) and K is the whole plane. Following −F alone would circle for ever.",
    ...{
      H: [
        [0, 1],
        [-1, 0],
      ],
      c: [-1, 1],
      orthant: false,
      solution: [1, 1],
    },
  },
};

/** One step of Pu's method, with the points that it passes through. */
export interface Step {
  readonly x: Point;
  readonly y: number;
  readonly residual: number;
  /** x̄ of (4), before and after its projection. */
  readonly trial: Point;
  readonly predictor: Point;
  readonly rho: number;
  /** The next iterate of (6), before and after its projection. */
  readonly corrected: Point;
  readonly next: Point;
  readonly nextY: number;
}

const MOST_STEPS = 500;

const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];

export function onK({ orthant }: Scene, x: Point): Point {
  return orthant ? x.map((entry) => Math.max(0, entry)) : x;
}

/** Hx + c − Aᵀy + Aᵀ(Ax − b), against which the predictor moves. */
export function fieldAt({ H, c, row = { a: [0, 0], b: 0 } }: Scene, x: Point, y: number): Point {
  return H.map((line, i) => dot(line, x) + c[i] + row.a[i] * (dot(row.a, x) - row.b - y));
}

/** The solver gives the iterates, μ and ρ. The points between two iterates follow from those by (4) and (6). */
export function traceSteps(
  scene: Scene,
  start: Point,
  muFactor: number,
  tau: number,
): { steps: Step[]; result: Result } {
  const { H, c, row, orthant } = scene;
  const input = { H, c, K: orthant ? nonnegative() : wholeSpace(), ...(row && { A: [row.a], b: [row.b] }) };
  const iterates: { x: Point; y: number; rho: number; residual: number }[] = [];
  const result = solve(createProblem(input as ProblemInput), {
    ...{ method: pu({ muFactor, tau }), start: [...start], maxIterations: MOST_STEPS },
    onProgress: ({ x, y, rho, residual }) => iterates.push({ x: [...x], y: y[0] ?? 0, rho, residual }),
  });
  const { mu } = result.details;
  const steps = iterates.slice(1).map((after, k): Step => {
    const { x, y, residual } = iterates[k];
    const field = fieldAt(scene, x, y);
    const trial = x.map((entry, i) => entry - field[i] / mu);
    const predictor = onK(scene, trial);
    // The field is affine with the matrix H + AᵀA, so B(x − x̄) = μ(x − x̄) − (field at x − field at x̄).
    const Be = fieldAt(scene, predictor, y).map((entry, i) => mu * (x[i] - predictor[i]) - field[i] + entry);
    const corrected = x.map((entry, i) => entry - tau * after.rho * Be[i]);
    return { x, y, residual, trial, predictor, rho: after.rho, corrected, next: after.x, nextY: after.y };
  });
  return { steps, result };
}
