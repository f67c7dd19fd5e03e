/** Entries of one triangular factor: 1.6 GB. */
export const maxFactorEntries: number = 200_000_000;

/** Multiplications and additions in a sparse factorisation that take about half a second, beyond which another way is worth trying first. */
export const costlyWork: number = 4e9;

/** Of a semidefinite cone in the interior-point method. An eigendecomposition cannot be interrupted. */
export const maxConeOrder: number = 500;

/** The semidefinite cones that H touches may together have as many entries as one of this order. They fill the factors. */
export const maxCoupledOrder: number = 60;

/** The factors would be past these limits, or a sparse factorisation past the work allowed. */
export class FactorTooLarge extends Error {
  override readonly message: string =
    `The factors would be past the limit of ${maxFactorEntries} entries, or a semidefinite cone past the order of ` +
    `${maxConeOrder}, which is ${maxCoupledOrder} where H is not zero. Use a first-order method.`;
}
