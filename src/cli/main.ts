#!/usr/bin/env node
// Each command declares its options at start-up, and imports the library only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { addFileCommands } from "./files.js";
import { addSolveCommand } from "./solve.js";
import { addSweepCommands } from "./sweep.js";
import { addTable1Command } from "./table1.js";

const BAD_INPUT = 2;

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
const program = new Command("lvi")
  .description("Solve and study linear variational inequalities.")
  .version(version)
  .addHelpText("after", "\nExit code 0: solved, or the experiment ran. 1: no solution found. 2: bad input or usage.")
  .exitOverride();
for (const add of [addSolveCommand, addFileCommands, addTable1Command, addSweepCommands]) add(program);

// `lvi … | head` closes the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else if (error instanceof Error && (error.name === "InputError" || "syscall" in error)) {
    console.error(`lvi: ${error.message}`);
    process.exitCode = BAD_INPUT;
  } else throw error;
}
