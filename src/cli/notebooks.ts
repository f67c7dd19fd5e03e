import type { Command } from "commander";
import { exitCodes } from "./exit.js";

async function checkDependencies(): Promise<void> {
  await import("../notebook/require-dependencies.js");
}

async function run(names: string[]): Promise<void> {
  await checkDependencies();
  const [{ runNotebooks }, { CellFailure }] = await Promise.all([
    import("../jupyter/runner/run.js"),
    import("../jupyter/runner/execute.js"),
  ]);
  const interruption = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interruption.abort());
  try {
    await runNotebooks(names, interruption.signal);
  } catch (error) {
    const { aborted } = interruption.signal;
    if (!aborted && !(error instanceof CellFailure)) throw error;
    const interrupted = "Interrupted. The notebook that was running, and its results, are as they were.";
    console.error(`\n${aborted ? interrupted : (error as Error).message}`);
    process.exitCode = aborted ? exitCodes.interrupted : exitCodes.noSolution;
  }
}

async function init(): Promise<void> {
  const { initProject } = await import("../notebook/init.js");
  const { added, kept } = initProject(".");
  for (const line of kept) console.log(`kept yours: ${line}`);
  console.log(`${added.length} files added or extended. Next: npm install, then npx lvi run 01 or npx lvi lab`);
}

export function addNotebookCommands(program: Command): void {
  program
    .command("lab")
    .description("open the notebooks in JupyterLab: yours if you have one, or else the built-in one")
    .argument("[arguments...]", "a notebook to open; with your own Jupyter, any of its arguments")
    .option("--builtin", "use the built-in JupyterLab, which needs only Node")
    .option("--no-browser", "only print the address")
    .option("--port <number>", "the port on 127.0.0.1 (default: 8888, or the next that is free)")
    .allowUnknownOption()
    .action(async (rest: string[], flags: { builtin?: boolean; browser: boolean; port?: string }): Promise<void> => {
      await checkDependencies();
      await (await import("../jupyter/lab/launch.js")).openLab({ ...flags, rest });
    });

  program
    .command("run")
    .description("execute notebooks, save their outputs and results, and write the report")
    .argument("[notebooks...]", "names, numbers or paths (default: all)")
    .action(run);

  program
    .command("init")
    .description("add the notebooks, their data and their packages to this project, replacing nothing")
    .action(init);

  program
    .command("kernel")
    .description("manage the notebook kernel")
    .command("install")
    .description("register the kernel for this user, so that VS Code and your own Jupyter find it")
    .action(async (): Promise<void> => {
      await checkDependencies();
      const { installKernel } = await import("../jupyter/protocol/kernel-spec.js");
      console.log(`Wrote ${installKernel()}. Choose the kernel "TypeScript (lvi-lab)".`);
    });
}
