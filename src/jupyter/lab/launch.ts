// `lvi lab`
import { existsSync, realpathSync } from "node:fs";
import { checkInteger, InputError } from "../../input.js";
import { checkDependencies } from "../../notebook/dependencies.js";
import { isInside, notebooksOf, projectAround, routeFrom } from "../../notebook/project.js";
import { argumentsFor, findJupyter, runJupyter } from "./installed-jupyter.js";

export interface LabOptions {
  readonly builtin?: boolean;
  readonly browser: boolean;
  readonly port?: string;
  /** The other arguments, which are for Jupyter. */
  readonly rest: readonly string[];
}

function addressOf(project: string, file: string | undefined): string | undefined {
  return file && routeFrom(project, file).split("/").map(encodeURIComponent).join("/");
}

/** The first notebook, rather than a copy of it. */
function firstNotebook(project: string): string | undefined {
  const paths = notebooksOf(project);
  return paths.find((path) => /01-table-1\.ipynb$/.test(path)) ?? paths[0];
}

function fileToOpen(project: string, rest: readonly string[]): string | undefined {
  const option = rest.find((word) => word.startsWith("-"));
  if (option)
    throw new InputError(
      `The built-in JupyterLab takes --port and --no-browser, not ${option}. It listens on 127.0.0.1 only.`,
    );
  if (rest.length === 0) return firstNotebook(project);
  if (rest.length === 1 && existsSync(rest[0]) && isInside(project, realpathSync(rest[0])))
    return realpathSync(rest[0]);
  throw new InputError(`${rest.join(" ")} is not a file within the project, ${project}.`);
}

async function openBuiltin(project: string, { browser, port, rest }: LabOptions): Promise<void> {
  const opening = addressOf(project, fileToOpen(project, rest));
  const number =
    port === undefined ? undefined : checkInteger("--port", /^\d+$/.test(port) ? Number(port) : port, 0, 65535);
  checkDependencies({ withLab: true });
  const { startServer } = await import("./server.js");
  const quit = (): unknown => server.close().then(() => process.exit(0));
  const server = await startServer(project, number, quit);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, quit);
  const page = `${server.origin}/lab${opening ? `/tree/${opening}` : ""}`;
  console.log(`JupyterLab is running in ${project}. Ctrl-C stops it.\n\n    ${page}?token=${server.guard.token}\n`);
  if (!browser) return;
  const { default: open } = await import("open");
  // With no browser to start, the address above still serves.
  await open(`${page}?token=${server.guard.tokenForOneVisit()}`).then(
    (child) => child.on("error", () => {}),
    () => {},
  );
}

export async function openLab(options: LabOptions): Promise<void> {
  const project = projectAround();
  const jupyter = options.builtin ? undefined : findJupyter();
  if (!jupyter) return openBuiltin(project, options);
  const { browser, port, rest } = options;
  const given = [...rest, ...(browser ? [] : ["--no-browser"]), ...(port === undefined ? [] : [`--port=${port}`])];
  runJupyter(jupyter, argumentsFor(jupyter, given, addressOf(project, firstNotebook(project))), project);
}
