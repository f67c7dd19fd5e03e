import { join } from "node:path";
import { type Command, Option } from "commander";
import type { Table1Options, Table1Row } from "../experiments/table1.js";
import { parseList, parseNumber } from "./arguments.js";

async function run({ out, json, ...options }: Table1Options & { out?: string; json?: boolean }): Promise<void> {
  const [{ table1, table1Layout, table1Tolerance }, { formatTable, writeTable }, { writeManifest }] = await Promise.all(
    [
      import("../experiments/table1.js"),
      import("../experiments/tables/format.js"),
      import("../experiments/environment.js"),
    ],
  );
  const onRow = ({ method, n, status, iterations }: Table1Row): void =>
    console.error(`${method}, N = ${n}: ${status} after ${iterations} iterations`);
  const rows = table1({ ...options, onRow });
  const captions = {
    iterations: "Iterations",
    seconds: "Seconds",
    residual: "Residual ‖e‖",
    error: "True error ‖x − x*‖",
  } as const;
  const tables = (Object.keys(captions) as (keyof typeof captions)[]).map((quantity) => ({
    quantity,
    lines: table1Layout(rows, quantity),
    caption: captions[quantity],
  }));
  if (json) console.log(JSON.stringify(rows, null, 2));
  else {
    for (const { lines, caption } of tables) console.log(formatTable(lines, "text", { caption }));
    console.log("The published counts do not follow from the paper's text; see docs/table-1.md.");
  }
  if (out === undefined) return;
  writeTable(join(out, "table1"), rows);
  for (const { quantity, lines, caption } of tables) writeTable(join(out, `table1-${quantity}`), lines, { caption });
  writeManifest(join(out, "manifest.json"), {
    ...options,
    sizes: [...new Set(rows.map(({ n }) => n))],
    methods: [...new Set(rows.map(({ method }) => method))],
    tolerance: table1Tolerance,
  });
}

export function addTable1Command(program: Command): void {
  program
    .command("table1")
    .description("run the paper's experiment, and show it beside the published Table 1")
    .option("--sizes <list>", "values of N (default: the paper's nine, 8 to 2000)", (text) =>
      parseList(text).map(parseNumber),
    )
    .option("--methods <list>", "method names (default: pu,he-zhou,han-lo,han-lo-projected)", parseList)
    .addOption(new Option("--start <point>", "the start point").choices(["zeros", "ones"]).default("zeros"))
    .addOption(
      new Option("--operator <kind>", "H as an O(N) operator, or stored")
        .choices(["structured", "dense"])
        .default("structured"),
    )
    .option("--out <folder>", "save the tables as CSV, Markdown and LaTeX, with a manifest")
    .option("--json", "print a JSON list, with an object for each run")
    .action(run);
}
