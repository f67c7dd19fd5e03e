import jsonc, { type JSONPath, type JSONVisitor, type ParseError } from "jsonc-parser";
import { show } from "../../input.js";
import { FileError, maxFileDimension, maxLines, maxNumbers } from "../source.js";
import { parseDecimal } from "../text/numbers.js";

/** A parsed JSON file that can still say which line a value is on. */
export interface JsonDocument {
  readonly value: unknown;
  lineOf(path: JSONPath): number | undefined;
}

const TRUNCATED = "the JSON ends too soon: it is truncated, or lacks a closing bracket.";
const MAX_DEPTH = 100;
/** In a longer text, finding the line of a value would take longer than reading it. */
const LONGEST_SEARCHED = 20_000_000;

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** Python, MATLAB and Fortran spell some numbers in ways that JSON lacks. 1e999 reads as infinity. */
function respellNumbers(path: string, text: string): string {
  // Strings and comments are matched to be passed over. A number that JSON has is not matched.
  const tokens =
    /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\/\/.*|(?<![\w.+−–∞-])(?!(?:null|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)[\s,\]}])[\w.+−–∞-]+/g;
  let [result, copied, count] = ["", 0, 0];
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (++count > maxFileDimension)
      throw new FileError(path, undefined, `it is past the limit of ${maxFileDimension} words that are not JSON.`);
    const value = parseDecimal(token);
    // A leading zero is what a decimal comma leaves behind, as in 1,05, so it stays an error.
    if (Number.isNaN(value) || /^[−-]?0\d/.test(token)) continue;
    result += text.slice(copied, index) + (Number.isFinite(value) ? String(value) : `${value < 0 ? "-" : ""}1e999`);
    copied = index + token.length;
  }
  return result + text.slice(copied);
}

/** Counts values without making them, since JSON.parse ends the process when they do not fit in memory. */
function checkSize(path: string, text: string): void {
  const refuse = (what: string): FileError => new FileError(path, undefined, `it is past the limit of ${what}.`);
  const outer: number[] = [];
  for (let k = 0, here = 0, values = 0, others = 0; k < text.length && outer.length <= MAX_DEPTH; k++) {
    const character = text[k];
    if (character === ",") {
      if (++here >= maxLines) throw refuse(`${maxLines} entries in a list`);
      if (++values >= maxNumbers) throw refuse(`${maxNumbers} numbers`);
    } else if (character === "]" || character === "}") here = outer.pop() ?? 0;
    else if (character === "[" || character === "{" || character === '"') {
      if (++others > maxFileDimension) throw refuse(`${maxFileDimension} lists, objects and names`);
      if (character === '"')
        for (k++; k < text.length && text[k] !== '"' && text[k] !== "\n"; k++) k += Number(text[k] === "\\");
      else {
        outer.push(here);
        here = 0;
      }
    }
  }
}

/** JSON.parse would keep the last of two equal keys without a word, and deep nesting would overflow the stack. */
function checkStructure(path: string, text: string): void {
  const open: (Set<string> | undefined)[] = [];
  for (const match of text.matchAll(/("[^"\\\n]*(?:\\.[^"\\\n]*)*")(\s*:)?|\/\/.*|[{}[\]]/g)) {
    const [token, key, colon] = match;
    if (token === "{" || token === "[") open.push(token === "{" ? new Set() : undefined);
    else if (token === "}" || token === "]") open.pop();
    else if (colon) {
      if (open.at(-1)?.has(key)) throw new FileError(path, lineAt(text, match.index), `the key ${key} is given twice.`);
      open.at(-1)?.add(key);
    }
    if (open.length > MAX_DEPTH)
      throw new FileError(path, lineAt(text, match.index), `nesting is past the limit of ${MAX_DEPTH} levels.`);
  }
  // A download that was cut short is not worth parsing twice to find where.
  if (open.length > 0 && text.length > LONGEST_SEARCHED) throw new FileError(path, undefined, TRUNCATED);
}

function syntaxError(path: string, text: string, { offset, length, error }: ParseError): FileError {
  const expectation = jsonc
    .printParseErrorCode(error)
    .replace(/(?<=.)[A-Z]/g, " $&")
    .toLowerCase();
  const cause =
    offset >= text.trimEnd().length
      ? TRUNCATED
      : `this is not valid JSON: ${expectation} at ${show(text.slice(offset, offset + Math.max(1, length)))}.`;
  return new FileError(path, lineAt(text, Math.min(offset, text.trimEnd().length)), cause);
}

/** jsonc.parse assigns its keys, which would make "__proto__" a prototype. These are defined, as JSON.parse does. */
function parseLeniently(path: string, text: string): unknown {
  const root: unknown[] = [];
  const open: object[] = [root];
  let key = "";
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (container: object): void => {
    add(container);
    open.push(container);
  };
  const visitor: JSONVisitor = {
    onObjectBegin: (): void => begin({}),
    onArrayBegin: (): void => begin([]),
    onObjectEnd: (): unknown => open.pop(),
    onArrayEnd: (): unknown => open.pop(),
    onObjectProperty(name: string): void {
      key = name;
    },
    onLiteralValue: add,
    onError(error: ParseError["error"], offset: number, length: number): never {
      throw syntaxError(path, text, { error, offset, length });
    },
  };
  jsonc.visit(text, visitor, { allowTrailingComma: true });
  return root[0];
}

/** Parses JSON, forgiving comments, trailing commas and other spellings of numbers. */
export function parseJson(path: string, given: string): JsonDocument {
  let text = given;
  let value: unknown;
  if (text.length > maxFileDimension) checkSize(path, text);
  checkStructure(path, text);
  try {
    value = JSON.parse(text);
  } catch {
    text = respellNumbers(path, text);
    value = parseLeniently(path, text);
  }
  return {
    value,
    lineOf(wanted: JSONPath): number | undefined {
      if (text.length > LONGEST_SEARCHED) return undefined;
      let [line, depth]: [number | undefined, number] = [undefined, 0];
      const visit = (offset: number, pathHere: () => JSONPath): void => {
        const here = pathHere();
        if (here.length > depth && here.every((step, k) => step === wanted[k]))
          [line, depth] = [lineAt(text, offset), here.length];
      };
      const onBegin = (offset: number, _length: number, _line: number, _column: number, here: () => JSONPath): void =>
        visit(offset, here);
      jsonc.visit(text, {
        onObjectBegin: onBegin,
        onArrayBegin: onBegin,
        onLiteralValue: (_value: unknown, ...place: Parameters<typeof onBegin>): void => onBegin(...place),
      });
      return line;
    },
  };
}
