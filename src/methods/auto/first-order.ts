// The stages that need only values of F and projections.

import { maxAbs } from "../../linalg/vector.js";
import type { Certificate } from "../../problem/certificate.js";
import { checkCertificate, isFeasible } from "../../problem/check-certificate.js";
import { isStored } from "../../problem/problem.js";
import { project } from "../../sets/projection.js";
import { acceleratedDefaults, startAcceleratedPu } from "../accelerated/accelerated-pu.js";
import { startProximal } from "../accelerated/proximal.js";
import { untilStalled } from "../accelerated/until-stalled.js";
import type { MethodContext, Stepper } from "../method.js";
import type { Stage, Steps, Work } from "./plan.js";

/** The drift is looked at after this many steps, and then each time that they have doubled. */
const FIRST_LOOK = 64;
/** An entry of a drift below this fraction of the largest is taken for zero. */
const TRACE = 1e-9;

function withoutTraces(v: Float64Array): Float64Array {
  const largest = maxAbs(v);
  return v.map((value) => (Math.abs(value) > TRACE * largest ? value / largest : 0));
}

/** Where there is no solution the iterates drift, and the direction of the drift may prove it. */
function proofBy(
  { problem, n, Fy }: MethodContext,
  drift: Float64Array,
  point?: Float64Array,
): Certificate | undefined {
  const candidates: Certificate[] = [drift.subarray(n), Fy.map((excess) => -excess)].map((y) => ({
    kind: "infeasible",
    y: withoutTraces(y),
  }));
  const ray = withoutTraces(drift);
  if (point) candidates.push({ kind: "unbounded", point, direction: ray.slice(0, problem.n), y: ray.slice(n) });
  return candidates.find((certificate) => checkCertificate(problem, certificate));
}

const startPu = (context: MethodContext): Stepper => startAcceleratedPu(context, acceleratedDefaults);

/** The accelerated Pu method for at most `maxSteps`, watched for a stall and for signs that there is no solution. */
function* watched({ context, stepper }: Work, maxSteps: number): Steps {
  const { problem, u } = context;
  let before: Float64Array | undefined;
  let feasible: Float64Array | undefined;
  for (const step of untilStalled(context, startPu(context), stepper)) {
    if (step === maxSteps) stepper.refining = false;
    yield;
    if (step === maxSteps) break;
    if (step < FIRST_LOOK || (step & (step - 1)) !== 0) continue;
    const x = u.slice(0, problem.n);
    if (problem.m === 0) feasible ??= project(problem.K, x);
    else if (before && !feasible && isFeasible(problem, x)) feasible = x;
    const certificate =
      before &&
      proofBy(
        context,
        before.map((old, k) => u[k] - old),
        feasible,
      );
    if (certificate) return { reason: "There is no solution.", certificate };
    before = u.slice();
  }
}

export const acceleratedPu: Stage = {
  name: "Pu",
  method: "accelerated-pu",
  run: (work: Work): Steps => watched(work, Infinity),
};

/** Steps to try before a factorisation that is costly. */
const TRIAL_STEPS = 500;

export const trial: Stage = {
  ...acceleratedPu,
  name: "trial",
  // A matrix-free problem gets as many more as writing it out would take products.
  run: (work: Work): Steps =>
    watched(work, TRIAL_STEPS + (isStored(work.context.problem) ? 0 : work.context.problem.n)),
};

export interface WorkFromStart extends Work {
  /** The first iterate. */
  readonly start: Float64Array;
}

/** A method that begins again at the start, since the stages before it may have ended anywhere. */
const fresh = (name: string, method: string, begin: (context: MethodContext) => Stepper): Stage<WorkFromStart> => ({
  name,
  method,
  *run({ context, stepper, start }: WorkFromStart): Steps {
    context.u.set(start);
    for (const _ of untilStalled(context, begin(context), stepper)) yield;
  },
});

export const freshPu: Stage<WorkFromStart> = fresh("Pu afresh", "accelerated-pu", startPu);
export const freshTseng: Stage<WorkFromStart> = fresh("Tseng", "tseng", startProximal);
