import { expect, test } from "vitest";
import { formatTable, lookup, pivot, summarize } from "../index.js";

/** Tables and summaries of rows in which `name` is a value, and a column that some of them lack. */
function writtenWith(name: string) {
  const rows = [
    { instance: "a", variant: name, products: 1, [name]: 5 },
    { instance: "b", variant: "other", products: 2 },
    { instance: "c", variant: "other", products: 3, [name]: null },
  ];
  const tables = [
    rows,
    pivot(rows),
    pivot(rows, { across: name }),
    pivot(rows, { by: name, across: "instance" }),
    pivot(rows, { value: name }),
    summarize(rows, { by: [name], value: "products" }),
    [{ found: lookup(rows, { [name]: undefined }, "products") }],
  ];
  return tables.flatMap((table) => ["csv", "html"].map((format) => formatTable(table, format))).join("");
}

test.each(["constructor", "__proto__", "toString"])("%s is a name like any other", (name) => {
  expect(writtenWith(name)).toBe(writtenWith("ordinary").replaceAll("ordinary", name));
});
