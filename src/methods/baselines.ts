import type { MethodFactory } from "./method.js";

/** The classical first-order methods that Pu's is compared with. */
export const baselines: readonly MethodFactory[] = [];
