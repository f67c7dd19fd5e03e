import { afterEach, expect, test, vi } from "vitest";
import { inTurns, timed } from "./repeats.js";

afterEach(() => vi.restoreAllMocks());

/** Times runs on a clock that only they advance. Each is a function from its count to [iterations, ...its times]. */
function race(repeats: number, ...runs) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const order = [];
  const results = inTurns(
    runs.map((run, k) =>
      timed(() => {
        const [iterations, ...seconds] = run(order.filter((other) => other === k).length);
        order.push(k);
        now += 1000 * seconds.at(-1);
        return { status: "stopped", iterations, warnings: [], seconds: seconds.at(-1), history: { seconds } };
      }, repeats),
    ),
  );
  return { results, order };
}

const listed =
  (...runs) =>
  (count) =>
    runs[count];

test("a row has the median of each time, without the warm-up", () => {
  expect(race(3, listed([2, 90, 99], [2, 1, 8], [2, 3, 4], [2, 2, 30])).results).toMatchObject([
    { seconds: 8, history: { seconds: [2, 8] }, warnings: [] },
  ]);
});

test("repeats that disagree give one of themselves, and say so", () => {
  const warning = expect.stringMatching(/disagree: stopped after 1 iterations, stopped after 2/);
  expect(race(3, listed([1, 9], [1, 1], [3, 1, 2, 7], [2, 3, 4])).results).toMatchObject([
    { iterations: 2, history: { seconds: [3, 4] }, warnings: [warning] },
  ]);
});

test("the warm-up outlasts level stretches on the way down", () => {
  const { results } = race(3, (count) => [1, count < 5 ? 0.008 : count < 25 ? 0.002 : 0.0005]);
  expect(results[0].seconds).toBe(0.0005);
});

test("the warm-up ends after a second, even if the times still fall", () => {
  // 0.4 + 0.36 + 0.324 is the first sum past 1.
  expect(race(2, (count) => [1, 0.4 * 0.9 ** count]).order).toHaveLength(3 + 2);
});

test("nothing is timed until all are warm, and every other round goes backwards", () => {
  const { order } = race(
    2,
    () => [1, 2],
    () => [1, 0.02],
    () => [1, 3],
  );
  expect(order.join("")).toMatch(/^012111(012210|210012)$/);
});
