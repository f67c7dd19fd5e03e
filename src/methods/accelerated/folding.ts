import { SparseMatrix } from "../../linalg/matrix/sparse.js";
import { clamp, dot, maxAbs } from "../../linalg/vector.js";
import { isBox } from "../../sets/form.js";
import type { MethodContext } from "../method.js";
import { plainView, type View } from "./view.js";

const MAX_ROOT_STEPS = 200;

/** Folding first moves x onto the row, where a nonlinear F may be undefined. */
function isDefinedOnRow(context: MethodContext): boolean {
  const u = context.u.slice();
  foldedView({ ...plainView(context), x: u.subarray(0, context.n) });
  const Fu = context.vector();
  context.tryF(u, Fu);
  return maxAbs(Fu) < Infinity;
}

/** Whether K is a box that the problem's only row cuts through. */
export function canFold(context: MethodContext): boolean {
  const { problem, n, m, A, b, project } = context;
  if (m !== 1 || !isBox(problem)) return false;
  const a = new Float64Array(n);
  A.applyTranspose(Float64Array.of(1), a);
  const cuts = [-Infinity, Infinity].every((far) => {
    const corner = a.map((entry) => (entry === 0 ? 0 : entry * far));
    project(corner);
    return (dot(a, corner) - b[0]) * far > 0;
  });
  return cuts && (!context.nonlinear || isDefinedOnRow(context));
}

/** A box with one row aᵀx = b is itself easy to project onto, so the row is folded into K and y read from the projection. */
export function foldedView(view: View): View {
  const { n, x, y, vector } = view;
  const [a, lower, upper] = [vector(n), vector(n).fill(-Infinity), vector(n).fill(Infinity)];
  view.A.applyTranspose(Float64Array.of(1), a);
  view.project(lower);
  view.project(upper);
  const [b, squares] = [view.b[0], dot(a, a)];

  let shift = 0;
  // The projection is the box's at v + shift·a, where the row's excess, rising and piecewise linear, is zero.
  const project = (v: Float64Array): void => {
    shift = 0;
    for (let step = 0, low = -Infinity, high = Infinity, reach = 1; step < MAX_ROOT_STEPS; step++) {
      let excess = -b;
      let terms = Math.abs(b);
      let slope = 0;
      for (let j = 0; j < n; j++) {
        const moved = v[j] + shift * a[j];
        const held = clamp(moved, lower[j], upper[j]);
        if (held === moved) slope += a[j] * a[j];
        excess += a[j] * held;
        terms += Math.abs(a[j] * held);
      }
      if (!(Math.abs(excess) > 1e-15 * terms)) break;
      if (excess > 0) high = shift;
      else low = shift;
      let next = shift - excess / slope;
      if (next !== shift && !(next > low && next < high)) {
        reach *= 16;
        next = high - low < Infinity ? (low + high) / 2 : shift - (reach * excess) / squares;
      }
      if (next === low || next === high) break;
      shift = next;
    }
    for (let j = 0; j < n; j++) v[j] = clamp(v[j] + shift * a[j], lower[j], upper[j]);
  };
  project(x);
  let multiplier = y[0];
  const none = vector(0);
  return {
    ...view,
    ...{ m: 0, A: SparseMatrix.zero(0, n), b: none, y: none, Fy: none, project },
    predicted(t: number): void {
      multiplier = y[0] + shift / t;
    },
    restore(): void {
      y[0] = multiplier;
      view.restore();
    },
  };
}
