// The stages that solve a problem with a polyhedron or an ℓ¹ norm in the form of linear constraints.

import { mapPoints } from "../../problem/certificate.js";
import { checkCertificate } from "../../problem/check-certificate.js";
import type { Lifted } from "../../problem/lifted.js";
import { rounding } from "../../sets/behaviour.js";
import type { InnerContext } from "../method.js";
import type { WorkFromStart } from "./first-order.js";
import type { Stage, Steps } from "./plan.js";

export interface RestatedWork extends WorkFromStart {
  readonly context: InnerContext;
  readonly form: Lifted | undefined;
}

/** Takes each iterate of the default method on the other form as a step. Returns a halt if that has no solution. */
function* follow({ context, stepper, form }: RestatedWork, epsilon?: number): Steps {
  const { problem, nonlinear, m, x, y, internals } = context;
  if (!form || !internals) return;
  const start = { x: form.enter(x.slice(0, problem.n)), y: new Float64Array(form.problem.m) };
  start.y.set(y);
  for (const steps = internals.follow(form.problem, { start, relativeTolerance: epsilon }); ; ) {
    const { done, value } = steps.next();
    x.set(form.restore(value.x));
    y.set(value.y.subarray(0, m));
    // Iterates may break the rows that stand for K, where a nonlinear F is not known.
    if (nonlinear) context.project(x);
    stepper.delegate = value.method;
    yield;
    if (!done) continue;
    if (!value.certificate) return;
    const mapped = mapPoints(value.certificate, form.restore);
    const certificate = mapped.kind === "not-monotone" ? mapped : { ...mapped, y: mapped.y.slice(0, m) };
    if (checkCertificate(nonlinear ?? problem, certificate)) return { reason: "No solution was found.", certificate };
    return {
      reason: `With the rows of K as rows of the problem, it is ${certificate.kind}. Give them so to get the proof.`,
    };
  }
}

export const restated: Stage<RestatedWork> = {
  name: "restated",
  run(work: RestatedWork): Steps {
    const { ownUnits, relativeTolerance } = work.context.tolerances;
    return follow(work, ownUnits ? relativeTolerance : undefined);
  },
};

/** Restated, a small weight is lost in c, so a solution there may need more digits to be one here. */
export const restatedToRounding: Stage<RestatedWork> = {
  name: "restated to rounding",
  run: (work: RestatedWork): Steps => follow(work, rounding),
};
