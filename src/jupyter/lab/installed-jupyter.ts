import { spawn, spawnSync } from "node:child_process";
import { delimiter, dirname, join } from "node:path";
import { packageRoot } from "../../experiments/environment.js";
import { InputError } from "../../input.js";

export interface Jupyter {
  readonly command: string;
  readonly version: string;
}

/** The user's own JupyterLab or Notebook, if there is one. */
export function findJupyter(): Jupyter | undefined {
  const asked = process.env.LVI_JUPYTER;
  for (const command of asked ? [asked] : ["jupyter-lab", "jupyter-notebook"]) {
    const { status, stdout } = spawnSync(command, ["--version"], { encoding: "utf8" });
    if (status === 0) return { command, version: stdout.trim() };
  }
  if (asked) throw new InputError(`LVI_JUPYTER names "${asked}", which does not run. Unset it, or give --builtin.`);
  return undefined;
}

/** Jupyter refuses an option that is given twice, so each of ours yields to the user's. */
export function argumentsFor(
  { command, version }: Jupyter,
  given: readonly string[],
  opening: string | undefined,
): string[] {
  const isGiven = (names: string): boolean =>
    given.some((word) => new RegExp(`^--?(\\w+\\.)?(${names})(=|$)`).test(word));
  const isNotebook = /notebook|nbclassic/.test(command);
  const application = !isNotebook ? "LabApp" : Number.parseInt(version, 10) >= 7 ? "JupyterNotebookApp" : "NotebookApp";
  // A path, or another root, says what to open.
  const namesPlace =
    isGiven("default_url|notebook[-_]dir|root_dir") ||
    given.some((word, k) => !word.startsWith("-") && !/^--(ip|port|browser|config)$/.test(given[k - 1]));
  return [
    ...(isGiven("ip|sock") ? [] : ["--ip=127.0.0.1"]),
    ...(process.getuid?.() === 0 && !isGiven("allow[-_]root") ? ["--allow-root"] : []),
    ...(opening && !namesPlace
      ? [`--${application}.default_url=/${isNotebook ? "notebooks" : "lab/tree"}/${opening}`]
      : []),
    ...given,
  ];
}

/** Runs it in the project, with our kernel on its path. Nothing is installed. */
export function runJupyter({ command }: Jupyter, words: readonly string[], project: string): void {
  const before = (first: string, rest: string | undefined): string => (rest ? first + delimiter + rest : first);
  const env = {
    ...process.env,
    JUPYTER_PATH: before(join(packageRoot, "jupyter"), process.env.JUPYTER_PATH),
    // The kernel is started as "node", which should be this one.
    PATH: before(dirname(process.execPath), process.env.PATH),
  };
  const server = spawn(command, words, { cwd: project, env, stdio: "inherit" });
  // Ctrl-C reaches Jupyter from the terminal, and it asks before it stops.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => server.kill());
  server.on("exit", (code) => process.exit(code ?? 1));
}
