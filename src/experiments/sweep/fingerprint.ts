import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { Session } from "node:inspector";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as mlMatrix from "ml-matrix";
import * as core from "../../index.js";
import * as io from "../../io/index.js";
import { plainStepper } from "../../methods/plain/plain-method.js";

export function digest(...parts: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("hex").slice(0, 32);
}

/** Of a file, or of every file in a folder. */
export function digestOfPath(path: string, counts: (name: string) => boolean = (): boolean => true): string {
  if (!statSync(path).isDirectory()) return digest(readFileSync(path));
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/"));
  const files = names.filter((name) => counts(name) && statSync(join(path, name)).isFile()).sort();
  return digest(...files.flatMap((name) => [name, readFileSync(join(path, name))]));
}

// Taken as the library loads: a rebuild under a running notebook changes the files, but not the code that runs.
export const libraryFingerprint: string = digestOfPath(fileURLToPath(new URL("../..", import.meta.url)), (name) =>
  /^(linalg|sets|problem|scaling|verdict|generators|methods|solver|io)\/.*(?<!\.d|\.test)\.[jt]s$/.test(name),
);

const MAX_VALUES = 200_000;
/** What the library's own fingerprint covers: its exports, and the parts of its methods and families that others wrap. */
const libraryValues = new Map<unknown, string>(
  [core, io, mlMatrix, { plainStepper }].flatMap(Object.entries).flatMap(([name, value]): [unknown, string][] => {
    const parts = Object.entries(value?.definition ?? {}).filter(([, part]) => typeof part === "function");
    return [[value, name], ...parts.map(([key, part]): [unknown, string] => [part, `${name}.${key}`])];
  }),
);

/** The variables that a function closes over, innermost scope first. Only the inspector can see them. */
function scopesOf(session: Session, inspected: unknown): object[] {
  type Described = { name: string; value?: { objectId?: string; description?: string } };
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    session.post(method, parameters, (_error, result) => {
      answer = result;
    });
    return answer as Answer;
  };
  const members = (objectId: string | undefined): { result: Described[]; internalProperties?: Described[] } =>
    ask("Runtime.getProperties", { objectId, ownProperties: true });
  const shelf = Symbol.for("lvi-lab.inspected");
  const box = { inspected, scopes: [] as object[] };
  Reflect.set(globalThis, shelf, box);
  const where = 'globalThis[Symbol.for("lvi-lab.inspected")]';
  const { result } = ask<{ result: { objectId: string } }>("Runtime.evaluate", { expression: `${where}.inspected` });
  const list = members(result.objectId).internalProperties?.find(({ name }) => name === "[[Scopes]]");
  for (const { value } of members(list?.value?.objectId).result) {
    if (!value?.objectId || value.description === "Global") continue;
    ask("Runtime.callFunctionOn", {
      objectId: value.objectId,
      functionDeclaration: `function () { ${where}.scopes.push(this.object); }`,
    });
  }
  Reflect.deleteProperty(globalThis, shelf);
  return box.scopes;
}

/**
 * A fingerprint of a definition made in memory: its code, and the code and data that it uses from outside itself.
 * If those cannot all be read, it is one that never recurs, so that no stored run is reused.
 */
export function fingerprintInMemory(definition: object): string {
  const session = new Session();
  const parts: (string | NodeJS.ArrayBufferView)[] = [];
  const seen = new Map<unknown, number>();
  const visitFunction = (inspected: object): void => {
    const source = Function.prototype.toString.call(inspected);
    parts.push(source, (inspected as { name: string }).name);
    if (source.endsWith("[native code] }")) {
      if (String(parts.at(-1)).startsWith("bound ")) throw new Error("A bound function hides what it is bound to.");
      return;
    }
    const scopes = [...scopesOf(session, inspected), globalThis];
    // Following only the member that is used keeps `exports.f` in a notebook from pulling in every variable there.
    for (const [, name, member] of source.matchAll(
      /(?<![\w$])(?<![^.]\.)([\p{ID_Start}_$][\p{ID_Continue}$]*)(?:\.([\p{ID_Continue}$]+))?/gu,
    )) {
      const scope = scopes.find((candidate) => Object.hasOwn(candidate, name));
      const builtIn =
        scope === globalThis &&
        (!Object.prototype.propertyIsEnumerable.call(scope, name) ||
          /^(performance|crypto|fetch|set|clear|queue|structuredClone)/.test(name));
      if (!scope || (builtIn && name !== "globalThis" && name !== "process")) continue;
      const value = Reflect.get(scope, name);
      const isNamespace =
        member && typeof value === "object" && value !== null && Object.hasOwn(value, member) && !Array.isArray(value);
      if (isNamespace && !(typeof value[member] === "function" && /\bthis\b/.test(String(value[member]))))
        visit(value[member]);
      else visit(value);
    }
  };
  const visit = (value: unknown): void => {
    if (parts.length > MAX_VALUES) throw new Error("There is too much to read.");
    if (Object(value) !== value) parts.push(`${typeof value} ${String(value)}`);
    else if (libraryValues.has(value) || seen.has(value))
      parts.push(`known ${libraryValues.get(value) ?? seen.get(value)}`);
    else if (ArrayBuffer.isView(value)) parts.push(value as NodeJS.ArrayBufferView);
    else {
      seen.set(value, seen.size);
      if (typeof value === "function") visitFunction(value);
      else if (value instanceof Map || value instanceof Set) visit([...value]);
      else if (!Array.isArray(value) && ![Object.prototype, null].includes(Object.getPrototypeOf(value)))
        visit(Object.getPrototypeOf(value).constructor);
      for (const [key, member] of Object.entries(value as object)) {
        parts.push(key);
        visit(member);
      }
    }
  };
  try {
    session.connect();
    visit(definition);
    return digest(...parts);
  } catch {
    return randomUUID();
  } finally {
    session.disconnect();
  }
}
