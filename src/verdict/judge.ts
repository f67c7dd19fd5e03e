import { asInequality, type Inequality } from "../problem/inequality.js";
import { type Evaluation, evaluate, type Tolerances } from "../problem/residual.js";
import { type Centred, centre, evaluateCentred } from "../scaling/centring.js";
import { type BackwardError, backwardError } from "./backward-error.js";
import { fadedEntry } from "./fading.js";
import { entryBeyondConstants } from "./gap.js";
import { Terms } from "./terms.js";

/** ε, the relative error in the data that `solved` allows unless a caller gives another. */
export const defaultEpsilon: number = 1e-9;

/** Those of a method whose test is the verdict, unless the caller gives a tolerance. */
export const verdictTolerances: Tolerances = { tolerance: 1e-8, relativeTolerance: defaultEpsilon, ownUnits: true };

/** Hidden terms are probed again only while that could change the outcome. */
const MAX_PROBES = 3;
const MOST_GAINED_BY_PROBING = 1e6;

const NEAR_ORIGIN = 2 ** -100;

/** The verdict on one point. */
export interface Finding extends BackwardError {
  /** Why it is no solution: it fails the first line of the rule or the second, or F has underflowed. */
  readonly fault?: "entry" | "gap" | "faded";
}

/** The rule behind `solved`, which docs/solving.md states. Its findings depend on the problem and the point alone. */
export class Judge {
  private readonly given: Inequality;
  readonly epsilon: number;
  private readonly countProduct: () => void;
  private centring: { readonly centred: Centred | undefined } | undefined;

  constructor(problem: Inequality, epsilon: number, countProduct: () => void) {
    this.given = problem;
    this.epsilon = epsilon;
    this.countProduct = countProduct;
  }

  /** `forgiven` picks the violations to be weighed by the second line, in place of the first line's test. */
  examine(given: Evaluation, forgiven?: (found: BackwardError) => Float64Array | undefined): Finding {
    const { epsilon } = this;
    const [problem, point] = this.centred(given);
    const [found, sizes] = this.measure(problem, point);
    const violations = forgiven ? forgiven(found) : found.error <= epsilon && found.violations;
    if (!violations) return { ...found, fault: "entry" };
    const c = sizes.constant();
    const worst = entryBeyondConstants(problem, point, c, { ...found, violations }, epsilon);
    if (worst !== undefined && (problem.affine || !this.isHomogeneous(problem, point, c, found))) {
      return { ...found, fault: "gap", worst, outside: undefined };
    }
    const faded = problem.affine ? undefined : fadedEntry(problem, point.x, sizes, found.terms, c);
    return faded === undefined ? found : { ...found, fault: "faded", worst: faded, outside: undefined };
  }

  private measure(problem: Inequality, point: Evaluation): [BackwardError, Terms] {
    const { epsilon } = this;
    const sizes = new Terms(problem, point, this.countProduct);
    for (let probes = 1; ; probes++) {
      if (sizes.hidden) sizes.probe();
      const found = backwardError(problem, point, sizes, epsilon);
      const inDoubt = sizes.hidden && found.error > epsilon && found.error < MOST_GAINED_BY_PROBING * epsilon;
      if (!inDoubt || probes === MAX_PROBES) return [found, sizes];
    }
  }

  /** Differences cannot tell a nonlinear map with no constants from one that has outrun them, but a look near the origin can. */
  private isHomogeneous(problem: Inequality, { x, y }: Evaluation, c: Float64Array, { terms }: BackwardError): boolean {
    if (c.some((value, j) => Math.abs(value) > this.epsilon * terms[j])) return false;
    const [nearX, nearY] = [x, y].map((part) => part.map((value) => value * NEAR_ORIGIN));
    this.countProduct();
    return this.measure(problem, evaluate(problem, nearX, nearY))[0].error <= this.epsilon;
  }

  private centred(point: Evaluation): [Inequality, Evaluation] {
    const { given } = this;
    this.centring ??= { centred: given.affine && centre(given.affine, this.countProduct) };
    const { centred } = this.centring;
    if (!centred) return [given, point];
    this.countProduct();
    return [asInequality(centred.problem), evaluateCentred(centred, point.x, point.y)];
  }
}
