import { factsOf } from "../../linalg/matrix/matrix.js";
import type { Polyhedral } from "../../problem/polyhedral.js";
import { LinearSystem, type Meter } from "../kkt/linear-system.js";
import { type Search, toOriginal } from "../kkt/search.js";
import { ActiveSet } from "./active-set.js";
import { improveColdStart } from "./first-guess.js";
import { FrontRelaxation } from "./front-relaxation.js";

const MAX_ACTIVE_SET_STEPS = 40;

/**
 * Newton's method on the natural residual, which revises the whole active set at each step. It ends in a few steps
 * on a well-conditioned problem or from a good start, and gives up as soon as the revisions stop shrinking.
 * `start` is (x, −y), and is overwritten.
 */
export function* activeSetSearch(system: Polyhedral, start: Float64Array, meter: Meter, monotone: boolean): Search {
  const linear = new LinearSystem(system, meter, monotone);
  const active = new ActiveSet(system, linear);
  const u = linear.vector(system.size);
  const regularization = (system.size > system.n ? 1e-10 : 1e-16) * (factsOf(system.K).largest || 1);
  const relaxation = monotone ? FrontRelaxation.of(system) : undefined;
  improveColdStart(system, linear, start);
  active.guessFrom(start);
  for (let step = 0, fewest = Infinity, strikes = 0; step < MAX_ACTIVE_SET_STEPS && strikes < 3; step++) {
    active.solve(start, regularization, system.size > system.n ? undefined : factsOf(system.K).largest);
    const before = relaxation && active.state.slice();
    const changes = active.revise(0);
    yield toOriginal(system, active.w, undefined, u);
    if (changes === 0) return;
    if (relaxation && before) {
      relaxation.relax(active.w, before, active.state, start);
      active.guessFrom(start);
    }
    strikes = changes <= 0.8 * fewest ? 0 : strikes + 1;
    if (strikes === 0) fewest = changes;
  }
}
