import { isExplicit } from "../../linalg/matrix/matrix.js";
import { type Certificate, mapPoints } from "../../problem/certificate.js";
import { checkCertificate } from "../../problem/check-certificate.js";
import { type Lifted, lifted } from "../../problem/lifted.js";
import { rounding } from "../../sets/behaviour.js";
import { proximalSteps } from "../accelerated/proximal.js";
import { acceleratedSteps } from "../accelerated/until-stalled.js";
import { generatorStepper } from "../generator-stepper.js";
import { type Halt, internalsOf, type MethodContext, type Stepper } from "../method.js";
import type { Phase } from "./second-order-run.js";
import { splittingPhase } from "./splitting-phase.js";

function ownCertificate(certificate: Certificate, { restore }: Lifted, m: number): Certificate {
  const mapped = mapPoints(certificate, restore);
  return mapped.kind === "not-monotone" ? mapped : { ...mapped, y: mapped.y.slice(0, m) };
}

/** Offers each iterate of the default method on the restated problem. Returns a halt if that has no solution. */
function* followRestated(
  context: MethodContext,
  stepper: Stepper,
  restated: Lifted,
  relativeTolerance: number | undefined,
): Generator<void, Halt | undefined> {
  const { problem, nonlinear, m, x, y, countProducts } = context;
  const start = { x: restated.enter(x.slice(0, problem.n)), y: new Float64Array(restated.problem.m) };
  start.y.set(y);
  const steps = internalsOf(context)?.follow(restated.problem, { start, relativeTolerance });
  // Any other map is the context's own, which counts its calls.
  const uncounted = !nonlinear && isExplicit(problem.H);
  for (let products = 0; steps; ) {
    const { done, value } = steps.next();
    x.set(restated.restore(value.x));
    y.set(value.y.subarray(0, m));
    // Iterates may break the rows that stand for K, where a nonlinear F is not known.
    if (nonlinear) context.project(x);
    stepper.delegate = value.method;
    if (uncounted) countProducts(value.products - products);
    products = value.products;
    yield;
    if (!done) continue;
    if (!value.certificate) break;
    const certificate = ownCertificate(value.certificate, restated, m);
    if (checkCertificate(nonlinear ?? problem, certificate)) return { reason: "No solution was found.", certificate };
    return {
      reason: `With the rows of K as rows of the problem, it is ${certificate.kind}. Give them so to get the proof.`,
    };
  }
  return undefined;
}

function* phases(context: MethodContext, stepper: Stepper, restated: Lifted | undefined): Phase {
  const start = context.u.slice();
  const { ownUnits, relativeTolerance } = context.tolerances;
  // Restated, a small weight is lost in c, so a solution there may need more digits to be one here.
  for (const epsilon of [ownUnits ? relativeTolerance : undefined, ...(context.problem.g ? [rounding] : [])]) {
    const halt = restated && (yield* followRestated(context, stepper, restated, epsilon));
    if (halt) return halt;
  }
  context.u.set(start);
  stepper.delegate = context.problem.g ? "tseng" : "accelerated-pu";
  for (const _ of (context.problem.g ? proximalSteps : acceleratedSteps)(context, stepper)) yield;
  yield* splittingPhase(context, stepper);
  return {
    reason:
      "The residual has stopped falling. Check that a solution exists and that F is monotone, or loosen the tolerance.",
  };
}

/**
 * The default method on a problem with a convex term or a polyhedron: on its restatement if it has one, and then a
 * first-order method with the prox or the projection. Undefined for any other problem.
 */
export function restatedStepper(context: MethodContext): Stepper | undefined {
  const restated = lifted(context.nonlinear ?? context.problem);
  if (!restated && !context.problem.g) return undefined;
  return generatorStepper((stepper) => phases(context, stepper, restated));
}
