// Each command declares its options at start-up, and imports the library only when it runs.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { exitCodes, guardOutput, reportFault } from "./exit.js";
import { addFileCommands } from "./files.js";
import { addNotebookCommands } from "./notebooks.js";
import { addSolveCommand } from "./solve.js";
import { addSweepCommands } from "./sweep.js";
import { addTable1Command } from "./table1.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
const program = new Command("lvi")
  .description("Solve and study linear variational inequalities.")
  .version(version)
  .addHelpText(
    "after",
    "\nExit code 0: solved, or the experiment ran. 1: no solution found, or a cell failed.\n" +
      "2: bad input or usage, or output that could not be written. 130: interrupted.",
  )
  .exitOverride();
for (const add of [addSolveCommand, addFileCommands, addTable1Command, addSweepCommands, addNotebookCommands])
  add(program);

guardOutput();
Error.stackTraceLimit = 40;
try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? exitCodes.success : exitCodes.fault;
  else await reportFault(error);
}
