import { fstatSync, writeFileSync } from "node:fs";

export const exitCodes = { success: 0, noSolution: 1, fault: 2, interrupted: 130 } as const;

/** Node writes to a redirected output once, and does not notice when a full disk takes only a part. */
function writeInFull(chunk: Uint8Array, _encoding: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(1, chunk);
    done();
  } catch (error) {
    done(error as Error);
  }
}

/** Makes output that is lost a fault. A pipe that its reader has closed, as `head` does, is none. */
export function guardOutput(): void {
  let lost: string | undefined;
  // Not a plain stat: see `exactly` in io/source.ts, which is not imported so that start-up stays quick.
  if (fstatSync(1, { bigint: true }).isFile()) process.stdout._write = writeInFull;
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    if (!["EPIPE", "ECONNRESET", "EOF"].includes(code ?? "")) lost ??= code ?? message;
  });
  // There is nowhere left to complain, and the result may still get through.
  process.stderr.on("error", () => {});
  // The command runs on, so that it saves what it was asked to, and sets an exit code of its own meanwhile.
  process.on("exit", () => {
    if (lost === undefined) return;
    console.error(`lvi: standard output could not be written in full (${lost}).`);
    process.exitCode = exitCodes.fault;
  });
}

/** Ends a command that threw, with the place in the user's code. Only a fault in code is shown with its kind and our frames. */
export async function reportFault(error: unknown): Promise<void> {
  const { tracebackOf } = await import("../experiments/user-frames.js");
  if (!(error instanceof Error) || "syscall" in error) console.error("lvi:", (error as Error)?.message ?? error);
  else console.error([`lvi: ${error.name === "InputError" ? error.message : error}`, ...tracebackOf(error)].join("\n"));
  process.exitCode = exitCodes.fault;
}
