import { checkInteger } from "../input.js";
import type { MeasuredResult, Result } from "../solver/result.js";
import { spreadOf } from "./analysis.js";

/** A run has settled once it has gone this many seconds without beating its best time by the gain. */
const [QUIET, GAIN] = [0.05, 0.95];
/** The seconds of warming up after which a run is not begun again, settled or not. */
export const longestWarmUp: number = 1;

type Timed = Result | MeasuredResult;

/** Work that gives way after each of its runs, and says whether it is warm. */
export type Turns<Value> = Generator<boolean, Value>;

export function checkRepeats(repeats: number | undefined): void {
  if (repeats !== undefined) checkInteger("repeats", repeats, 1, 10_000);
}

function* warmUp(run: () => Timed): Turns<void> {
  for (let spent = 0, gained = 0, best = Infinity; ; yield false) {
    const began = performance.now();
    const { seconds } = run();
    spent += (performance.now() - began) / 1000;
    if (seconds < GAIN * best) [best, gained] = [seconds, spent];
    if (spent - gained >= QUIET || spent >= longestWarmUp) return;
  }
}

/** The repeat of middle time, the faster of two. If all took the same steps, each of its times is their median. */
function middleOf<Run extends Timed>(results: Run[]): Run {
  const middle = results.sort((a, b) => a.seconds - b.seconds)[(results.length - 1) >> 1];
  const endings = new Set(results.map(({ status, iterations }) => `${status} after ${iterations} iterations`));
  if (endings.size > 1) {
    const warning = `The repeats disagree: ${[...endings].join(", ")}. This row is the one of middle time.`;
    return { ...middle, warnings: [...middle.warnings, warning] };
  }
  const median = (time: (result: Run) => number | undefined): number =>
    spreadOf(results.flatMap((result) => time(result) ?? [])).median;
  const history = middle.history && {
    ...middle.history,
    seconds: middle.history.seconds.map((_, k) => median((result) => result.history?.seconds[k])),
  };
  return { ...middle, seconds: median(({ seconds }) => seconds), history };
}

/** Warms a run up, and then repeats it. */
export function* timed<Run extends Timed>(run: () => Run, repeats: number): Turns<Run> {
  yield* warmUp(run);
  const results: Run[] = [];
  while (results.length < repeats) {
    yield true;
    results.push(run());
  }
  return middleOf(results);
}

/**
 * Does all the work in turns, and times none until all are warm, since they share compiled code. Every other round goes
 * backwards, so that none always clears up after the same one.
 */
export function inTurns<Value>(all: readonly Turns<Value>[]): Value[] {
  const states = all.map((turns) => turns.next());
  const order = all.map((_, k) => k);
  while (states.some(({ done }) => !done)) {
    const warm = states.every(({ done, value }) => done || value);
    for (const k of order.reverse()) if (!states[k].done && states[k].value === warm) states[k] = all[k].next();
  }
  return states.map(({ value }) => value as Value);
}
