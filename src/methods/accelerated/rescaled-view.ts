import { sameEntries } from "../../linalg/vector.js";
import { equaliseLengths } from "../../scaling/lengths.js";
import type { MethodContext } from "../method.js";
import { plainView, storedH, type View } from "./view.js";

function multiply(out: Float64Array, weights: Float64Array, v: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = weights[k] * v[k];
}

function divide(out: Float64Array, v: Float64Array, weights: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = v[k] / weights[k];
}

/** The problem in the variables x / D and y / E. */
export function rescaledView(context: MethodContext): View {
  const { problem, n, m, vector, checkpoint } = context;
  const [D, E] = [new Float64Array(n).fill(1), new Float64Array(m).fill(1)];
  equaliseLengths(problem, storedH(context), D, E, checkpoint);
  for (let i = 0, slack = problem.n; i < m; i++) if (problem.rowLower[i] !== problem.rowUpper[i]) D[slack++] = 1 / E[i];
  const [x, y, Fx, Fy, wide, tall] = [vector(n), vector(m), vector(n), vector(m), vector(n), vector(m)];
  divide(x, context.x, D);
  divide(y, context.y, E);
  const between =
    (
      left: Float64Array,
      product: (v: Float64Array, out: Float64Array) => void,
      right: Float64Array,
      buffer: Float64Array,
    ) =>
    (v: Float64Array, out: Float64Array): void => {
      multiply(buffer, right, v);
      product(buffer, out);
      multiply(out, left, out);
    };
  const restored = vector();
  const plain = plainView(context);
  const { H, A } = plain;
  return {
    ...plain,
    ...{ x, y, Fx, Fy, b: context.b.map((value, i) => value * E[i]) },
    H: { apply: between(D, H.apply, D, wide) },
    A: {
      rows: m,
      columns: n,
      apply: between(E, A.apply.bind(A), D, wide),
      applyTranspose: between(D, A.applyTranspose.bind(A), E, tall),
    },
    project(v: Float64Array): void {
      multiply(wide, D, v);
      context.project(wide);
      divide(v, wide, D);
    },
    enter(): void {
      // A variant may have moved the iterate, or the solver, from where a nonlinear F is undefined.
      if (!sameEntries(restored, context.u)) {
        divide(x, context.x, D);
        divide(y, context.y, E);
      }
      multiply(Fx, D, context.Fx);
      multiply(Fy, E, context.Fy);
    },
    restore(): void {
      multiply(context.x, D, x);
      // Scaling back can round a point on a bound to just outside it.
      context.project(context.x);
      multiply(context.y, E, y);
      restored.set(context.u);
    },
  };
}
