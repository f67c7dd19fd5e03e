import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import writeFileAtomic from "write-file-atomic";
import { FileError } from "./source.js";

/** Replaces a file in one step, so that a reader or a crash never meets half of it. A name in .gz is compressed. */
export function writeFile(path: string, contents: string | Uint8Array): void {
  const bytes = /\.gz$/i.test(path) ? gzipSync(contents) : Buffer.from(contents);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileAtomic.sync(path, bytes);
  } catch (error) {
    throw new FileError(path, undefined, `it cannot be written (${(error as NodeJS.ErrnoException).code ?? error}).`);
  }
}

/** Refuses an output that would replace one of the inputs. */
export function checkNotSame(output: string, inputs: readonly (string | undefined)[]): void {
  const same = (input: string | undefined): boolean =>
    input !== undefined && existsSync(input) && realpathSync(input) === realpathSync(output);
  if (existsSync(output) && inputs.some(same))
    throw new FileError(output, undefined, "this is an input too. Name another file to write.");
}
