import { factsOf } from "../../linalg/matrix/matrix.js";
import type { Conic } from "../../problem/polyhedral.js";
import { scaled } from "../../scaling/system.js";
import { LinearSystem, type Meter } from "../kkt/linear-system.js";
import { restoreUnits, type Search } from "../kkt/search.js";
import { ActiveSet } from "./active-set.js";
import { improveColdStart } from "./first-guess.js";
import { FrontRelaxation } from "./front-relaxation.js";

const MAX_ACTIVE_SET_STEPS = 40;
const REGULARIZATION = 1e-16;
const REGULARIZATION_WITH_ROWS = 1e-10;

/**
 * Newton's method on the natural residual, which revises the whole active set at each step. It ends in a few steps
 * on a well-conditioned problem or from a good start, and gives up as soon as the revisions stop shrinking.
 * `start` is (x, −y), and is overwritten.
 */
export function* activeSetSearch(original: Conic, start: Float64Array, meter: Meter, monotone: boolean): Search {
  // With bounds only, no step depends on units. Rows have no diagonal to take theirs from, and need a scaled copy.
  const copy = original.size > original.n ? scaled(original, false, meter.checkpoint) : undefined;
  const system = copy ?? original;
  for (let k = 0; copy && k < copy.size; k++) start[k] /= copy.units[k];
  const linear = new LinearSystem(system, meter, monotone);
  const active = new ActiveSet(system, linear);
  const u = linear.vector(system.size);
  const unit = copy ? undefined : factsOf(system.kkt).largest || 1;
  const regularization = unit ? REGULARIZATION * unit : REGULARIZATION_WITH_ROWS;
  const relaxation = monotone ? FrontRelaxation.of(system) : undefined;
  improveColdStart(system, linear, start);
  active.guessFrom(start);
  for (let step = 0, fewest = Infinity, strikes = 0; step < MAX_ACTIVE_SET_STEPS && strikes < 3; step++) {
    active.solve(start, regularization, unit);
    const before = relaxation && active.state.slice();
    const changes = active.revise(0);
    yield restoreUnits(original, active.w, copy?.units, u);
    if (changes === 0) return;
    if (relaxation && before) {
      relaxation.relax(active.w, before, active.state, start);
      active.guessFrom(start);
    }
    strikes = changes <= 0.8 * fewest ? 0 : strikes + 1;
    if (strikes === 0) fewest = changes;
  }
}
