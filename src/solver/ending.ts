import type { Stepper } from "../methods/method.js";
import type { Evaluation } from "../problem/residual.js";
import type { Ending, Run } from "./run.js";
import { evaluateAfresh } from "./scene.js";
import { stoppingMeasure } from "./stopping.js";

/** A residual this many times the first one, or than 1, is divergence. */
const RUNAWAY = 1e20;

/** Tests an iterate, given whether it is near enough to be judged, and whether it has diverged. */
type Goal = (near: boolean, diverged: boolean) => Ending | undefined;

/** The iterate, or a point that differs from it negligibly, if that is a solution. The `last` is searched harder. */
export function findAnswer(run: Run, point: Evaluation, last: boolean): Evaluation | undefined {
  return run.acceptance.solution(point, run.meter.measure(point), last);
}

/** What the run aims at: the user's own rule, another reading of the paper's, or a solution. */
function goalOf(run: Run, stepper: Stepper): Goal {
  const { gauges, stopping, tolerance } = run.scene.settings;
  const { context, point } = run.regime;
  if (gauges?.stops)
    return (_, diverged) => (run.observers.measuring?.met && !diverged ? { status: "stopped" } : undefined);
  if (stopping !== "natural") {
    const measure = stoppingMeasure(stopping, context.u, run.meter.e, stepper);
    const reason = `The stopping rule "${stopping}" was met, but the point is not a solution. Use "natural".`;
    return () => (measure() <= tolerance ? { status: "stalled", reason, stoppedEarly: true } : undefined);
  }
  return (near) => {
    const answer = near && !stepper.refining && findAnswer(run, evaluateAfresh(run.scene, point), false);
    return answer ? { status: "solved", answer } : undefined;
  };
}

function hasRunAway({ residual, firstResidual, regime }: Run, point: Evaluation): boolean {
  if (Number.isNaN(residual)) return !regime.canGoOn?.(point);
  return residual >= RUNAWAY * Math.max(1, firstResidual || 0);
}

/** The rule that ends a run, to be asked once at each iterate after its residual has been taken. */
export function endingRule(run: Run, stepper: Stepper): (point: Evaluation, isBest: boolean) => Ending | undefined {
  const { settings, host } = run.scene;
  const reached = goalOf(run, stepper);
  return (point, isBest) => {
    const { iterations } = host.account;
    // A method that keeps its best point may pass through wild ones, and says itself when it has failed.
    const diverged = (!stepper.keepBest || iterations === 0) && hasRunAway(run, point);
    const ending = reached(run.acceptance.isNear(point, run.residual, isBest), diverged);
    if (ending) return ending;
    if (stepper.halt) return { status: "stalled" };
    if (diverged) return { status: "diverged" };
    return iterations >= settings.maxIterations ? { status: "iteration-limit" } : undefined;
  };
}
