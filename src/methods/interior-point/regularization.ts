import { clamp } from "../../linalg/vector.js";
import type { Errors } from "../kkt/linear-system.js";

const [LEAST, FIRST, MOST] = [1e-14, 1e-10, 1e-5];
/** Errors below this fraction of what a step may leave call for no change. */
const HARMLESS = 0.1;

/**
 * The regularisation of the diagonal, so that the matrix factors without pivoting. Too much changes the step,
 * and too little lets rounding do so. Each solve shows both errors, and this keeps them level.
 */
export class Regularization {
  amount: number = FIRST;
  /** Multiplies the amount for x and divides it for the rows. Rounding depends only on the product of the two. */
  balance = 1;

  learn({ ofX, ofRows, ofRounding }: Errors): void {
    const ofRegularization = Math.hypot(ofX, ofRows);
    if (!(Math.max(ofRegularization, ofRounding) > HARMLESS)) return;
    this.amount = clamp(this.amount * clamp(Math.sqrt(ofRounding / ofRegularization) || 1, 0.1, 30), LEAST, MOST);
    this.balance = clamp(this.balance * clamp(Math.sqrt(ofRows / ofX) || 1, 0.2, 5), 1e-8, 1e8);
  }

  /** After factors that were of no use. Returns false if no more is to be had. */
  raise(): boolean {
    if (this.amount >= MOST) return false;
    this.amount *= 10;
    return true;
  }
}
