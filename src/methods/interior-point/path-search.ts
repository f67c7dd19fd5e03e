import { FactorTooLarge, maxConeOrder } from "../../linalg/factor/limits.js";
import type { Conic } from "../../problem/polyhedral.js";
import { unchanged } from "../../problem/restated.js";
import { scaled } from "../../scaling/system.js";
import type { Meter } from "../kkt/linear-system.js";
import { restoreUnits, type Search } from "../kkt/search.js";
import { CentralPath, type Strategy } from "./central-path.js";
import { equationsOf } from "./equations.js";
import { packed } from "./packing.js";
import { polishFor } from "./polish.js";
import { presolve } from "./presolve.js";

const MAX_PATH_STEPS = 200;
/** Steps in which the error must fall by a tenth. */
const PATIENCE = 15;
/** A path that comes this near a solution shows that one is likely to exist. */
const NEAR = 1e-7;
/** A point that has grown this many times is on its way along a ray. */
const RUNAWAY = 1e14;

/** The first suits nearly every problem. The other is for when it fails. */
export const strategies: readonly Strategy[] = [
  { otherUnits: false, startDistance: 1, inProportion: true },
  { otherUnits: true, startDistance: 1e3, inProportion: false },
];

/**
 * The interior-point method on a reduced and rescaled copy of a system, polished when it is nearly there. Returns
 * whether it came near a solution.
 */
export function* pathSearch(original: Conic, strategy: Strategy, meter: Meter, monotone: boolean): Search<boolean> {
  if (original.round.some(({ order = 0 }) => order > maxConeOrder)) throw new FactorTooLarge();
  const triangular = packed(original, meter.checkpoint) ?? unchanged(original);
  const reduced = presolve(triangular.problem, meter.checkpoint) ?? unchanged(triangular.problem);
  const restore = (u: Float64Array): Float64Array => triangular.restore(reduced.restore(u));
  if (reduced.problem.n === 0) {
    yield restore(new Float64Array(reduced.problem.size));
    return false;
  }
  const system = scaled(reduced.problem, strategy.otherUnits, meter.checkpoint);
  const equations = equationsOf(system, meter, monotone);
  const path = new CentralPath(equations, strategy);
  const polish = polishFor(equations, path);
  const { point, residuals } = path.newton;
  const u = equations.vector(system.size);
  // The slacks of a round cone are differences, and run out of digits sooner.
  const [firstPolish, leastGap] = system.round.length > 0 ? [1e-9, 1e-15] : [1e-7, 1e-30];
  const runaway = RUNAWAY * Math.max(residuals.primalSize, residuals.dualSize);
  let [leastError, leastInfeasibility, nextPolish] = [Infinity, Infinity, firstPolish];
  for (let step = 0, waited = 0; step < MAX_PATH_STEPS && waited < PATIENCE; step++, waited++) {
    path.step();
    const { error, infeasibility, gap, primalSize, dualSize } = residuals;
    if (!(error < Infinity && Math.max(primalSize, dualSize) < runaway)) break;
    if (error < 0.9 * leastError) [leastError, waited] = [error, 0];
    if (infeasibility < 0.9 * leastInfeasibility && infeasibility > 1e-9)
      [leastInfeasibility, waited] = [infeasibility, 0];
    const spent = gap < leastGap;
    if (error < nextPolish || spent || (waited === PATIENCE - 1 && error < 1e-2)) {
      nextPolish = Math.min(error, nextPolish) / 100;
      for (const w of polish()) yield restore(restoreUnits(reduced.problem, w, system.units, u));
    }
    yield restore(restoreUnits(reduced.problem, point.w, system.units, u));
    if (spent) break;
  }
  return leastError < NEAR;
}
