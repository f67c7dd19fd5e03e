import { InputError } from "../input.js";
import { isExplicit } from "../linalg/matrix/matrix.js";
import type { Operator, TransposableOperator } from "../linalg/matrix/operator.js";
import { scratchVector, vectorArena } from "../linalg/simd/vector-arena.js";
import { estimateNorm } from "../linalg/spectral-norm.js";
import { addScaled, clamp, combine, distance, dot, maxAbs, norm, scale } from "../linalg/vector.js";
import { type Internals, type MethodContext, type ProximalContext, traitsOf } from "../methods/method.js";
import { proxOfTerm } from "../problem/convex-term.js";
import { equalityForm } from "../problem/equality-form.js";
import { undefinedAtStart } from "../problem/nonlinear-input.js";
import { type AnyProblem, isNonlinear, type NonlinearProblem, type Problem } from "../problem/problem.js";
import type { Evaluation } from "../problem/residual.js";
import type { Euclidean } from "../problem/weights.js";
import { projectionOnto } from "../sets/projection.js";
import { ChargedValues } from "./as-written.js";
import { FreshValues } from "./fresh-values.js";
import { counted, guarded, withhold } from "./nonlinear-map.js";
import type { Settings } from "./options.js";

/** What belongs to a solve as a whole. */
export interface Run extends Pick<MethodContext, "checkpoint" | "solveLinear">, Pick<Internals, "follow" | "depth"> {
  readonly counter: { products: number; projections: number; proxes: number };
  readonly warnings: string[];
}

/** The iterate of one solve: as the method sees it, with slacks, and as the user does, without. */
export interface Iterate {
  readonly context: ProximalContext & { readonly internals: Internals };
  /** Live views without the slacks, valid after `evaluate`. */
  readonly point: Evaluation;
  /** Brings the start point into K, unless the run is as written, and sets the slacks to match. */
  settle(): void;
  /** Refuses a start at which a nonlinear F is undefined. */
  checkStart(): void;
  /** Computes F(u). Where a nonlinear F is undefined, it first moves u back towards the last iterate. */
  evaluate(): void;
  /** Present for a run as written, which does without `evaluate`. */
  readonly charged: ChargedValues | undefined;
}

/** Halvings after which a point at which F is undefined has come back to the iterate, to rounding. */
const MAX_HALVINGS = 60;

type Parts = readonly [x: Float64Array, y: Float64Array];

/** H, calling `before` ahead of each product. */
function watched(H: Operator, before: () => void): Operator {
  const watch =
    (product: Operator["apply"]) =>
    (v: Float64Array, out: Float64Array): void => {
      before();
      product.call(H, v, out);
    };
  return {
    rows: H.rows,
    columns: H.columns,
    apply: watch(H.apply),
    applyTranspose: H.applyTranspose && watch(H.applyTranspose),
  };
}

function missingTranspose(): never {
  throw new InputError("This method needs products with Hᵀ. Give the operator applyTranspose(x, out).");
}

