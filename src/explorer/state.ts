import { methodNames } from "../solver/registry.js";
import { families, paperFamily } from "./families.js";
import { scenes } from "./plane.js";

/** All that the page shows follows from this, and it is kept in the address. */
export interface State {
  family: string;
  n: number;
  start: string;
  muFactor: number;
  tau: number;
  rival: string;
  cost: string;
  scale: string;
  scene: string;
  planeMuFactor: number;
  planeTau: number;
  x1: number;
  x2: number;
  /** Half steps taken in the plane: after an odd number the predictor is known, and the corrector not yet. */
  stage: number;
}

export const defaults: Readonly<State> = {
  ...{
    family: paperFamily,
    n: 128,
    start: "zeros",
    muFactor: 30,
    tau: 1,
    rival: "han-lo",
    cost: "iterations",
    scale: "log",
  },
  ...{ scene: "lcp", planeMuFactor: 2, planeTau: 1, x1: 2.2, x2: 1.6, stage: 2 },
};

export interface Range {
  readonly min: number;
  readonly max: number;
  /** The slider moves by `step`, or from one of `stops` to the next. Any value in range can be typed. */
  readonly step: number;
  readonly stops?: readonly number[];
}

const factors = [1.01, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10, 12, 15, 17, 20, 25, 30];
const muRange: Range = {
  min: 1.001,
  max: 1000,
  step: 0.001,
  stops: [...factors, 35, 40, 50, 60, 70, 85, 100, 150, 200, 300],
};
const tauRange: Range = { min: 0.01, max: 1.99, step: 0.01 };
const sizes = [2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 750, 1000, 1500, 2000];

/** The square of the plane that is shown. */
export const planeRange: Range = { min: -0.75, max: 2.75, step: 0.05 };

export const ranges: Readonly<Record<string, Range>> = {
  ...{ n: { min: 2, max: 2000, step: 1, stops: sizes }, muFactor: muRange, tau: tauRange },
  ...{
    planeMuFactor: muRange,
    planeTau: tauRange,
    x1: planeRange,
    x2: planeRange,
    stage: { min: 0, max: 1000, step: 1 },
  },
};

export const choices: Readonly<Record<string, readonly string[]>> = {
  ...{ family: Object.keys(families), start: ["zeros", "ones"], rival: [...methodNames, "none"] },
  ...{ cost: ["iterations", "products"], scale: ["log", "linear"], scene: Object.keys(scenes) },
};

/** The value that some text gives a key, or nothing if it is not one of that key's. */
export function readValue(key: string, text: string): string | number | undefined {
  if (Object.hasOwn(choices, key)) return choices[key].includes(text) ? text : undefined;
  if (!Object.hasOwn(ranges, key) || text.trim() === "") return undefined;
  const [value, { min, max, step }] = [Number(text), ranges[key]];
  return value >= min && value <= max && (step < 1 || Number.isInteger(value)) ? value : undefined;
}

/** The state in the part of an address after #, and the entries there that mean nothing. */
export function readAddress(hash: string): { state: State; ignored: string[] } {
  const state = { ...defaults };
  const ignored: string[] = [];
  for (const [key, text] of new URLSearchParams(hash.replace(/^#/, ""))) {
    const value = readValue(key, text);
    if (value === undefined) ignored.push(`${key}=${text}`.slice(0, 40));
    else Object.assign(state, { [key]: value });
  }
  return { state, ignored };
}

export function addressOf(state: State): string {
  const changed = Object.entries(state).filter(([key, value]) => value !== defaults[key as keyof State]);
  return `#${new URLSearchParams(changed)}`;
}
