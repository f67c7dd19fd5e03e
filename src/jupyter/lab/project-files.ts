import { existsSync, lstatSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isInside, routeFrom } from "../../notebook/project.js";
import { HttpError } from "./http.js";

/** Whether anything has this name, be it a broken link. */
export function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** The only way from a path in a request to a file, so that none leads out of the folder. */
export class ProjectFiles {
  readonly root: string;

  constructor(root: string) {
    this.root = realpathSync(root);
  }

  /** Whether a path, once its links are followed, is within the folder. One that does not exist yet may be. */
  holds(path: string): boolean {
    let present = path;
    while (!isTaken(present)) present = dirname(present);
    return isInside(this.root, path) && existsSync(present) && isInside(this.root, realpathSync(present));
  }

  locate(...parts: unknown[]): string {
    if (!parts.every((part) => typeof part === "string" && !part.includes("\0")))
      throw new HttpError(400, "A path is missing.");
    const path = resolve(join(this.root, ...(parts as string[])));
    if (!this.holds(path)) throw new HttpError(403, `${parts.join("/")} is outside the project.`);
    return path;
  }

  /** The lab's own settings, layout and trash. */
  locateOwn(...parts: string[]): string {
    return this.locate(".lvi", ...parts);
  }

  routeTo(path: string): string {
    return routeFrom(this.root, path);
  }
}
