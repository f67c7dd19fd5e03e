import { describe, expect, test } from "vitest";
import {
  ball,
  createProblem,
  defineMethod,
  definePlainMethod,
  extragradient,
  halfSpace,
  hpHard,
  lcp,
  murty,
  nonlinearProblem,
  polyhedron,
  popov,
  project,
  pu,
  residual,
  solve,
  subgradientExtragradient,
  tseng,
} from "../index.js";
import { expectClose } from "../testing/support.js";

const written = definePlainMethod({
  name: "subgradient-extragradient",
  defaults: { lambda: 0.1 },
  start:
    ({ F, P, report }, { lambda }) =>
    (x) => {
      const w = x.minus(F(x).times(lambda));
      const y = P(w);
      const a = w.minus(y);
      report({ values: { D: x.minus(y).norm() } });
      return project(halfSpace(a, a.dot(y)), x.minus(F(y).times(lambda)));
    },
});
const plain = (step) => definePlainMethod({ name: "mine", start: (context) => (x, k) => step(context, x, k) });
const halving = plain((_, x) => x.times(0.5));
const identity = createProblem({ H: [[1]], c: [0], lower: null });
const busy = (ms) => {
  for (const end = performance.now() + ms; performance.now() < end; );
  return 0;
};

test("subgradient extragradient on a polyhedron takes the steps of a literal transcription", () => {
  // K = {x₁ + x₂ ≤ 1}, whose projection is known.
  const F = ([s, t]) => [2 * s + t - 6, -s + 2 * t - 1];
  const onto = (a, beta, v) =>
    v.map((entry, j) => entry - (Math.max(0, a[0] * v[0] + a[1] * v[1] - beta) * a[j]) / (a[0] ** 2 + a[1] ** 2 || 1));
  let [x, k, D] = [[5, 5], 0, 1];
  for (; D > 1e-6; k++) {
    const w = x.map((entry, j) => entry - 0.1 * F(x)[j]);
    const y = onto([1, 1], 1, w);
    const a = [w[0] - y[0], w[1] - y[1]];
    D = Math.hypot(x[0] - y[0], x[1] - y[1]);
    x = onto(
      a,
      a[0] * y[0] + a[1] * y[1],
      x.map((entry, j) => entry - 0.1 * F(y)[j]),
    );
  }
  const problem = createProblem({
    H: [
      [2, 1],
      [-1, 2],
    ],
    c: [-6, -1],
    K: polyhedron({ A: [[1, 1]], rowUpper: [1] }),
  });
  const result = solve(problem, {
    method: written,
    asWritten: true,
    start: [5, 5],
    stopping: ({ values }) => values.D <= 1e-6,
  });
  expect(result).toMatchObject({
    status: "stopped",
    iterations: k,
    products: 2 * k,
    projections: k,
    setupProducts: 0,
    warnings: [],
  });
  expectClose(result.x, x, 1e-12);
  expect(result.residual).toBeCloseTo(residual(problem, result.x), 12);
});

test("the built-in subgradient extragradient is the written one", () => {
  const options = { asWritten: true, start: "ones", stopping: { iterations: 40 } };
  const [mine, builtIn] = [written({ lambda: 1e-3 }), subgradientExtragradient({ step: 1e-3 })].map((method) =>
    solve(hpHard(), { ...options, method }),
  );
  expectClose(builtIn.x, mine.x, 1e-10);
  expect([builtIn.products, builtIn.projections]).toEqual([80, 40]);
});

test("the start is not projected, F is taken outside K every time that it is asked for, and nothing is rescued", () => {
  const asked = [];
  const F = (x, out) => {
    out[0] = Math.sqrt(x[0]);
  };
  const problem = nonlinearProblem({ n: 1, F, K: ball(1) });
  const method = plain(({ F }, x) => {
    asked.push([x[0], F(x)[0], F(x)[0], F([9])[0]]);
    return x.minus([5]);
  });
  const result = solve(problem, { method, asWritten: true, start: [4], stopping: { iterations: 2 } });
  expect(asked).toEqual([
    [4, 2, 2, 3],
    [-1, Number.NaN, Number.NaN, 3],
  ]);
  expect(result).toMatchObject({ status: "stopped", products: 6, projections: 0, warnings: [] });
  expect(result.x[0]).toBe(-6);
  const spoilt = plain(({ F }, x) => F(x.minus([5])));
  expect(solve(problem, { method: spoilt, asWritten: true, start: [4], stopping: { iterations: 1 } }).status).toBe(
    "diverged",
  );
});

test.each([
  [extragradient({ step: 0.01 }), 20, 20],
  [tseng({ step: 0.01 }), 20, 10],
  [popov({ step: 0.01 }), 10, 20],
  [definePlainMethod({ name: "within", start: ({ stepOf }) => stepOf(extragradient({ step: 0.01 })) })(), 20, 20],
  [defineMethod({ name: "blind", start: ({ u, project }) => ({ step: () => project(u) }) })(), 0, 10],
])("a method is charged for F at the iterate if it takes it: %#", (method, products, projections) => {
  const options = { method, start: "ones", stopping: { iterations: 10 } };
  const result = solve(murty(), { ...options, asWritten: true });
  expect(result).toMatchObject({ products, projections });
  expect(result.x).toEqual(solve(murty(), options).x);
});

test("as written, Pu's method takes the same steps, and its tolerance still means solved", () => {
  const result = solve(murty(), { method: pu(), asWritten: true });
  expect(result).toMatchObject({ status: "solved", iterations: 174, projections: 2 * 174 });
  expect(result.products - result.setupProducts).toBe(2 * 174);
});

