import { join } from "node:path";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  anchoredExtragradient,
  ball,
  box,
  defineMethod,
  definePlainMethod,
  extragradient,
  forwardReflectedBackward,
  halfSpace,
  heZhou,
  InputError,
  nonlinearProblem,
  popov,
  project,
  pu,
  seededRandom,
  solve,
  subgradientExtragradient,
  tseng,
  wholeSpace,
} from "../../index.js";
import { readProblem, writeProblem } from "../../io/index.js";
import { watchSolves } from "../../solver/watch.js";
import { folderWith } from "../../testing/support.js";
import { worstCase } from "../index.js";
import { provedBy } from "./certificate.js";
import { conditionsOf } from "./conditions.js";
import { checkOnRandomVectors } from "./prediction.js";
import { readQuestion } from "./question.js";
import { traceOf } from "./trace.js";

const plain = (start) => definePlainMethod({ name: "mine", start })();
const gradient = (t) =>
  plain(
    ({ F, P }) =>
      (u) =>
        P(u.minus(F(u).times(t))),
  );
const half = extragradient({ step: 0.5 });
const withSet = { constrained: true, measure: "step" };
const matrixOf = (operator) => Matrix.from1DArray(operator.rows, operator.columns, entriesOf(operator));
const entriesOf = (M) =>
  Array.from({ length: M.rows * M.columns }, (_, k) => M.get(Math.floor(k / M.columns), k % M.columns));
const normOf = (M) => new SingularValueDecomposition(M).norm2;
const gap = (a, b) => Math.hypot(...Array.from(a, (entry, j) => entry - b[j]));

describe("the upper bound", () => {
  // The squares were computed with CSDP and CVXOPT, from programs that keep the normals in the Gram matrix.
  test.each([
    [half, { steps: 5 }, 0.38301189],
    [half, { steps: 5, linear: true }, 0.3540926],
    [popov({ step: 0.25 }), { steps: 2 }, 1.125],
    [anchoredExtragradient({ step: 0.5, restart: 0 }), { steps: 2 }, 0.69236986],
    [extragradient({ stepFactor: 0.5 }), { steps: 1, ...withSet }, 1.0743203],
    [forwardReflectedBackward({ step: 0.4 }), { steps: 5, ...withSet }, 0.1989663],
    [gradient(0.3), { steps: 1, measure: "distance", strongMonotonicity: 0.4 }, 1 - 2 * 0.3 * 0.4 + 0.09],
    [gradient(3), { steps: 6, measure: "distance" }, 10 ** 6],
  ])("has its known value, case %#", (method, options, square) => {
    const { upper, lower } = worstCase(method, options);
    expect(Math.abs(upper - Math.sqrt(square))).toBeLessThan(1e-6 * Math.max(1, upper));
    expect(lower).toBeLessThanOrEqual(upper);
    expect(lower).toBeGreaterThan((options.linear ? 0.999 : 0.8) * upper);
  });

  test("covers a method that uses H only if F is linear", () => {
    const method = plain(
      ({ H, c }) =>
        (x) =>
          x.minus(
            H(x.minus(H(x).plus(c).times(0.5)))
              .plus(c)
              .times(0.5),
          ),
    );
    expect(worstCase(method, { steps: 2, linear: true }).upper).toBeCloseTo(0.8125, 6);
    expect(worstCase(method, { steps: 2 }).reason).toMatch(/uses H, which only a linear F has/);
  });

  test("is never passed on random monotone problems", () => {
    const { normal, uniform } = seededRandom(3);
    const settings = [
      [half, { measure: "residual", constrained: true }],
      [tseng({ step: 0.8 }), { measure: "step", constrained: true }],
      [popov({ step: 0.4 }), { measure: "distance", constrained: true, strongMonotonicity: 0.3 }],
      [gradient(0.5), { measure: "residual" }],
    ];
    for (const [method, options] of settings) {
      const { upper } = worstCase(method, { steps: 2, ...options });
      const m = options.strongMonotonicity ?? 0;
      let worst = 0;
      for (let trial = 0; trial < 300; trial++) {
        const draw = (size) => [0, 1, 2].map(() => size * normal());
        const sets = [ball(uniform(0.2, 3)), box(-0.3, [0, 1, 2]), halfSpace(draw(1), 0.1)];
        const K = options.constrained ? sets[trial % 3] : wholeSpace();
        const outside = draw(2);
        const solution = project(K, outside);
        const push = 10 ** uniform(-2, 2);
        // A skew matrix plus the gradient of a convex function, with Lipschitz constants that add up to 1 − m.
        const [[a, b, c], kinks, share] = [draw(1), draw(0.5), uniform() ** 3];
        const turn = ((1 - m) * (1 - share)) / Math.hypot(a, b, c);
        const F = (x) => {
          const d = x.map((entry, j) => entry - solution[j]);
          const skew = [a * d[1] + b * d[2], c * d[2] - a * d[0], -b * d[0] - c * d[1]];
          const bent = (j) => (1 - m) * share * (Math.max(d[j], kinks[j]) - Math.max(0, kinks[j]));
          return d.map((entry, j) => m * entry + turn * skew[j] + bent(j) + push * (solution[j] - outside[j]));
        };
        const direction = draw(1);
        const start = project(
          K,
          direction.map((entry, j) => solution[j] + entry / Math.hypot(...direction)),
        );
        const problem = nonlinearProblem({ n: 3, F, K, solution: { x: solution } });
        const run = { method, start, asWritten: true, measures: ["step"], stopping: { iterations: 2 } };
        const { residual, error, measures } = solve(problem, run);
        worst = Math.max(worst, { residual, distance: error, step: measures.step }[options.measure]);
      }
      expect(worst).toBeLessThanOrEqual(upper);
      expect(worst).toBeGreaterThan(0.5 * upper);
    }
  });

  test("is not proved by wrong multipliers", () => {
    const question = readQuestion(half, { steps: 1, ...withSet });
    const conditions = conditionsOf(traceOf(question), question);
    const { normal } = seededRandom(1);
    const bounds = Array.from({ length: 3000 }, () =>
      provedBy(
        conditions,
        conditions.conditions.map(() => [[Math.exp(2 * normal()) - 0.3]]),
      ),
    );
    expect(Math.min(...bounds)).toBeGreaterThan(1.0743203);
    expect(Math.min(...bounds)).toBeLessThan(Infinity);
    for (const value of [0, -1, Number.NaN])
      expect(
        provedBy(
          conditions,
          conditions.conditions.map(() => [[value]]),
        ),
      ).toBe(Infinity);
  });
});

