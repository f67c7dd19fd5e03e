import { fathi, harkerPang, murty, murtyLcp, obstacle, randomGame, traffic } from "../generators/index.js";
import type { Problem } from "../problem/problem.js";

export interface Family {
  readonly label: string;
  readonly about: string;
  /** The generator's exported name, and its parameters for a size. */
  readonly generator: string;
  parameters(n: number): Record<string, number>;
  generate(parameters: Record<string, number>): Problem;
  /** A dense H is slow to make and to multiply by. */
  readonly dense?: boolean;
}

const sized = (n: number): Record<string, number> => ({ n });

export const paperFamily: string = "murty";

/** None draws normal numbers, whose last bits differ between a browser and Node. */
export const families: Readonly<Record<string, Family>> = {
  murty: {
    ...{ label: "The paper's problem", about: "Murty's matrix and c = −1, on the unit simplex." },
    ...{ generator: "murty", generate: murty, parameters: sized },
  },
  "murty-lcp": {
    ...{ label: "Murty's LCP", about: "The paper's problem without its constraint Σx = 1." },
    ...{ generator: "murtyLcp", generate: murtyLcp, parameters: sized },
  },
  fathi: {
    ...{ label: "Fathi's LCP", about: "Symmetric, positive definite and very badly conditioned." },
    ...{ generator: "fathi", generate: fathi, parameters: sized, dense: true },
  },
  "harker-pang": {
    ...{ label: "Harker-Pang LCP", about: "Random, dense and not symmetric." },
    ...{ generator: "harkerPang", generate: harkerPang, parameters: sized, dense: true },
  },
  traffic: {
    ...{ label: "Traffic equilibrium", about: "Sparse, with a row for each junction, on the grid nearest to N roads." },
    ...{ generator: "traffic", generate: traffic },
    parameters: (n: number) => ({ grid: Math.round(0.5 + Math.sqrt(n / 2)) }),
  },
  obstacle: {
    ...{ label: "Obstacle problem", about: "Sparse, with convection, on the square grid nearest to N points." },
    ...{ generator: "obstacle", generate: obstacle },
    parameters: (n: number) => ({ grid: Math.max(2, Math.round(Math.sqrt(n))) }),
  },
  game: {
    ...{ label: "Matrix game", about: "Zero-sum, with N/2 strategies a side. H is skew-symmetric." },
    ...{ generator: "randomGame", generate: randomGame, dense: true },
    parameters: (n: number) => ({ n: Math.ceil(n / 2) }),
  },
};
