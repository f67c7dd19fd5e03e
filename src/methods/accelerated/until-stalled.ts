import { maxAbs } from "../../linalg/vector.js";
import type { MethodContext, Stepper } from "../method.js";

/** A run has stalled after this many steps, and `PATIENCE_GROWTH` times as many as before, without gaining a tenth. */
export const patience: number = 3000;
const PATIENCE_GROWTH = 4;
const GAIN = 0.9;
/** From this many steps on, the residual must fall tenfold each time that they double. A slower run would never end. */
const LONG_RUN = 2 ** 14;
/** A residual that falls to this fraction of the first with no solution found is that of a map that fades with distance. */
export const faded: number = 1e-30;
/** The default verdict costs several steps, so a long run is offered to it this many times in each doubling. */
const OFFERS_PER_DOUBLING = 32;

/** Takes the steps of a method that reports its predictor, and yields the number of each, until it stalls. */
export function* untilStalled(context: MethodContext, stepper: Stepper, driven: Stepper): Generator<number, void> {
  const { u, Fu, F, tolerances } = context;
  // Starting may have moved x, and the step needs F there.
  F(u, Fu);
  let [first, least, improvedAt, halfway] = [0, Infinity, 0, Infinity];
  for (let step = 1; step < patience + PATIENCE_GROWTH * improvedAt; step++) {
    stepper.step();
    const { predictorResidual: residual = Number.NaN } = stepper;
    if (stepper.halt || residual === Infinity || !(maxAbs(u) < Infinity)) break;
    first ||= residual;
    if (residual < GAIN * least) [least, improvedAt] = [residual, step];
    if (step >= LONG_RUN && (step & (step - 1)) === 0) {
      if (least > halfway / 10) break;
      halfway = least;
    }
    const spent = residual <= faded * first;
    driven.refining = tolerances.ownUnits && !spent && step % Math.ceil(step / OFFERS_PER_DOUBLING) !== 0;
    yield step;
    if (spent) break;
  }
  driven.refining = false;
}