describe("there is no upper bound", () => {
  const step = (F, u) => u.minus(F(u).times(0.5));
  test.each(
    Object.entries({
      "a normalised step": plain(
        ({ F }) =>
          (u) =>
            u.minus(F(u).over(F(u).norm())),
      ),
      "a step clipped if it is huge": plain(
        ({ F }) =>
          (u) =>
            u.minus(F(u).over(Math.max(1, F(u).norm() / 1e6))),
      ),
      "a stop near a solution": plain(
        ({ F }) =>
          (u) =>
            F(u).norm() < 1e-9 ? u : step(F, u),
      ),
      "a test of an angle": plain(
        ({ F }) =>
          (u) =>
            F(u).dot(F(step(F, u))) < 0 ? u : step(F, u),
      ),
      "clipped entries": plain(
        ({ F }) =>
          (u) =>
            step(F, u).map((entry) => Math.max(entry, -5)),
      ),
      "one entry": plain(
        ({ F }) =>
          (u) =>
            u.map((entry, j) => (j === 0 ? entry - F(u)[0] : entry)),
      ),
      "a set of its own": plain(
        ({ F }) =>
          (u) =>
            project(ball(100), step(F, u)),
      ),
      "the dimension": plain(
        ({ F, n }) =>
          (u) =>
            u.minus(F(u).over(n)),
      ),
      chance: plain(
        ({ F }) =>
          (u) =>
            u.minus(F(u).times(Math.random())),
      ),
      "the origin": plain(
        ({ F }) =>
          (u) =>
            step(F, u).times(0.99),
      ),
      "a difference that only a linear F forgives": plain(
        ({ F }) =>
          (u) =>
            u.minus(F(u.times(2)).plus(F(u.times(0)))),
      ),
      "a branch for nonlinear problems": defineMethod({
        name: "mine",
        start: ({ u, Fu, addScaled, nonlinear }) => ({ step: () => addScaled(u, u, nonlinear ? -1 : -0.5, Fu) }),
      })(),
      restarts: anchoredExtragradient(),
      "a half-space": subgradientExtragradient(),
    }),
  )("for %s", (_, method) => {
    const question = readQuestion(method, { steps: 2, constrained: true });
    expect(() => checkOnRandomVectors(traceOf(question), question)).toThrow(
      /depend on the data|a norm or an inner product/,
    );
  });

  test.each([
    [
      plain(
        ({ F }) =>
          (u) =>
            step(F, u).times(0.99),
      ),
      { linear: true },
      /its origin/,
    ],
    [
      plain(
        ({ F, m }) =>
          (u) =>
            u.minus(F(u).over(2 + m)),
      ),
      { rows: true },
      /its rows/,
    ],
    [
      plain(
        ({ F }) =>
          (u) =>
            step(F, u),
      ),
      { constrained: true },
      /F\(u\*\) can be of any size/,
    ],
  ])("and the reason is given, case %#", (method, options, reason) => {
    const result = worstCase(method, { steps: 2, ...options });
    expect(result).not.toHaveProperty("upper");
    expect(result.reason).toMatch(reason);
  });
});

