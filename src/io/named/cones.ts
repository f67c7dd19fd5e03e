// No layout has cones. Without its cones a conic program often fits one, as another problem, so it is refused.
import { keyOf } from "./layouts.js";

/** Under these names ECOS, CVXOPT, SeDuMi and SCS keep a struct or a dictionary of cones. */
export function mayHoldCones(name: string): boolean {
  return /^(K|dims|cones?)$/.test(keyOf(name));
}

/** As in dims_q: a field of that struct, saved by itself. K_e and K_s are more often stiffnesses. */
export function isFieldOfCones(name: string): boolean {
  return /^(dims|cones?)[._](q|s|e|ep)$/.test(name);
}

export function conesNotRead(name: string): string {
  return `${name} seems to describe cones, and cones are not read from named matrices. Write the problem as JSON, with a slack s = h − Gx whose set is a product of "nonnegative" and "second-order-cone" factors; see docs/formats.md.`;
}