export function createIterate(
  given: AnyProblem,
  { problem, coordinates }: Euclidean,
  settings: Settings,
  { checkpoint, solveLinear, follow, depth, counter, warnings }: Run,
): Iterate {
  const { asWritten } = settings;
  const form = equalityForm(problem);
  const { n, A, b, slackRows, padded } = form;
  const { m } = problem;
  // An arena costs as much as a small solve, and repays that only over many steps.
  const fewSteps = traitsOf.get(settings.method.definition)?.takesFewSteps?.(problem);
  const vector = fewSteps ? scratchVector : vectorArena(n + m);
  const warn = (message: string): void => {
    if (!warnings.includes(message)) warnings.push(message);
  };
  const beforeProduct = (): void => {
    checkpoint();
    counter.products++;
  };
  const refuse = (what: string): never => {
    throw new InputError(
      `${settings.method.name} needs ${what}, which a nonlinear problem does not have. Use a method that needs only F, such as pu or the default.`,
    );
  };

  const c = vector(n);
  let H: TransposableOperator | undefined;
  let nonlinear: MethodContext["nonlinear"];
  let f: Operator["apply"];
  let own: Problem;
  if (isNonlinear(problem)) {
    nonlinear = asWritten ? counted(problem, beforeProduct) : guarded(problem, beforeProduct, warn);
    f = padded(nonlinear.F);
    own = withhold({ ...nonlinear }, ["H", "c"], refuse) as unknown as Problem;
  } else {
    c.set(problem.c);
    const watchedH = watched(problem.H, beforeProduct);
    const apply = padded(watchedH.apply);
    H = { rows: n, columns: n, apply, applyTranspose: padded(watchedH.applyTranspose ?? missingTranspose) };
    f = (v: Float64Array, out: Float64Array): void => {
      apply(v, out);
      addScaled(out, out, 1, c);
    };
    // A matrix-free H is watched here too, so that writing it out or testing it is counted and can be interrupted.
    own = isExplicit(problem.H) ? problem : { ...problem, H: watchedH };
  }

  // Views are made once for each vector, so that a step allocates nothing.
  let views: WeakMap<Float64Array, Parts> | undefined;
  const partsOf = (v: Float64Array): Parts => {
    views ??= new WeakMap();
    let parts = views.get(v);
    if (parts === undefined) {
      if (v.length !== n + m) throw new InputError(`F and M take vectors of length n + m = ${n + m}, not ${v.length}.`);
      parts = [v.subarray(0, n), v.subarray(n)];
      views.set(v, parts);
    }
    return parts;
  };
  const ATy = vector(m > 0 ? n : 0);
  const applyF = (v: Parts, out: Parts): void => {
    const top = out[0];
    f(v[0], top);
    if (m === 0) return;
    A.applyTranspose(v[1], ATy);
    addScaled(top, top, -1, ATy);
    A.apply(v[0], out[1]);
    addScaled(out[1], out[1], -1, b);
  };
  const linear = (v: Parts, out: Parts, transposed: boolean): void => {
    if (transposed) context.H.applyTranspose(v[0], out[0]);
    else context.H.apply(v[0], out[0]);
    if (m === 0) return;
    A.applyTranspose(v[1], ATy);
    addScaled(out[0], out[0], transposed ? 1 : -1, ATy);
    A.apply(v[0], out[1]);
    if (transposed) scale(out[1], -1);
  };
  const M: TransposableOperator = {
    rows: n + m,
    columns: n + m,
    apply: (v: Float64Array, out: Float64Array): void => linear(partsOf(v), partsOf(out), false),
    applyTranspose: (v: Float64Array, out: Float64Array): void => linear(partsOf(v), partsOf(out), true),
  };

  const [u, Fu] = [vector(n + m), vector(n + m)];
  const ofU: Parts = [u.subarray(0, n), u.subarray(n)];
  const values: Parts = [Fu.subarray(0, n), Fu.subarray(n)];
  const [[x, y], [Fx, Fy]] = [ofU, values];
  const project = projectionOnto(form.K, n);
  const countedProject = (v: Float64Array): void => {
    counter.projections++;
    project(v);
  };
  const proxOfG = problem.g && proxOfTerm(problem.g, problem.n);
  const fresh = new FreshValues();
  const tryF = (v: Float64Array, out: Float64Array): void => {
    applyF(partsOf(v), partsOf(out));
    if (out === Fu) fresh.note(v, Fu);
  };
  /** The last iterate, at which F was defined. Only a nonlinear problem keeps it. */
  let safe: Float64Array | undefined;
  const shortenedF = (v: Float64Array, out: Float64Array): void => {
    tryF(v, out);
    for (let k = 0; safe && k < MAX_HALVINGS && !Number.isFinite(maxAbs(out)) && Number.isFinite(maxAbs(v)); k++) {
      combine(v, 0.5, v, 0.5, safe);
      tryF(v, out);
    }
  };
  let lipschitz: number | undefined;
  const context: Iterate["context"] = {
    n,
    m,
    H: H as TransposableOperator,
    c,
    A,
    b,
    u,
    x,
    y,
    Fu,
    Fx,
    Fy,
    M,
    project: settings.gauges ? countedProject : project,
    prox(v: Float64Array, t: number): void {
      counter.proxes++;
      proxOfG?.(v, t);
      countedProject(v);
    },
    asWritten,
    problem: own,
    nonlinear,
    tolerances: {
      tolerance: settings.tolerance,
      relativeTolerance: settings.relativeTolerance,
      ownUnits: settings.ownUnits,
    },
    checkpoint,
    solveLinear,
    dot,
    norm,
    distance,
    addScaled,
    F: nonlinear ? shortenedF : tryF,
    tryF,
    lipschitz(): number {
      if (nonlinear) refuse("a Lipschitz constant");
      lipschitz ??= estimateNorm(M).upperBound;
      return lipschitz;
    },
    vector: (length: number = n + m): Float64Array => vector(length),
    countProducts(count: number): void {
      counter.products += count;
    },
    warn,
    internals: {
      depth,
      refresherFor: fresh.refresherFor,
      given,
      coordinates,
      follow,
      fillsFu(): void {
        if (charged) charged.waived = true;
      },
    },
  };
  const charged = asWritten ? new ChargedValues(context) : undefined;
  if (nonlinear) withhold(context, ["H", "c", "M"], refuse);

  const Ax = scratchVector(m);
  const point: Evaluation = { x: n === problem.n ? x : u.subarray(0, problem.n), y, Fx, Ax };
  return {
    context,
    point,
    charged,
    settle(): void {
      if (!asWritten) project(x);
      if (slackRows.length > 0) problem.A.apply(point.x, Ax);
      for (let k = 0; k < slackRows.length; k++) {
        const i = slackRows[k];
        x[problem.n + k] = clamp(Ax[i], problem.rowLower[i], problem.rowUpper[i]);
      }
    },
    checkStart(): void {
      if (!nonlinear) return;
      nonlinear.F(x, Fx);
      if (!Number.isFinite(maxAbs(Fx))) throw undefinedAtStart(problem as NonlinearProblem, x, Fx);
      if (!asWritten) safe = u.slice();
    },
    evaluate(): void {
      if (safe) {
        // An iterate that has not moved costs no product, and must still meet the limits.
        checkpoint();
        shortenedF(u, Fu);
        safe.set(u);
      } else applyF(ofU, values);
      fresh.note(u, Fu);
      addScaled(Ax, Fy, 1, b);
      for (let k = 0; k < slackRows.length; k++) Ax[slackRows[k]] += x[problem.n + k];
    },
  };
}
