// `npm run lab`: opens the user's Jupyter on this project's kernel. Further arguments go to Jupyter.
import { spawn, spawnSync } from "node:child_process";
import { delimiter, dirname, join } from "node:path";
import { packageRoot } from "../experiments/environment.js";

const frontEnd = (process.env.LVI_JUPYTER ? [process.env.LVI_JUPYTER] : ["jupyter-lab", "jupyter-notebook"]).find(
  (command) => spawnSync(command, ["--version"]).status === 0,
);
if (!frontEnd) {
  console.error(
    "Jupyter was not found. Install it with this line, and run npm run lab again:\n\n    python3 -m pip install jupyterlab\n",
  );
  console.error("On Debian or Ubuntu, sudo apt install jupyter-notebook works too. npm start needs no Jupyter.");
  process.exit(1);
}

const before = (first: string, rest: string | undefined): string => (rest ? first + delimiter + rest : first);
const env = {
  ...process.env,
  JUPYTER_PATH: before(join(packageRoot, "jupyter"), process.env.JUPYTER_PATH),
  // The kernel is started as "node", which should be this one.
  PATH: before(dirname(process.execPath), process.env.PATH),
};
const asRoot = process.getuid?.() === 0 ? ["--allow-root"] : [];
const server = spawn(frontEnd, ["--ip=127.0.0.1", ...asRoot, ...process.argv.slice(2)], {
  cwd: packageRoot,
  env,
  stdio: "inherit",
});
// Ctrl-C reaches Jupyter from the terminal, and it asks before it stops.
process.on("SIGINT", () => {});
process.on("SIGTERM", () => server.kill());
server.on("exit", (code) => process.exit(code ?? 1));
