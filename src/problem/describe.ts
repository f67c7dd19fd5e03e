import type { Monotonicity } from "../linalg/matrix/facts.js";
import { countNonzeros, findAsymmetry, isExplicit, looksSymmetric, storedValues } from "../linalg/matrix/matrix.js";
import { testMonotonicity } from "../linalg/monotonicity.js";
import { expandBound } from "../sets/box.js";
import { blocksOf } from "../sets/set.js";
import { type AnyProblem, checkAnyProblem, isNonlinear, type Problem } from "./problem.js";

/** The least and greatest magnitudes among the finite nonzero numbers. */
export interface Magnitudes {
  readonly min: number;
  readonly max: number;
}

/** What `lvi info` shows. A figure that needs entries is null for a matrix-free operator or a nonlinear map. */
export interface ProblemInfo {
  readonly name: string | null;
  /** Present for a nonlinear problem. */
  readonly nonlinear?: true;
  readonly n: number;
  readonly m: number;
  readonly equalities: number;
  readonly inequalities: number;
  /** The kinds of set that make up K. */
  readonly sets: string[];
  readonly objective: "minimize" | "maximize" | null;
  readonly nonzeros: { readonly H: number | null; readonly A: number | null };
  readonly density: { readonly H: number | null; readonly A: number | null };
  readonly symmetric: boolean;
  readonly monotonicity: Monotonicity["verdict"];
  readonly scaling: Readonly<Record<"H" | "c" | "A" | "rowBounds" | "bounds", Magnitudes | null>>;
}

function magnitudes(lists: Float64Array[]): Magnitudes | null {
  let [min, max] = [Infinity, 0];
  for (const list of lists) {
    for (const value of list) {
      if (value === 0 || !Number.isFinite(value)) continue;
      min = Math.min(min, Math.abs(value));
      max = Math.max(max, Math.abs(value));
    }
  }
  return max > 0 ? { min, max } : null;
}

/** Sizes, density, symmetry, monotonicity and scaling. The test of monotonicity may cost one factorisation. */
export function describeProblem(problem: AnyProblem): ProblemInfo {
  checkAnyProblem(problem);
  const { n, m, A, rowLower, rowUpper } = problem;
  const { H, c, objective }: Partial<Problem> = isNonlinear(problem) ? {} : problem;
  const blocks = blocksOf(problem.K, n);
  const equalities = rowLower.filter((bound, i) => bound === rowUpper[i]).length;
  const [inH, inA] = [H, A].map((M) => (M && isExplicit(M) ? countNonzeros(M) : null));
  const [ofH, ofA] = [H, A].map((M) => magnitudes(M && isExplicit(M) ? [storedValues(M)] : []));
  const bounds = blocks.flatMap(({ set }) =>
    set.kind === "box" ? [expandBound(set.lower, 1), expandBound(set.upper, 1)] : [],
  );
  return {
    name: problem.name ?? null,
    ...(!H && { nonlinear: true }),
    ...{ n, m, equalities, inequalities: m - equalities },
    sets: [...new Set(blocks.map(({ set }) => set.kind))],
    objective: objective?.sense ?? null,
    nonzeros: { H: inH, A: inA },
    density: { H: inH && inH / (n * n), A: inA && inA / (m * n) },
    symmetric: H !== undefined && (isExplicit(H) ? findAsymmetry(H, 1e-14) === undefined : looksSymmetric(H)),
    monotonicity: H ? testMonotonicity(H).verdict : "unknown",
    scaling: {
      H: ofH,
      c: magnitudes(c ? [c] : []),
      A: ofA,
      rowBounds: magnitudes([rowLower, rowUpper]),
      bounds: magnitudes(bounds),
    },
  };
}
