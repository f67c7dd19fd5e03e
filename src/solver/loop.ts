import { endingRule } from "./ending.js";
import { findNonconvexity } from "./objective.js";
import type { Ending, Run } from "./run.js";

/** The one loop that every method runs under. It yields before each step, so that another solve can follow it. */
export function* loop(run: Run): Generator<void, Ending> {
  const { regime, observers } = run;
  regime.settle();
  observers.begin();
  run.refusal &&= findNonconvexity(regime.context);
  if (run.refusal) return { status: "stalled" };

  const stepper = run.startMethod();
  const endingAt = endingRule(run, stepper);
  for (;;) {
    const point = regime.evaluate();
    const isBest = run.measure(point);
    if (!observers.see(point, run.residual, stepper)) return { status: "cancelled" };
    const ending = endingAt(point, isBest);
    if (ending) return ending;
    yield;
    regime.step(stepper);
  }
}

export function runToEnd(run: Run): Ending {
  for (const steps = loop(run); ; ) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}
