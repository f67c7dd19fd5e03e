/** A problem in another form, which has the same solutions. */
export interface Restated<Form> {
  readonly problem: Form;
  /** The original's point for a point of this form. The next call may overwrite the vector that it returns. */
  restore(point: Float64Array): Float64Array;
}

export function unchanged<Form>(problem: Form): Restated<Form> {
  return { problem, restore: (point: Float64Array): Float64Array => point };
}
