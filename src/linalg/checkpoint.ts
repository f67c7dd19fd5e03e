/** Operations between two calls of the checkpoint: a few milliseconds' worth. */
const INTERVAL = 4e6;

let current: (() => void) | undefined;
let spent = 0;
let clearing = false;

/**
 * Runs `work` so that long projections call `checkpoint`, which may throw. It is not passed down to them, since a
 * user's own step or measure may project too.
 */
export function withCheckpoint<Outcome>(checkpoint: () => void, work: () => Outcome): Outcome {
  const outer = current;
  [current, spent] = [checkpoint, 0];
  if (!clearing) {
    clearing = true;
    // A notebook's interrupt skips `finally`.
    queueMicrotask(() => ([current, clearing] = [undefined, false]));
  }
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Hears of about this many operations, at a place where it is safe to give up. */
export function spend(operations: number): void {
  spent += operations;
  if (spent < INTERVAL) return;
  spent = 0;
  current?.();
}
