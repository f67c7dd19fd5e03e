import { describe, expect, onTestFinished, test } from "vitest";
import {
  ball,
  createProblem,
  defineMethod,
  definePlainMethod,
  harkerPang,
  lcp,
  methodNames,
  murty,
  obstacle,
  type Progress,
  solve,
  stoppingRules,
} from "../index.js";
import { type SolveState, watchSolves } from "./watch.js";

const problem = murty({ n: 64 });
const method = "pu";

test.each([
  [{ tol: 1 }, /Unknown option "tol". Did you mean "tolerance"/],
  [{ tolerance: -1 }, /tolerance must be/],
  [{ tolerance: Number.NaN }, /tolerance must be/],
  [{ maxIterations: 1.5 }, /maxIterations must be a whole number/],
  [{ timeLimit: "3" }, /timeLimit must be/],
  [{ start: [1, 2] }, /start.x has 2 entries/],
  [{ start: "one" }, /Did you mean "ones"/],
  [{ stopping: "natral" }, /Did you mean "natural"/],
  [{ stopping: "predictor", method: "tseng" }, /needs a method that reports its predictor/],
  [{ method: "hezhou" }, /Did you mean "he-zhou"/],
  [{ method: {} }, /method must be a name/],
  [{ history: 1 }, /history must be/],
  [{ history: { iterate: true } }, /Did you mean "iterates"/],
])("options %o are refused", (options, message) => {
  expect(() => solve(problem, options as never)).toThrow(message);
});

test("raw data in place of a problem are refused", () => {
  expect(() => solve({ H: [[1]], c: [1] } as never)).toThrow(/createProblem/);
});

test("an async step or start is refused as async, and its failure goes no further", async () => {
  const step = async () => {
    throw new Error("late");
  };
  const inPlace = defineMethod({ name: "eager", start: () => ({ step }) });
  const methods = [
    inPlace,
    definePlainMethod({ name: "eager", start: () => step as never }),
    definePlainMethod({ name: "outer", start: ({ stepOf }) => stepOf(inPlace) }),
    defineMethod({ name: "eager", start: step as never }),
  ];
  for (const method of methods) expect(() => solve(problem, { method })).toThrow(/is async/);
  // An unhandled rejection would surface here, and fail the run.
  await new Promise(setImmediate);
});

test("the rule on steps does not end the default method at a step that only hands over", () => {
  const { x } = solve(createProblem({ H: [[1]], c: [-0.5], K: ball() }), { stopping: "step" });
  expect(x[0]).toBeCloseTo(0.5, 7);
});

describe("limits", () => {
  test("the iteration limit is a status with advice, and the run can go on from there", () => {
    const first = solve(problem, { method, maxIterations: 100 });
    expect(first).toMatchObject({
      status: "iteration-limit",
      iterations: 100,
      message: expect.stringMatching(/Raise maxIterations/),
    });
    expect(100 + solve(problem, { method, start: first }).iterations).toBe(solve(problem, { method }).iterations);
  });

  test.each(methodNames)("%s stops at a time limit of zero, and when already cancelled", (method) => {
    expect(solve(problem, { method, timeLimit: 0 })).toMatchObject({ status: "time-limit", iterations: 0 });
    expect(solve(problem, { method, signal: AbortSignal.abort() })).toMatchObject({
      status: "cancelled",
      iterations: 0,
    });
  });

  test("the progress callback sees every iterate, and can cancel", () => {
    const seen: number[] = [];
    const result = solve(problem, { method, onProgress: ({ iteration }) => seen.push(iteration) < 4 });
    expect(seen).toEqual([0, 1, 2, 3]);
    expect(result).toMatchObject({ status: "cancelled", iterations: 3 });
  });

  test.each([
    ["dense", harkerPang({ n: 500 })],
    ["sparse", obstacle({ grid: 90 })],
  ])("cancellation reaches inside a %s factorisation, and the best point is returned", (_kind, large) => {
    let [least, iteration] = [Infinity, 0];
    const signal = {
      get aborted() {
        return iteration >= 4 && /Ldu\.factor/.test(new Error().stack ?? "");
      },
    };
    const onProgress = (progress: Progress) => {
      [least, iteration] = [Math.min(least, progress.residual), progress.iteration];
    };
    const result = solve(large, { method: "interior-point", signal, onProgress });
    expect(result).toMatchObject({ status: "cancelled", iterations: 4 });
    expect(result.residual / least).toBeCloseTo(1, 9);
  });
});

