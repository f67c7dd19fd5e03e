import Module from "node:module";
import { INTERRUPT_PENDING, SHIELDS } from "./threads.js";

export const flags: Int32Array = new Int32Array(new SharedArrayBuffer(12));

export function isInterruptPending(): boolean {
  return Atomics.load(flags, INTERRUPT_PENDING) === 1;
}

/** Runs code that an interrupt must wait for, because half of it would leave the kernel broken. */
export function shielded<T>(action: () => T): T {
  Atomics.add(flags, SHIELDS, 1);
  try {
    return action();
  } finally {
    Atomics.sub(flags, SHIELDS, 1);
  }
}

/** Tells the messenger that the cell has stopped. One that was cut short did not lower its shields. */
export function acknowledgeInterrupt(): void {
  Atomics.store(flags, SHIELDS, 0);
  Atomics.store(flags, INTERRUPT_PENDING, 0);
}

/** A package that is half loaded would stay so until a restart. */
export function shieldLoading(): void {
  const loader = Module as unknown as { _load(...request: unknown[]): unknown };
  const load = loader._load;
  loader._load = (...request: unknown[]): unknown => shielded(() => load.apply(Module, request));
}
