import { maxAbs } from "../linalg/vector.js";
import { type Stepper, startMethod, takeStep } from "../methods/method.js";
import type { NonlinearProblem } from "../problem/problem.js";
import type { Evaluation } from "../problem/residual.js";
import { createIterate, type Regime } from "./context.js";
import { evaluateAfresh, type Scene } from "./scene.js";

const slackWarning =
  "Inequality rows became slack variables and multipliers, so P is not the projection on them. " +
  "For that projection, give K: polyhedron({ A, rowLower, rowUpper }) and no rows.";

function unguarded(problem: NonlinearProblem, before: () => void): NonlinearProblem["F"] {
  return (x: Float64Array, out: Float64Array): void => {
    before();
    problem.F(x, out);
  };
}

/**
 * The terms of `asWritten`. F is taken wherever it is asked for, every time, and the account is open only within the
 * method. One that takes Fu, Fx or Fy from its context has them computed before each step, as its own work.
 */
export function asWrittenRegime(scene: Scene): Regime {
  const { account, checkpoint, warn } = scene.host;
  const { method } = scene.settings;
  account.close();
  const iterate = createIterate(scene, unguarded);
  const { context, point } = iterate;
  const { u, Fu, tryF } = context;
  let [taken, waived] = [false, false];
  /** The iterate at the start of the step, for a method that first asks in the middle of one. */
  let from: Float64Array | undefined;
  for (const name of ["Fu", "Fx", "Fy"] as const) {
    const view = context[name];
    const get = (): Float64Array => {
      if (!taken && !waived && from) tryF(from, Fu);
      taken = true;
      return view;
    };
    Object.defineProperty(context, name, { get });
  }
  context.internals.fillsFu = (): void => {
    waived = true;
  };
  return {
    iterate,
    settle(): void {
      iterate.setSlacks();
      // F need not be defined at a start that the method will first project.
      if (!Number.isFinite(maxAbs(evaluateAfresh(scene, point).Fx))) iterate.checkStart();
    },
    start(): Stepper {
      if (context.n > scene.problem.n) warn(slackWarning);
      return account.charging(true, () => startMethod(method, context, true));
    },
    step(stepper: Stepper): void {
      checkpoint();
      account.beginStep();
      account.charging(true, () => {
        if (!taken) {
          from ??= new Float64Array(u.length);
          from.set(u);
        } else if (!waived) tryF(u, Fu);
        takeStep(stepper, method.name);
      });
      account.endStep();
    },
    evaluate: (): Evaluation => evaluateAfresh(scene, point),
    canGoOn: ({ x, y }: Evaluation): boolean => Number.isFinite(maxAbs(x) + maxAbs(y)),
  };
}
