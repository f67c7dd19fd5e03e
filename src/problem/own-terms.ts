import type { AnyProblem } from "./problem.js";

/** What each status means in the terms of a problem's file, if its format states another problem than the one solved. */
export const ownTerms: WeakMap<AnyProblem, Readonly<Record<string, string>>> = new WeakMap();
