import { checkInteger } from "../input.js";

/** The most variables for a family whose H is dense. */
export const maxDenseSize: number = 10_000;

export function checkSeed(seed: number): void {
  checkInteger("seed", seed, 0, 2 ** 31 - 1);
}
