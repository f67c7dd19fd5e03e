/** Makes each of these members an error to read. They are not enumerable, so the object can still be copied. */
export function withhold<Whole extends object, Member extends string>(
  from: Whole,
  members: readonly Member[],
  refuse: (what: string) => never,
): Whole & Record<Member, never> {
  for (const member of members) Object.defineProperty(from, member, { enumerable: false, get: () => refuse(member) });
  return from as Whole & Record<Member, never>;
}
