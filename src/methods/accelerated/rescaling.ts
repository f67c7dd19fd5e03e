import { isExplicit } from "../../linalg/matrix/matrix.js";
import { rigidBlocks } from "../../sets/form.js";
import { sameEntries } from "../fresh-values.js";
import type { MethodContext } from "../method.js";
import { plainView, storedH, type View } from "./view.js";

function multiply(out: Float64Array, weights: Float64Array, v: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = weights[k] * v[k];
}

function divide(out: Float64Array, v: Float64Array, weights: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = v[k] / weights[k];
}

/** Units for x and y in which the rows and columns of [H Aᵀ; A 0] have about equal length. Costs no product. */
function chooseUnits(context: MethodContext): [Float64Array, Float64Array] {
  const { problem, n, m, checkpoint } = context;
  const { A, rowLower, rowUpper } = problem;
  const H = storedH(context);
  const [D, E] = [new Float64Array(n).fill(1), new Float64Array(m).fill(1)];
  const rigid = rigidBlocks(problem);
  for (let pass = 0; pass < 8; pass++) {
    checkpoint();
    const [ofX, ofRows] = [new Float64Array(problem.n), new Float64Array(m)];
    if (H) {
      H.forEachNonzero((i, j, value) => {
        const square = (value * D[i] * D[j]) ** 2 / 2;
        ofX[i] += square;
        ofX[j] += square;
      });
    }
    if (isExplicit(A)) {
      A.forEachNonzero((i, j, value) => {
        const square = (value * E[i] * D[j]) ** 2;
        ofRows[i] += square;
        if (H) ofX[j] += square;
      });
    }
    // Only a box keeps its projection when its variables are scaled unequally.
    for (const { start, size } of rigid)
      ofX.fill(ofX.subarray(start, start + size).reduce((sum, square) => sum + square) / size, start, start + size);
    for (let j = 0; j < problem.n; j++) if (ofX[j] > 0) D[j] /= Math.sqrt(Math.sqrt(ofX[j]));
    for (let i = 0; i < m; i++) if (ofRows[i] > 0) E[i] /= Math.sqrt(Math.sqrt(ofRows[i]));
  }
  for (let i = 0, slack = problem.n; i < m; i++) if (rowLower[i] !== rowUpper[i]) D[slack++] = 1 / E[i];
  return [D, E];
}

/** The problem in the variables x / D and y / E. */
export function rescaledView(context: MethodContext): View {
  const { n, m, vector } = context;
  const [D, E] = chooseUnits(context);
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
  const pushed = vector();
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
    pull(): void {
      // A variant may have moved the iterate, or the driver, from where a nonlinear F is undefined.
      if (!sameEntries(pushed, context.u)) {
        divide(x, context.x, D);
        divide(y, context.y, E);
      }
      multiply(Fx, D, context.Fx);
      multiply(Fy, E, context.Fy);
    },
    push(): void {
      multiply(context.x, D, x);
      // Scaling back can round a point on a bound to just outside it.
      context.project(context.x);
      multiply(context.y, E, y);
      pushed.set(context.u);
    },
  };
}
