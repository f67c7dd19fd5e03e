import { exactText } from "../text/numbers.js";

/** JSON with each list of numbers on one line. Typed arrays are lists, and a number that is not finite is null. */
export function formatJson(value: unknown, indent: string = ""): string {
  if (typeof value === "number") return Number.isFinite(value) ? exactText(value) : "null";
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const list = value as ArrayLike<unknown>;
    const items = Array.from(list, (item) => formatJson(item, inner));
    const nested = typeof list[0] === "object" && list[0] !== null;
    return nested ? `[\n${inner}${items.join(`,\n${inner}`)}\n${indent}]` : `[${items.join(", ")}]`;
  }
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${inner}${JSON.stringify(key)}: ${formatJson(member, inner)}`);
  return members.length === 0 ? "{}" : `{\n${members.join(",\n")}\n${indent}}`;
}
