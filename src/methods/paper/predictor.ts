import { addScaled } from "../../linalg/vector.js";
import type { MethodContext } from "../method.js";

/** The prediction that He-Zhou, Han-Lo and the nonlinear Pu share. It writes e = x − x̄, Ae and r̄ = Ax̄ − b. */
export interface Predictor extends Record<"e" | "Ae" | "rBar", Float64Array> {
  /** x̄ = P_K[x − t(Hx + c − Aᵀy + Aᵀ(Ax − b))] */
  predict(t: number): void;
}

export function predictorOf({ n, m, A, x, Fx, Fy, project, vector }: MethodContext): Predictor {
  const [e, Ae, rBar] = [vector(n), vector(m), vector(m)];
  const predict = (t: number): void => {
    A.applyTranspose(Fy, e);
    addScaled(e, Fx, 1, e);
    addScaled(e, x, -t, e);
    project(e);
    addScaled(e, x, -1, e);
    A.apply(e, Ae);
    addScaled(rBar, Fy, -1, Ae);
  };
  return { e, Ae, rBar, predict };
}
