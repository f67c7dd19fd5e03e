// A project is the folder with notebooks/ and results/ in it: a clone, or one that has installed the package.
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { packageRoot } from "../experiments/environment.js";

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** A path from a folder, with forward slashes on every system. */
export function routeFrom(folder: string, path: string): string {
  return relative(folder, path).split(sep).join("/");
}

function isProject(folder: string): boolean {
  const file = join(folder, "package.json");
  if (existsSync(join(folder, "node_modules", "lvi-lab"))) return true;
  return existsSync(file) && readFileSync(file, "utf8").includes('"lvi-lab"');
}

function nearestProject(start: string): string | undefined {
  for (let folder = resolve(start); folder !== dirname(folder); folder = dirname(folder))
    if (isProject(folder)) return folder;
  return undefined;
}

/** One path for a notebook, by whatever links its project was reached. Links out of the project are left as they are. */
export function plainPathOf(notebook: string): string {
  const path = resolve(notebook);
  const real = existsSync(dirname(path)) ? join(realpathSync(dirname(path)), basename(path)) : path;
  const project = nearestProject(dirname(path));
  return !project || isInside(realpathSync(project), real)
    ? real
    : join(realpathSync(project), relative(project, path));
}

/** The nearest project at or above a folder; failing that, the one that this code belongs to. */
export function projectAround(start: string = "."): string {
  const project = nearestProject(start);
  if (project) return realpathSync(project);
  const installedIn = resolve(packageRoot).split(`${sep}node_modules${sep}`);
  return installedIn.length === 1 ? installedIn[0] : resolve(start);
}

export function resultsOf(project: string): string {
  return resolve(process.env.LVI_RESULTS ?? join(project, "results"));
}

function notebooksIn(folder: string): string[] {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => Number(a.isDirectory()) - Number(b.isDirectory()) || (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? notebooksIn(path) : entry.name.endsWith(".ipynb") ? [path] : [];
    });
}

/** Every notebook under notebooks/, those of subfolders last. */
export function notebooksOf(project: string): string[] {
  return notebooksIn(join(project, "notebooks"));
}

/** A notebook's name, which is also its folder within results/: "01-table-1", or "ideas/inertia" in a subfolder. */
export function nameOf(project: string, notebook: string): string {
  const folder = join(project, "notebooks");
  return (isInside(folder, notebook) ? routeFrom(folder, notebook) : basename(notebook)).replace(/\.ipynb$/, "");
}
