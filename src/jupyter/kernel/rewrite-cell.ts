// A notebook's variables live in one object, `exports`, and every use of one reads it from there. So a function sees
// the latest declaration, whichever cell it was written in. Each edit keeps the lines of the cell where they were.
import type TypeScript from "typescript";
import { ts } from "./compiler.js";

type Node = TypeScript.Node;

/** What the rewritten cell calls. Their names are unlikely to be a user's. */
export interface CellHelpers {
  /** Stands before each await, and never goes on if the cell has been interrupted meanwhile. */
  $unlessInterrupted<T>(awaited: T): Promise<T>;
  /** `names` are pairs of a variable and the export that it takes, or "*" for the whole module. */
  $import(path: string, names: [string, string][]): void;
}

function checkerFor(file: TypeScript.SourceFile): TypeScript.TypeChecker {
  const options = { noLib: true, noResolve: true, types: [] };
  const host = { ...ts.createCompilerHost(options), getSourceFile: (): TypeScript.SourceFile => file };
  return ts.createProgram([file.fileName], options, host).getTypeChecker();
}

export function namesIn(name: TypeScript.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isOmittedExpression(element) ? [] : namesIn(element.name)));
}

function importedNames({ name, namedBindings }: TypeScript.ImportClause): [string, string][] {
  const names: [string, string][] = name ? [[name.text, "default"]] : [];
  if (!namedBindings) return names;
  if (ts.isNamespaceImport(namedBindings)) return [...names, [namedBindings.name.text, "*"]];
  const values = namedBindings.elements.filter(({ isTypeOnly }) => !isTypeOnly);
  return [...names, ...values.map((each): [string, string] => [each.name.text, (each.propertyName ?? each.name).text])];
}

function hasModifier(node: Node, kind: TypeScript.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node) ?? []).some((modifier) => modifier.kind === kind);
}

/** Whether an identifier reads or writes a variable, rather than naming a declaration, a property or a label. */
function isUse(node: TypeScript.Identifier): boolean {
  if (ts.isShorthandPropertyAssignment(node.parent)) return true;
  return ["name", "propertyName", "label"].every((role) => Reflect.get(node.parent, role) !== node);
}

function isType(node: Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isExpressionWithTypeArguments(node)) return false;
  return ts.isTypeNode(node) || ts.isInterfaceDeclaration(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword);
}

const store = (name: string): string => `exports.${name} = ${name}`;

class Rewriter {
  private readonly file: TypeScript.SourceFile;
  private readonly checker: TypeScript.TypeChecker;
  private readonly earlier: object;
  private readonly edits: { start: number; end: number; text: string }[] = [];
  /** Imports and functions, which exist before the cell's first line runs. */
  private readonly hoisted: string[] = [];

  constructor(source: string, earlier: object) {
    this.file = ts.createSourceFile("cell.ts", `${source}\n;export {};`, ts.ScriptTarget.Latest, true);
    this.checker = checkerFor(this.file);
    this.earlier = earlier;
  }

  /** The cell as an async function that returns its last expression in a list, so that a promise stays one. */
  rewrite(source: string): string {
    const statements = this.file.statements.filter(
      (statement) => statement.getStart() < source.length && !ts.isEmptyStatement(statement),
    );
    for (const statement of statements) this.rewriteStatement(statement, statement === statements.at(-1));
    const body = this.edits
      .sort((a, b) => a.start - b.start)
      .reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source);
    const opening = "(async function (exports, require, { $unlessInterrupted, $import }) { let $last;";
    return `${opening} ${this.hoisted.join("; ")}; ${body}\n; return [$last]; })`;
  }

  private insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  private remove(node: Node, mark: string): void {
    this.edits.push({ start: node.getStart(), end: node.end, text: mark + node.getText().replace(/.+/g, "") });
  }

  private wrap(expression: Node, before: string): void {
    this.insert(expression.getStart(), `${before}(`);
    this.visit(expression);
    this.insert(expression.end, ")");
  }

  private rewriteImport(node: TypeScript.ImportDeclaration | TypeScript.ImportEqualsDeclaration): void {
    this.remove(node, ";");
    if (ts.isImportEqualsDeclaration(node)) {
      this.hoisted.push(`exports.${node.name.text} = ${node.moduleReference.getText()}`);
    } else if (!node.importClause?.isTypeOnly) {
      const names = node.importClause ? importedNames(node.importClause) : [];
      this.hoisted.push(`$import(${node.moduleSpecifier.getText()}, ${JSON.stringify(names)})`);
    }
  }

  private rewriteStatement(node: TypeScript.Statement, isLast: boolean): void {
    if (ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node)) this.rewriteImport(node);
    else if (ts.isExportDeclaration(node) || ts.isExportAssignment(node) || isType(node)) this.remove(node, ";");
    else if (isLast && ts.isExpressionStatement(node)) this.wrap(node.expression, "$last = ");
    else {
      this.visit(node);
      if (ts.isFunctionDeclaration(node) && node.name) this.hoisted.push(store(node.name.text));
      if ((ts.isClassDeclaration(node) || ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node)) && node.name) {
        // A namespace of types leaves no value.
        const { text } = node.name;
        this.insert(node.end, ` if (typeof ${text} !== "undefined") ${store(text)};`);
      }
      if (!ts.isVariableStatement(node)) return;
      // After each declarator, since the next may use it. The empty pattern declares nothing.
      for (const { name, end } of node.declarationList.declarations)
        this.insert(end, `, {} = (${[...namesIn(name).map(store), 0].join(", ")})`);
    }
  }

  private visit(node: Node): void {
    if (isType(node)) return;
    if (node.kind === ts.SyntaxKind.ExportKeyword || node.kind === ts.SyntaxKind.DefaultKeyword) {
      if (node.parent.parent === this.file) this.remove(node, "");
    } else if (ts.isAwaitExpression(node)) this.wrap(node.expression, " $unlessInterrupted");
    else if (!ts.isIdentifier(node)) {
      ts.forEachChild(node, (child) => this.visit(child));
    } else if (isUse(node) && this.isOfNotebook(node)) {
      const isShorthand = ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
      this.insert(node.getStart(), `${isShorthand ? `${node.text}: ` : ""}exports.`);
    }
  }

  private isOfNotebook(use: TypeScript.Identifier): boolean {
    const symbol = this.checker.resolveName(use.text, use, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    if (!declaration || isType(declaration)) return !symbol?.name.match(/^arguments$/) && use.text in this.earlier;
    const owner = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
    const isWithin = (node: Node): boolean => node.pos <= use.pos && use.end <= node.end;
    if (ts.isVariableDeclaration(owner)) {
      const statement = owner.parent.parent;
      if (!ts.isVariableStatement(statement) || statement.parent !== this.file) return false;
      return isType(statement) ? use.text in this.earlier : !isWithin(owner.name);
    }
    // A class is not yet stored while its static members are made.
    return (
      (owner.parent === this.file && !isWithin(owner)) || ts.findAncestor(owner, ts.isImportDeclaration) !== undefined
    );
  }
}

/** TypeScript for a function of (exports, require, helpers). `earlier` holds the variables of earlier cells. */
export function rewriteCell(source: string, earlier: object): string {
  return new Rewriter(source, earlier).rewrite(source);
}
