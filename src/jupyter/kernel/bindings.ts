import { createRequire } from "node:module";
import { relative, resolve } from "node:path";
import { isEditedSince } from "../../experiments/clone.js";
import { forgetIfEdited } from "./user-files.js";

/** Resolves imports from the notebook's folder. */
export const requireFromCell: NodeJS.Require = createRequire(resolve("cell.js"));

/** What a notebook has imported. As in a module, an imported name reads the export each time it is used. */
export class Bindings {
  private readonly variables: Record<string, unknown>;
  private readonly modules = new Map<string, Record<string, unknown>>();
  private readonly begun = Date.now();

  constructor(variables: Record<string, unknown>) {
    this.variables = variables;
  }

  /** `names` are pairs of a variable and the export that it takes, or "*" for the whole module. */
  bind(path: string, names: readonly [string, string][]): void {
    const { variables } = this;
    this.modules.delete(path);
    const now = this.moduleAt(path);
    for (const [name, exported] of names) {
      const isWhole = exported === "*" || (exported === "default" && !now.__esModule);
      // A type has no value.
      if (!isWhole && !(exported in now)) continue;
      Object.defineProperty(variables, name, {
        ...{ configurable: true, enumerable: true },
        get: (): unknown => (isWhole ? this.moduleAt(path) : this.moduleAt(path)[exported]),
        // A later cell may declare the same name.
        set: (value: unknown): unknown => Object.defineProperty(variables, name, { value, writable: true }),
      });
    }
  }

  /** Call before each cell. Returns what the user should know of edits since the last. */
  catchUp(): string[] {
    const edited = forgetIfEdited().map((file) => relative(".", file));
    const notices: string[] = [];
    if (edited.length > 0) {
      this.modules.clear();
      notices.push(
        `${edited.join(", ")} changed, so your imported files are loaded again. Values that earlier cells made from them are from the old code: run those cells again.`,
      );
    }
    if (isEditedSince(this.begun))
      notices.push("src has been edited, and this kernel still runs the old code. Restart it.");
    return notices;
  }

  private moduleAt(path: string): Record<string, unknown> {
    if (!this.modules.has(path)) this.modules.set(path, requireFromCell(path));
    return this.modules.get(path) as Record<string, unknown>;
  }
}
