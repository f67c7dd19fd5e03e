/** A proof that a problem has no solution, or is not monotone. `checkCertificate` verifies one. */
export type Certificate =
  /** S is empty: yᵀAx is smaller for every x in K than the row bounds allow. */
  | { readonly kind: "infeasible"; readonly y: Float64Array }
  /**
   * `point` is in S, S holds every ray along `direction`, and directionᵀ(Hx + c) < 0 for every x in S, as the
   * multipliers y show. So no x in S is a solution.
   */
  | {
      readonly kind: "unbounded";
      readonly point: Float64Array;
      readonly direction: Float64Array;
      readonly y: Float64Array;
    }
  /** witnessᵀ H witness < 0. */
  | { readonly kind: "not-monotone"; readonly witness: Float64Array };
