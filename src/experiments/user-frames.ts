// Tells the frames of an error's stack that are in the user's code, by the lines that the user wrote.
import { createHash } from "node:crypto";
import { SourceMap, type SourceMapPayload } from "node:module";
import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";

const library = fileURLToPath(new URL("..", import.meta.url));
/** Of the frames within packages, this many of the innermost are shown. */
const SHOWN_OTHERS = 5;

/** Every script that has been compiled, since an error may pass through a function of any of them. */
const scripts = new Map<string, { payload: SourceMapPayload; linesBefore: number; map?: SourceMap }>();

/** What compiled code is called in a stack. It is the same in every thread and run, and changes with the code. */
export function scriptName(code: string): string {
  return `user-code-${createHash("sha256").update(code).digest("hex").slice(0, 12)}`;
}

/** The `sources` of the map are the names to show. `linesBefore` are put ahead of the code when it is run. */
export function registerScript(name: string, payload: SourceMapPayload, linesBefore: number = 0): void {
  scripts.set(name, { payload, linesBefore });
}

/** The file or cell, the line and its text; or undefined for a frame that is not the user's. */
function describeFrame(frame: string): string | undefined {
  const [, name = "", script = "", line, column] =
    /^\s*at (?:async )?(?:(.*?) \()?(.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
  const within = /^$|^eval\b|<anonymous>/.test(name) ? "" : `, in ${name.replace(/^Object\.| \[as .*/g, "")}`;
  const known = scripts.get(script);
  if (!known) {
    const path = script.startsWith("file:") ? fileURLToPath(script) : script;
    const isUsers = isAbsolute(path) && !path.startsWith(library) && !path.includes("node_modules");
    return isUsers ? `    at ${relative(".", path)}, line ${line}${within}` : undefined;
  }
  const { payload, linesBefore } = known;
  known.map ??= new SourceMap(payload);
  const entry = known.map.findEntry(Number(line) - 1 - linesBefore, Number(column) - 1);
  if (!("originalLine" in entry) || entry.originalSource.includes("node_modules")) return undefined;
  const { originalSource: source, originalLine: own } = entry;
  const text = payload.sourcesContent[payload.sources.indexOf(source)].split("\n")[own] ?? "";
  return `    at ${source}, line ${own + 1}${within}: ${text.trim().slice(0, 160)}`;
}

function framesOf(error: unknown): string[] {
  return String((error as Error | undefined)?.stack)
    .split("\n")
    .filter((line) => /^\s+at /.test(line));
}

/** The frames that were running and may be the user's, as the stack has them. A worker has no maps to tell them by. */
export function runningFrames(error: unknown): string[] {
  return framesOf(error).filter(
    (frame) => !/^\s*at async /.test(frame) && (/user-code-/.test(frame) || describeFrame(frame)),
  );
}

/** A message, followed by the innermost of these frames that is the user's. */
export function withPlace(message: string, frames: readonly string[] = []): string {
  const place = frames.map(describeFrame).find(Boolean);
  return place ? `${message}\n${place}` : message;
}

/** The user's frames. Those of a package follow if the error arose there, unless it is one of input or an interrupt. */
export function tracebackOf(error: Error): string[] {
  const frames = framesOf(error).map((frame) => ({ frame, own: describeFrame(frame) }));
  const first = frames.findIndex(({ own }) => own);
  const others = (first < 0 ? frames : frames.slice(0, first))
    .filter(
      ({ frame }) =>
        !/^(InputError|Interrupted)$/.test(error.name) &&
        !/node:|<anonymous>\)$|[\\/]jupyter[\\/]kernel[\\/]/.test(frame),
    )
    .map(({ frame }) => frame);
  const own = new Set(frames.flatMap((frame) => frame.own ?? []));
  return first < 0 || others.length === 0
    ? [...own, ...others]
    : [...own, "  It arose within:", ...others.slice(0, SHOWN_OTHERS)];
}
