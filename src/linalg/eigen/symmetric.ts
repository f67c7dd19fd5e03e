import { spend } from "../checkpoint.js";
import { even, type Workspace } from "../simd/workspace.js";

/** Beside a largest entry of about 1, an entry this small is dropped. That keeps squares far from underflow. */
const NEGLIGIBLE = Number.EPSILON ** 2;

/** Where a matrix of order k lies in a workspace. Its rows begin at 0, and vectors follow them, all `stride` apart. */
export interface Layout {
  readonly k: number;
  readonly stride: number;
  readonly diagonal: number;
  /** Entry i lies between rows i − 1 and i. */
  readonly subdiagonal: number;
  /** Room to work in. */
  readonly u: number;
  readonly p: number;
  readonly weights: number;
  readonly end: number;
}

export function layoutOf(k: number): Layout {
  const stride = even(k);
  const [diagonal, subdiagonal, u, p, weights, end] = [0, 1, 2, 3, 4, 5].map((row) => (k + row) * stride);
  return { k, stride, diagonal, subdiagonal, u, p, weights, end };
}

/** Copies the first i entries of row i to u, and sets p to the product of the block above them with u. */
function multiplyByRow(space: Workspace, { stride, u, p, weights }: Layout, i: number): void {
  spend(3 * i * i);
  space.data.fill(0, u, weights).copyWithin(u, i * stride, i * stride + i);
  space.dotColumns(p, 0, stride, even(i), i, u);
}

/**
 * Householder's reduction, from the last row up. Row i is left with the u of its reflection I − uuᵀ/h before the
 * diagonal, and h on it, or 0 if it needs none.
 */
function tridiagonalise(space: Workspace, layout: Layout): void {
  const { data } = space;
  const { k, stride, diagonal, subdiagonal, u, p, weights } = layout;
  for (let i = k - 1; i >= 0; i--) {
    const row = i * stride;
    const last = i > 0 ? data[row + i - 1] : 0;
    let others = 0;
    for (let j = 0; j < i - 1; j++) others += data[row + j] * data[row + j];
    data[diagonal + i] = data[row + i];
    data[subdiagonal + i] = last;
    data[row + i] = 0;
    if (others <= NEGLIGIBLE * NEGLIGIBLE) continue;
    const length = (last < 0 ? -1 : 1) * Math.sqrt(others + last * last);
    const h = length * (length + last);
    data[subdiagonal + i] = -length;
    data[row + i - 1] += length;
    data[row + i] = h;
    // With p = Au less (uᵀAu/2h)u, the reflected matrix is A − (upᵀ + puᵀ)/h.
    multiplyByRow(space, layout, i);
    space.dotColumns(weights, p, stride, even(i), 1, u);
    space.addColumns(p, u, stride, even(i), 1, weights, -1 / (2 * h));
    for (let j = 0; j < i; j++) {
      data[weights] = data[p + j];
      data[weights + 1] = data[u + j];
      space.addColumns(j * stride, u, stride, even(i), 2, weights, -1 / h);
    }
  }
}

/** Replaces the reflections by their product, which grows from the top left corner. */
function multiplyReflections(space: Workspace, layout: Layout): void {
  const { data } = space;
  const { k, stride, u, p } = layout;
  for (let i = 0, row = 0; i < k; i++, row += stride) {
    const h = data[row + i];
    multiplyByRow(space, layout, i);
    if (h > 0) for (let j = 0; j < i; j++) space.addColumns(j * stride, u, stride, even(i), 1, p + j, -1 / h);
    data.fill(0, row, row + stride)[row + i] = 1;
  }
}

/** An implicit QR step with Wilkinson's shift on rows `first` to `last`, which chases a bulge down the diagonal. */
function qrStep(space: Workspace, { stride, diagonal: d, subdiagonal: e }: Layout, first: number, last: number): void {
  const { data } = space;
  spend(4 * (last - first) * stride);
  const ratio = (data[d + last - 1] - data[d + last]) / (2 * data[e + last]);
  const shift = data[d + last] - data[e + last] / (ratio + (ratio < 0 ? -1 : 1) * Math.sqrt(ratio * ratio + 1));
  let x = data[d + first] - shift;
  let bulge = data[e + first + 1];
  for (let i = first; i < last; i++) {
    const squares = x * x + bulge * bulge;
    const length = squares > 1e-280 ? Math.sqrt(squares) : Math.hypot(x, bulge);
    if (length === 0) return;
    const c = x / length;
    const s = bulge / length;
    if (i > first) data[e + i] = length;
    const turned = s * (data[d + i + 1] - data[d + i]) + 2 * c * data[e + i + 1];
    data[d + i] += s * turned;
    data[d + i + 1] -= s * turned;
    x = c * turned - data[e + i + 1];
    data[e + i + 1] = x;
    if (i + 1 < last) {
      bulge = s * data[e + i + 2];
      data[e + i + 2] *= c;
    }
    space.rotate(i * stride, (i + 1) * stride, stride, c, s);
  }
}

/**
 * The symmetric QR algorithm, on a finite symmetric matrix whose largest entry is about 1. The rows become
 * orthonormal eigenvectors, and `diagonal` their eigenvalues, in no order.
 */
export function diagonalise(space: Workspace, layout: Layout): void {
  const { data } = space;
  const { k, diagonal: d, subdiagonal: e } = layout;
  tridiagonalise(space, layout);
  multiplyReflections(space, layout);
  for (let last = k - 1; last > 0; ) {
    let first = last;
    for (; first > 0; first--) {
      const beside = Math.abs(data[d + first - 1]) + Math.abs(data[d + first]);
      if (!(Math.abs(data[e + first]) > (Number.EPSILON / 2) * beside + NEGLIGIBLE)) break;
    }
    data[e + first] = 0;
    if (first === last) last--;
    else qrStep(space, layout, first, last);
  }
}

/**
 * A lower bound on the least eigenvalue of such a matrix, within a thousandth of it or within rounding. It bisects on
 * whether the shifted tridiagonal matrix has positive pivots.
 */
export function boundLeastEigenvalue(space: Workspace, layout: Layout): number {
  const { data } = space;
  const { k, diagonal: d, subdiagonal: e } = layout;
  tridiagonalise(space, layout);
  let [low, high] = [Infinity, Infinity];
  for (let i = 0; i < k; i++) {
    low = Math.min(low, data[d + i] - Math.abs(data[e + i]) - (i + 1 < k ? Math.abs(data[e + i + 1]) : 0));
    high = Math.min(high, data[d + i]);
  }
  while (high - low > 1e-3 * Math.abs(low) + Number.EPSILON) {
    const middle = (low + high) / 2;
    let pivot = 1;
    for (let i = 0; i < k && pivot > 0; i++) pivot = data[d + i] - middle - (data[e + i] * data[e + i]) / pivot;
    if (pivot > 0) low = middle;
    else high = middle;
  }
  return low;
}
