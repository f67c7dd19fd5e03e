import { homedir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../experiments/environment.js";
import { writeFile } from "../../io/write-file.js";

export const kernelName: string = "lvi-lab";

/** Without the flag, Node aborts after an interrupt has cut a timer's callback short. */
export function kernelCommand(connectionFile: string): string[] {
  const launcher = join(packageRoot, "dist", "notebook", "kernel.js");
  return [process.execPath, "--no-force-async-hooks-checks", launcher, "kernel", "--config-path", connectionFile];
}

/** The kernel of this installation, as Jupyter describes one. jupyter/kernels has the same with relative paths. */
export function kernelSpec(): object {
  return {
    argv: kernelCommand("{connection_file}"),
    display_name: "TypeScript (lvi-lab)",
    language: "typescript",
    interrupt_mode: "message",
  };
}

/** Where Jupyter and VS Code look for a user's own kernels. */
function jupyterDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32") return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Registers the kernel for this user, and returns the file that does so. */
export function installKernel(): string {
  const file = join(jupyterDataFolder(), "kernels", kernelName, "kernel.json");
  writeFile(file, `${JSON.stringify(kernelSpec(), null, 2)}\n`);
  return file;
}
