// The methods of the README and of docs/extending.md, as a user writes them there.
import type { Vector } from "../../linalg/plain-vector.js";
import type { MethodFactory } from "../../methods/method.js";
import type { PlainContext, PlainStep } from "../../methods/plain/plain-context.js";
import { definePlainMethod } from "../../methods/plain/plain-method.js";

export const myExtragradient: MethodFactory<{ t: number }> = definePlainMethod({
  name: "mine",
  defaults: { t: 0.1 },
  start:
    ({ F, P }: PlainContext, { t }: { t: number }): PlainStep =>
    (u: Vector): Vector =>
      P(u.minus(F(P(u.minus(F(u).times(t)))).times(t))),
});

export const myPu: MethodFactory<{ muFactor: number; tau: number }> = definePlainMethod({
  name: "my-pu",
  defaults: { muFactor: 30, tau: 1 },
  start(
    { H, c, A, b, I, P, split, join }: PlainContext,
    { muFactor, tau }: { muFactor: number; tau: number },
  ): PlainStep {
    const G = H.plus(A.T.times(A));
    const mu = muFactor * G.norm();
    const B = I.times(mu).minus(G);
    return (u: Vector): Vector => {
      const [x, y] = split(u);
      const xBar = P(
        B(x)
          .minus(c)
          .plus(A.T(y.plus(b)))
          .over(mu),
      );
      const [e, r] = [x.minus(xBar), A(xBar).minus(b)];
      const Be = B(e);
      const rho = (e.dot(Be) + r.dot(r)) / (Be.dot(Be) + r.dot(r));
      return join(P(x.minus(Be.times(tau * rho))), y.minus(r.times(tau * rho)));
    };
  },
});
