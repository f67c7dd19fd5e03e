import { stringify } from "csv-stringify/sync";

/** CSV with numbers in full. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function formatCsv(records: readonly (readonly unknown[])[]): string {
  return stringify(records as unknown[][], {
    cast: {
      string: (text: string): string => (/^[=+@\t\r-]/.test(text) ? `'${text}` : text),
      number: (value: number): string => (Number.isNaN(value) ? "" : String(value)),
      boolean: String,
    },
  });
}
