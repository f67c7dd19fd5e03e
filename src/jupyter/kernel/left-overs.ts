import { ts } from "./compiler.js";
import { namesIn } from "./rewrite-cell.js";

/**
 * Finds the uses of variables that are left over: those that a failed or interrupted cell did not come to assign
 * again, and those that were made from them. They belong to an earlier run, perhaps with other parameters.
 */
export class LeftOvers {
  /** Those that the running cell has read. */
  private readonly used: Set<string>;
  private readonly variables: Record<string, unknown>;
  private declared: string[] = [];

  constructor(variables: Record<string, unknown>, used: Set<string>) {
    this.used = used;
    this.variables = variables;
  }

  /** Each variable that a cell declares is left over until the cell assigns it. */
  beginCell(source: string): void {
    this.declared = ts
      .createSourceFile("cell.ts", source, ts.ScriptTarget.Latest)
      .statements.filter(ts.isVariableStatement)
      .filter(({ modifiers }) => !modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword))
      .flatMap(({ declarationList }) => declarationList.declarations.flatMap(({ name }) => namesIn(name)));
    this.markDeclared();
  }

  endCell(): void {
    if (this.used.size > 0) this.markDeclared();
    this.used.clear();
    this.declared = [];
  }

  private markDeclared(): void {
    const { variables, used } = this;
    for (const name of this.declared) {
      const { value, writable } = Object.getOwnPropertyDescriptor(variables, name) ?? {};
      if (!writable) continue;
      Object.defineProperty(variables, name, {
        get: (): unknown => used.add(name) && value,
        set: (next: unknown): unknown => Object.defineProperty(variables, name, { value: next, writable: true }),
      });
    }
  }
}