test("measuring is not charged", () => {
  for (const asWritten of [true, false]) {
    const began = performance.now();
    const method = plain((_, x) => x.times(busy(1)));
    const { seconds } = solve(identity, {
      method,
      asWritten,
      measures: { slow: () => busy(10) },
      stopping: { iterations: 3 },
    });
    expect(seconds).toBeGreaterThanOrEqual(0.003);
    expect(seconds).toBeLessThanOrEqual((performance.now() - began - 30) / 1000);
  }
});

test("measures see every step, whatever the history keeps", () => {
  const method = plain((_, _x, k) => [k]);
  const measures = {
    mean: ({ average }) => average[0],
    move: "step",
    back: ({ previous }) => previous[0],
    twice: ({ measures }) => 2 * measures.mean,
  };
  const { measures: last, history } = solve(identity, { method, measures, stopping: { iterations: 1001 }, history: 8 });
  expect(last).toEqual({ mean: 501, move: 1, back: 1000, twice: 1002 });
  expect(history.iteration.length).toBeLessThanOrEqual(8);
  expectClose(
    history.measures.mean.slice(1),
    history.iteration.slice(1).map((k) => (k + 1) / 2),
    1e-12,
  );
  expect(history.measures.mean[0]).toBeNaN();
});

test("a rule of one's own is tested after each step in place of the tolerance, and is never called solved", () => {
  const run = (stopping, rest) => solve(identity, { method: halving, start: [1], stopping, ...rest });
  expect(run({ iterations: 100 })).toMatchObject({ status: "stopped", iterations: 100, residual: 2 ** -100 });
  expect(run({ measure: "step", below: 0.125 })).toMatchObject({
    iterations: 3,
    measures: { step: 0.125 },
    residual: 0.125,
  });
  expect(run({ measure: "residual", below: 0, iterations: 5 }).iterations).toBe(5);
  expect(run(() => true)).toMatchObject({ status: "stopped", iterations: 1 });
  expect(run(() => false, { maxIterations: 4 }).status).toBe("iteration-limit");
  expect(run("natural", { measures: ["step"] }).status).toBe("solved");
});

test("a measure has the map and the projection, free of charge", () => {
  const problem = createProblem({ H: [[2]], c: [-8], K: ball(1), weights: [4] });
  const measures = { E: ({ x, F, P }) => x.minus(P(x.minus(F(x).times(0.5)))).norm() };
  const result = solve(problem, {
    method: halving,
    asWritten: true,
    start: [6],
    measures,
    stopping: { iterations: 1 },
  });
  expect(result).toMatchObject({ measures: { E: 5 }, products: 0, projections: 0 });
});

test("values last for one step", () => {
  const method = plain(({ report }, x, k) => {
    if (k === 1) report({ values: { D: 7 } });
    return x;
  });
  const { history } = solve(identity, {
    method,
    measures: { D: ({ values }) => values.D ?? -1 },
    stopping: { iterations: 2 },
    history: true,
  });
  expect(history.measures.D.slice(1)).toEqual([7, -1]);
});

test("inequality rows as written are warned of", () => {
  const problem = createProblem({ H: [[1]], c: [-2], A: [[1]], rowUpper: [1] });
  expect(solve(problem, { method: written, asWritten: true }).warnings.join()).toMatch(/polyhedron/);
});

test.each([
  [{ stopping: () => {} }, /stopping returned undefined at step 1/],
  [{ stopping: async () => true }, /async/],
  [{ stopping: {} }, /needs \{ iterations/],
  [{ stopping: { measure: "D" } }, /stopping.below/],
  [{ stopping: { iteration: 5 } }, /Did you mean "iterations"/],
  [{ stopping: { measure: "d", below: 1 } }, /Did you mean "D"/],
  [{ measures: { far: ({ x }) => x } }, /"far" returned an array at step 1/],
  [{ measures: () => 1 }, /named functions/],
  [{ measures: ["error"] }, /no known solution/],
  [{ asWritten: "yes" }, /true or false/],
])("a faulty rule or measure is named: %#", (options, message) => {
  expect(() => solve(lcp([[1]], [-1]), { method: written, ...options })).toThrow(message);
});

describe("a copy of the context", () => {
  const options = { asWritten: true, start: "ones", stopping: { iterations: 10 } };
  const gradient = (valueIn) => (context) => {
    const value = valueIn(context);
    return {
      step() {
        context.addScaled(context.u, context.u, -0.01, value());
        context.project(context.u);
      },
    };
  };
  const ownCall = gradient(({ u, F, vector }) => () => {
    const out = vector();
    F(u, out);
    return out;
  });

  test.each([
    ["calls F itself", ownCall, 10],
    ["reads Fu", gradient((context) => () => context.Fu), 10],
    ["starts another method", (context) => tseng.definition.start(context, tseng({ step: 0.01 }).parameters), 20],
  ])("changes no count of a method that %s", (_, start, products) => {
    const [direct, copied] = [start, (context) => start({ ...context })].map((start) =>
      solve(murty(), { ...options, method: defineMethod({ name: "mine", start }) }),
    );
    expect([direct.products, copied.products]).toEqual([products, products]);
    expect(copied.x).toEqual(direct.x);
  });

  test("has H, c and M on a linear problem, and can be made on a nonlinear one", () => {
    const linear = plain((context, x) => {
      const { H, c, M } = { ...context };
      return H(x).plus(c).plus(M(x));
    });
    expect(solve(lcp([[3]], [-1]), { method: linear, start: [2], maxIterations: 1 }).x[0]).toBe(11);
    const onlyF = plain((context, x) => ({ ...context }).F(x));
    const problem = nonlinearProblem({ n: 1, F: (x, out) => out.set([x[0] ** 3]), start: [2] });
    expect(solve(problem, { method: onlyF, maxIterations: 1 }).x[0]).toBe(8);
  });
});
