const write: (text: string) => boolean = process.stdout.write.bind(process.stdout);

/** Keeps standard output for `print`. What a user's code or a worker thread logs goes to standard error. */
export function divertLogging(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Writes a line to standard output, whether or not logging is diverted. */
export function print(line: string): void {
  write(`${line}\n`);
}

export function printWarning(message: string): void {
  console.error(`lvi: warning: ${message}`);
}