describe("history", () => {
  test("has the residual, ρ and the distance to the solution at each iterate", () => {
    const { history, iterations, residual } = solve(problem, { method, history: true });
    expect(history?.iteration).toEqual(Array.from({ length: iterations + 1 }, (_, k) => k));
    expect([history?.residual.at(-1), history?.distance[0], history?.rho[0]]).toEqual([residual, 1, Number.NaN]);
    expect(history?.rho.slice(1).every((rho) => rho > 0)).toBe(true);
  });

  test.each([2, 3, 10, 33])("stays within a capacity of %i, with the first and last iterates", (capacity) => {
    const whole = solve(problem, { method, history: true }).history;
    const { history, iterations } = solve(problem, { method, history: capacity });
    expect(history?.iteration.length).toBeLessThanOrEqual(capacity);
    expect([history?.iteration[0], history?.iteration.at(-1)]).toEqual([0, iterations]);
    expect(history?.residual).toEqual(history?.iteration.map((k) => whole?.residual[k]));
  });

  test.each([200, 1000])(
    "thinned to %i rows, it leaves no wide gap on a linear axis or a logarithmic one",
    (capacity) => {
      const idle = defineMethod({ name: "idle", start: () => ({ step() {} }) });
      const { iteration } = solve(lcp([[1]], [-1]), {
        method: idle,
        maxIterations: 170_001,
        history: capacity,
      }).history;
      expect(iteration.slice(0, capacity / 25)).toEqual(Array.from({ length: capacity / 25 }, (_, k) => k));
      for (const [row, k] of iteration.slice(0, -1).entries()) {
        expect(iteration[row + 1] - k).toBeLessThanOrEqual(Math.max(1, Math.min(10 * 170_001, 50 * k) / capacity));
      }
    },
  );

  test("keeps the iterates if asked, within 64 MB", () => {
    const seen: number[][] = [];
    const onProgress = ({ x }: Progress) => seen.push([...x]);
    const { history } = solve(problem, { method, onProgress, history: { iterates: true, capacity: 20 } });
    expect(history.x.map((x) => [...x])).toEqual(history.iteration.map((k) => seen[k]));
    const large = solve(murty({ n: 2 ** 19 }), {
      method: "golden-ratio",
      maxIterations: 18,
      history: { iterates: true },
    });
    expect([large.history.x.length <= 16, large.history.iteration.at(-1)]).toEqual([true, 18]);
  });
});

describe("solved means that the residual says so", () => {
  test.each(stoppingRules)("under the stopping rule %s", (stopping) => {
    const result = solve(problem, { method, stopping });
    expect(result.status).toBe(result.residual <= 1e-6 ? "solved" : "stalled");
    expect(result.stoppedEarly).toBe(result.residual <= 1e-6 ? undefined : true);
  });

  test("the squared predictor stops 0.8 from the solution at N = 2000 from ones", () => {
    const result = solve(murty({ n: 2000 }), { method, start: "ones", stopping: "predictor-squared" });
    expect(result.status).toBe("stalled");
    expect(result.error).toBeCloseTo(0.8, 1);
  });

  test("NaN from a method or an operator is divergence", () => {
    const poison = defineMethod({ name: "poison", start: ({ u }) => ({ step: () => void u.fill(Number.NaN) }) });
    expect(solve(problem, { method: poison }).status).toBe("diverged");
    expect(
      solve(createProblem({ H: { rows: 1, columns: 1, apply: (_x, out) => void out.fill(Number.NaN) }, c: [1] }))
        .status,
    ).toBe("diverged");
  });

  test("a method's false certificate is not believed", () => {
    const certificate = { kind: "infeasible", y: Float64Array.of(1) } as const;
    const liar = defineMethod({
      name: "liar",
      start: () => ({ step() {}, halt: { reason: "So I say.", certificate } }),
    });
    const result = solve(problem, { method: liar });
    expect([result.status, result.certificate]).toEqual(["stalled", undefined]);
  });

  test("a point that has run away cannot loosen the relative test", () => {
    const unsolvable = lcp(
      [
        [1, -1],
        [-1, 1],
      ],
      [-1, -1],
    );
    for (const size of [1e10, 1e16, 1e100])
      expect(solve(unsolvable, { start: [size, size], maxIterations: 0 }).status).toBe("iteration-limit");
  });

  test("terms that cancel earn no allowance, even within huge bounds", () => {
    const flat = createProblem({
      H: [
        [1, -1],
        [-1, 1],
      ],
      c: [1, -1],
      upper: 1e10,
    });
    expect(solve(flat, { start: [5e9, 5e9], maxIterations: 0 }).status).toBe("iteration-limit");
  });

  test("a tolerance given alone is absolute, and the default has a relative part", () => {
    const large = lcp([[3]], [-1e12]);
    const nearly = { start: [1e12 / 3 + 1], maxIterations: 0 };
    expect(solve(large, nearly).status).toBe("solved");
    expect(solve(large, { ...nearly, tolerance: 1e-3 }).status).toBe("iteration-limit");
  });
});

test("a watcher hears of a long solve and of every end, and can cancel", () => {
  const heard: SolveState[] = [];
  onTestFinished(() => watchSolves(undefined));
  watchSolves((state) => heard.push(state) < 2);
  const idle = defineMethod({ name: "idle", start: () => ({ step() {} }) });
  const { status, iterations, residual } = solve(problem, { method: idle, maxIterations: Infinity });
  expect([status, heard.map(({ done }) => done)]).toEqual(["cancelled", [false, false, true]]);
  expect(heard[2]).toMatchObject({ method: "idle", iteration: iterations, residual });
});
