import { InputError } from "../../input.js";
import type { ExplicitMatrix } from "../../linalg/matrix/matrix.js";
import { type Expectation, FileError } from "../source.js";
import { conesNotRead, isFieldOfCones, mayHoldCones } from "./cones.js";
import { constraintNames, isAmong, keyOf, type Layout, layouts, namesOf } from "./layouts.js";
import { lengthOf, type Part } from "./readings.js";

/** A variable of a file, or a file of a folder, not yet read. */
export interface Entry {
  readonly name: string;
  /** What messages call it. */
  readonly shown: string;
  read(expected: Expectation): Part;
}

const list = (entries: readonly Entry[]): string => entries.map(({ shown }) => shown).join(", ");

/** The layout that the names are in, and the entries that it has no use for. */
export function recognise(place: string, entries: readonly Entry[]): { layout: Layout; unused: Entry[] } {
  checkNoCones(place, entries);
  const has = (names: readonly string[]): boolean => entries.some(({ name }) => isAmong(name, names));
  const fits = ({ H, c, sign }: Layout): boolean => (!H || has([H])) && has(c) && (!sign || has(sign));
  const layout = layouts.find(fits);
  if (layout) return { layout, unused: entries.filter(({ name }) => !isAmong(name, namesOf(layout).flat())) };
  const found = `found ${list(entries.slice(0, 30)) || "nothing"}`;
  if (entries.some(({ name }) => /^arr_\d+$/.test(name))) {
    const advice = "Name the arrays, as in numpy.savez(file, H=H, c=c)";
    throw new FileError(place, undefined, `arrays were saved without names; ${found}. ${advice}.`);
  }
  const square = layouts.find(({ H }) => H && has([H]))?.H;
  const cause = square ? `${square} has no vector to go with it.` : "no matrix is named H, M or P.";
  const expected = "Expected H and c, M and q, P and q, or another layout in docs/formats.md";
  throw new FileError(place, undefined, `${cause} ${expected}; ${found}.`);
}

/** These always belong to the problem. */
const reserved: readonly string[] = layouts.flatMap((layout) => (layout.title ? [] : namesOf(layout).flat()));
const knownConstraints: readonly string[] = layouts.flatMap((layout) => constraintNames(layout).flat());
const constraintPatterns: readonly RegExp[] = [
  /^[abcdgh](eq|ineq|neq|ub|lb|leq|geq|lower|upper)\d*$/,
  /^[ab](e|i|in|le|ge)\d*$/,
  /^[xb](min|max|lo|hi|low|high|l|u|lb|ub|lower|upper)$/,
  /^([lu]b.?|[rc][lu]|b[lu][cx]|lo|hi|low|high)$/,
  /^(lower|upper)|.bounds?$|constraint|ineq/,
  /^(sense|[vc]type|intcon|integrality)$/,
];

function matrixOf(entry: Entry): ExplicitMatrix | undefined {
  try {
    return entry.read({ vector: false, finite: false }).matrix;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function isEmpty(entry: Entry): boolean {
  const matrix = matrixOf(entry);
  return matrix !== undefined && matrix.rows * matrix.columns === 0;
}

export function checkNoCones(place: string, entries: readonly Entry[]): void {
  const describesCones = (entry: Entry): boolean => {
    if (!mayHoldCones(entry.name)) return isFieldOfCones(entry.name) && !isEmpty(entry);
    // A matrix K is more often a stiffness, and a vector dims a size.
    return /cone/i.test(entry.name) ? !isEmpty(entry) : matrixOf(entry) === undefined;
  };
  const cones = entries.find(describesCones);
  if (cones) throw new FileError(place, undefined, conesNotRead(cones.shown));
}

/** Whether leaving an entry out would probably change the problem, going by its name and its size. */
function looksLikeConstraint(entry: Entry, others: readonly Entry[], n: number): boolean {
  const key = keyOf(entry.name);
  if (key === "bounds") return matrixOf(entry)?.rows === n;
  if ((key.length > 1 && isAmong(key, knownConstraints)) || constraintPatterns.some((pattern) => pattern.test(key)))
    return !isEmpty(entry);
  // Single letters name many things, so they count only as a matrix that multiplies x, with a right side.
  const matrix = /^[A-G]_?\d?$/.test(entry.name) ? matrixOf(entry) : undefined;
  if (matrix?.columns !== n || matrix.rows === 0) return false;
  const isSide = (other: Entry): boolean => {
    const side = /^[a-h]_?\d?$/.test(other.name) ? matrixOf(other) : undefined;
    return side !== undefined && lengthOf(side) === matrix.rows;
  };
  return key === "G" || others.some(isSide);
}

/** Refuses an unused entry that seems to be a part of the problem, which has n variables. */
export function checkUnused(
  place: string,
  layout: Layout,
  entries: readonly Entry[],
  unused: readonly Entry[],
  n: number,
): void {
  const isQuadratic = (entry: Entry): boolean => {
    const matrix = layout.H ? undefined : matrixOf(entry);
    return n > 1 && matrix?.rows === n && matrix.columns === n;
  };
  for (const entry of unused) {
    let looks = "";
    if (looksLikeConstraint(entry, unused, n)) looks = " looks like a constraint, but";
    else if (isQuadratic(entry)) looks = " looks like a quadratic term, but";
    else if (!isAmong(entry.name, reserved) || isEmpty(entry)) continue;
    const used = entries.filter((other) => !unused.includes(other));
    const names = namesOf(layout).flatMap((alternatives) => alternatives.slice(0, 1));
    const advice = `Remove or rename it. The names of this layout are ${names.join(", ")}; docs/formats.md has the others.`;
    throw new FileError(place, undefined, `${entry.name}${looks} has no place beside ${list(used)}. ${advice}`);
  }
}
