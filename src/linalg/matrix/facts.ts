/** Whether vᵀHv ≥ 0 for every v. "unknown" means that a search by products alone found no v against it. */
export type Monotonicity =
  | { readonly verdict: "monotone" | "monotone-within-rounding" | "unknown" }
  | { readonly verdict: "not-monotone"; readonly witness: Float64Array };

/** What has been found out about a stored matrix. It keeps them, so that a sequence of problems with one H pays once. */
export interface Facts {
  readonly nonzeros: number;
  /** The largest magnitude; NaN if there is a NaN. */
  readonly largest: number;
  symmetric: boolean | undefined;
  /** With the limit on work under which it was found, since a lower one might have found less. */
  monotonicity: { readonly found: Monotonicity; readonly maxWork: number } | undefined;
}
