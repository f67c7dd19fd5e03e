import { z } from "zod";
import { show, unknownName } from "../../input.js";
import { FileError } from "../source.js";
import type { JsonDocument } from "./syntax.js";

type Path = (string | number)[];

/** An object that reports an unknown key together with the nearest valid one. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue: z.core.$ZodRawIssue): string | undefined =>
      issue.code === "unrecognized_keys" ? unknownName("key", issue.keys[0], Object.keys(shape)).message : undefined,
  });
}

/** The issue to report. Of a union's alternatives, the one that got deepest is what the writer meant. */
function clearest(issues: readonly z.core.$ZodIssue[], prefix: Path): [Path, z.core.$ZodIssue] {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = [...prefix, ...issue.path, ...(issue.code === "unrecognized_keys" ? [issue.keys[0]] : [])] as Path;
  const alternatives = issue.code === "invalid_union" ? issue.errors.map((inner) => clearest(inner, path)) : [];
  const deepest = alternatives.sort(([a], [b]) => b.length - a.length)[0];
  return deepest?.[0].length > path.length ? deepest : [path, issue];
}

/** The document's value if it fits the schema, and otherwise an error with the line and the place. */
export function validate<Schema extends z.ZodType>(
  file: string,
  document: JsonDocument,
  schema: Schema,
): z.output<Schema> {
  const checked = schema.safeParse(document.value);
  if (checked.success) return checked.data;
  const [path, issue] = clearest(checked.error.issues, []);
  const place =
    path
      .map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`))
      .join("")
      .slice(1) || "the file";
  const found = path.reduce(
    (value: unknown, step) => (value as Record<string, unknown> | null)?.[step],
    document.value,
  );
  const expectation = issue.message.replace(/^Invalid input:? ?/, "").replace(/, received .*/, "");
  const wrong =
    found === undefined
      ? `${place} is missing.`
      : `${place} cannot be ${show(found)}${expectation && `: ${expectation}`}.`;
  throw new FileError(file, document.lineOf(path), issue.code === "unrecognized_keys" ? issue.message : wrong);
}

/** The `version` key of a stored format. */
export function versionKey(version: number): z.ZodOptional<z.ZodLiteral<number>> {
  return z.literal(version, `expected the number ${version}. A later version needs a later lvi-lab`).optional();
}
