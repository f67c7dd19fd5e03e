/** A user's file with a mistake on each of the lines 12, 17, 18 and 19. */
export const slips = `import { definePlainMethod } from "lvi-lab";

interface Table {
  [key: string]: { t: number };
}

export const slip = definePlainMethod({
  name: "slip",
  defaults: { t: 1 },
  start: () => (u) => {
    const table: Table = {};
    return u.times(table.missing.t);
  },
});

const stepping = (name: string, step: (u: any) => any) => definePlainMethod({ name, start: () => step });
export const wrongLength = stepping("wrong-length", (u) => u.plus([1]));
export const operators = stepping("operators", (u) => u.plus(2 * u));
export const endless = stepping("endless", () => { console.error("looping"); for (;;); });
`;