describe("a step with a relative guard", () => {
  const guarded = (isSmall) =>
    plain(({ F }) => (u) => {
      const y = u.minus(F(u).times(0.5));
      return isSmall(u.minus(y), u) ? u : u.minus(F(y).times(0.5));
    });

  // On F(u) = u − u*, with u* far enough from the origin, it never moves, and the residual stays 1.
  test.each([1e-4, 1e-8, 1e-300])("of %d has no bound if it calls norm or dot", (tolerance) => {
    const byNorm = guarded((step, u) => step.norm() <= tolerance * u.norm());
    const byDot = guarded((step, u) => step.dot(step) <= tolerance ** 2 * u.dot(u));
    const inPlace = defineMethod({
      name: "mine",
      start: ({ u, Fu, addScaled, norm }) => ({
        step: () => norm(Fu) <= tolerance * norm(u) || addScaled(u, u, -0.5, Fu),
      }),
    });
    for (const method of [byNorm, byDot, inPlace]) {
      const { upper, reason } = worstCase(method, { steps: 2 });
      expect([upper, reason]).toEqual([undefined, expect.stringMatching(/a norm or an inner product/)]);
    }
  });

  test.each([1e-4, 1e-8])("of %d is found out if it reads the entries itself", (tolerance) => {
    const method = guarded((step, u) => Math.hypot(...step) <= tolerance * Math.hypot(...u));
    const { upper, lower } = worstCase(method, { steps: 5 });
    expect([upper, lower]).toEqual([undefined, expect.closeTo(1, 1)]);
  });
});

