import { addScaled } from "../../linalg/vector.js";
import type { MethodContext } from "../method.js";

/** The prediction that He-Zhou, Han-Lo and the nonlinear Pu share, and the vectors that their corrections need. */
export class Predictor {
  /** x − x̄ */
  readonly e: Float64Array;
  /** A(x − x̄) */
  readonly Ae: Float64Array;
  /** Ax̄ − b */
  readonly rBar: Float64Array;
  private readonly context: Pick<MethodContext, "n" | "m" | "A" | "x" | "Fx" | "Fy" | "project" | "vector">;

  constructor(context: Predictor["context"]) {
    this.context = context;
    this.e = context.vector(context.n);
    this.Ae = context.vector(context.m);
    this.rBar = context.vector(context.m);
  }

  /** x̄ = P_K[x − t(Hx + c − Aᵀy + Aᵀ(Ax − b))] */
  predict(t: number): void {
    const { e, Ae, rBar } = this;
    const { A, x, Fx, Fy, project } = this.context;
    A.applyTranspose(Fy, e);
    addScaled(e, Fx, 1, e);
    addScaled(e, x, -t, e);
    project(e);
    addScaled(e, x, -1, e);
    A.apply(e, Ae);
    addScaled(rBar, Fy, -1, Ae);
  }
}
