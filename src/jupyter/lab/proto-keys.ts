// JupyterLab copies objects by assignment, which makes the value of a "__proto__" key the copy's prototype, out of
// sight of any check on its own keys. So no JSON keeps that key on its way into or out of the lab.

/** A copy of JSON data, in plain objects. What a parser has already made a prototype is left behind too. */
export function withoutProtoKeys<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutProtoKeys) as T;
  const kept = Object.entries(value).filter(([key]) => key !== "__proto__");
  return Object.fromEntries(kept.map(([key, part]) => [key, withoutProtoKeys(part)])) as T;
}

/** Whether text that the page will parse as JSON5 spells that key, with any escapes. */
export function spellsProtoKey(text: string): boolean {
  const unescaped = text.replace(/\\(?:u00|x)([\da-f]{2})|\\\s*/gi, (_, code?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : "",
  );
  return unescaped.includes("__proto__");
}