describe("the problem found", () => {
  test("has a remote solution if the method pulls towards the origin", () => {
    const method = plain(
      ({ F }) =>
        (u, k) =>
          u.minus(F(u.minus(F(u).times(0.5))).times(0.5)).times(k / (k + 1)),
    );
    const { lower, reason, problem, start } = worstCase(method, { steps: 4 });
    expect([lower > 1e6, reason]).toEqual([true, expect.stringMatching(/depends on the origin/)]);
    expect(solve(problem, { method, start, maxIterations: 4, tolerance: 0 }).residual).toBe(lower);
    expect(gap(start, problem.solution.x)).toBeLessThanOrEqual(1);
  });

  test.each([
    [pu({ muFactor: 2 }), { constrained: true, rows: 2 }],
    [popov(), { constrained: true, strongMonotonicity: 0.2 }],
  ])("is in the class, and gives `lower` again from a file, case %#", (method, options) => {
    const { lower, problem, start } = worstCase(method, { steps: 3, ...options });
    const file = join(folderWith(), "worst.json");
    writeProblem(file, problem);
    expect(solve(readProblem(file), { method, start, maxIterations: 3, tolerance: 0 }).residual).toBeCloseTo(lower, 12);

    const { n, m, solution } = problem;
    const [H, M] = [matrixOf(problem.H), Matrix.zeros(n + m, n + m)];
    M.setSubMatrix(H, 0, 0);
    if (m > 0) M.setSubMatrix(matrixOf(problem.A), n, 0).setSubMatrix(matrixOf(problem.A).transpose().neg(), 0, n);
    expect(m).toBe(options.rows ?? 0);
    expect(normOf(M)).toBeLessThanOrEqual(1);
    const least = 1 - normOf(Matrix.eye(n).sub(Matrix.add(H, H.transpose()).div(2)));
    expect(least).toBeGreaterThan((options.strongMonotonicity ?? 0) - 1e-12);
    expect(Math.hypot(gap(start, solution.x), ...solution.y)).toBeLessThanOrEqual(1);
    expect(solve(problem, { method, start: solution, maxIterations: 0 }).residual).toBeLessThan(1e-14);
  });

  test.each([gradient(1), heZhou()])("is a rotation for $name", (method) => {
    const { lower, problem } = worstCase(method, { steps: 6, measure: "distance" });
    expect(lower).toBeCloseTo(8, 2);
    expect(entriesOf(problem.H).map((entry) => Math.abs(entry).toFixed(2))).toEqual(["0.00", "1.00", "1.00", "0.00"]);
  });
});

test("the work reports its progress, and ends when it is told to", () => {
  const stages = new Set();
  const onProgress = ({ stage }) => stages.add(stage).size < 2;
  expect(worstCase(half, { steps: 2, onProgress })).toMatchObject({ reason: "The work was cancelled." });
  expect([...stages]).toEqual(["search", "proof"]);
  for (const [limit, reason] of [
    [{ signal: AbortSignal.abort() }, /cancelled/],
    [{ timeLimit: 0 }, /time limit/],
  ]) {
    const { upper, lower, problem, start, ...rest } = worstCase(half, { steps: 2, ...limit });
    expect([upper, rest.reason]).toEqual([undefined, expect.stringMatching(reason)]);
    expect(solve(problem, { method: half, start, maxIterations: 2, tolerance: 0 }).residual).toBe(lower);
  }
  watchSolves(({ method }) => !method.startsWith("worst case of extragradient"));
  try {
    expect(worstCase(half, { steps: 15 }).reason).toMatch(/cancelled/);
  } finally {
    watchSolves(undefined);
  }
});

test.each([
  [{ steps: 50 }, /50 steps of extragradient are too many.* Try 21\./],
  [{ steps: 16, constrained: true }, /Try 15\./],
  [{ steps: 1e6 }, /steps must be/],
  [{}, /steps must be/],
  [{ steps: 1, measure: "gap" }, /Unknown measure/],
  [{ steps: 1, linear: "yes" }, /linear must be true or false/],
  [{ steps: 1, strongMonotonicity: 2 }, /strongMonotonicity must be/],
  [{ steps: 1, strongMonotonicity: 0.1, rows: 1 }, /never strongly monotone/],
  [{ step: 1 }, /Did you mean "steps"/],
])("%j is refused", (options, message) => {
  const call = () => worstCase(half, { ...options, onProgress: expect.unreachable });
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test("a solve that ends early at another solution is not taken for N steps", () => {
  const method = forwardReflectedBackward({ step: 0.4 });
  const { upper, lower, problem, start } = worstCase(method, {
    steps: 10,
    constrained: true,
    linear: true,
    measure: "distance",
  });
  expect(solve(problem, { method, start, stopping: { iterations: 10 } }).error).toBeCloseTo(lower, 12);
  expect(upper).toBeGreaterThanOrEqual(lower);
});

test("a bound is given where rounding ends the solver's path a little early", () => {
  const { upper, lower } = worstCase(popov({ step: 0.3 }), { steps: 10, constrained: true });
  expect(upper).toBeGreaterThanOrEqual(lower);
  expect(upper).toBeLessThan(1.2 * lower);
});
