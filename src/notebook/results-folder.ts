import { dirname, join } from "node:path";
import { InputError } from "../input.js";
import { isInside, nameOf, notebooksOf, plainPathOf, projectAround, resultsOf, routeFrom } from "./project.js";

export interface ResultsFolder {
  readonly path: string;
  /** What messages call it. */
  readonly label: string;
  /** The notebook's path within the project. */
  readonly notebook: string | undefined;
  /** Why the name that was asked for was not used. */
  readonly remark?: string;
}

/** The folder for a notebook's results: that of its own name, unless it asks for one that is no other notebook's. */
export function chooseFolder(asked: string | undefined, file: string | undefined): ResultsFolder {
  const notebook = file && plainPathOf(file);
  const project = projectAround(notebook && dirname(notebook));
  const others =
    notebook && isInside(project, notebook) ? notebooksOf(project).filter((path) => path !== notebook) : [];
  const ownerOf = (name: string): string | undefined => others.find((path) => nameOf(project, path) === name);
  const name = asked === undefined || ownerOf(asked) ? notebook && nameOf(project, notebook) : asked;
  if (name === undefined)
    throw new InputError(
      'The name of this notebook\'s file is not known here. Give one, as in new Workbook("my-notebook").',
    );
  const namesake = ownerOf(name);
  if (namesake)
    throw new InputError(`results/${name} belongs to ${routeFrom(project, namesake)}. Rename this notebook.`);
  const remark = `results/${asked} belongs to another notebook, so this one saves to results/${name}.`;
  return {
    path: join(resultsOf(project), name),
    label: `results/${name}`,
    notebook: notebook && routeFrom(project, notebook),
    ...(asked !== undefined && asked !== name && { remark }),
  };
}
