import { join } from "node:path";
import { type Command, Option } from "commander";
import type { Table1Options, Table1Row } from "../experiments/table1.js";
import type { Method, MethodFactory } from "../methods/method.js";
import type { ParameterValues } from "../parameters.js";
import { collect, collectParameter, parseList, parseNumber } from "./arguments.js";
import { divertLogging, print } from "./output.js";

interface Table1Flags extends Omit<Table1Options, "methods"> {
  methods?: string[];
  parameter?: ParameterValues;
  module?: string[];
  out?: string;
  json?: boolean;
}

/** Each parameter goes to every method that has one of its name. By default, a file's methods join the paper's. */
async function chooseMethods({ methods, parameter = {}, module = [] }: Table1Flags): Promise<Method[]> {
  const [{ Catalogue }, { table1Methods }, { checkKeys }] = await Promise.all([
    import("../experiments/sweep/catalogue.js"),
    import("../experiments/table1.js"),
    import("../input.js"),
  ]);
  const catalogue = await Catalogue.load(module);
  const factories = (methods ?? [...table1Methods, ...catalogue.methods.ownNames]).map(
    (name) => catalogue.methods.named(name).factory,
  );
  const keysOf = ({ definition }: MethodFactory): string[] => Object.keys(definition.defaults ?? {});
  checkKeys("parameter of these methods", parameter, [...new Set(factories.flatMap(keysOf))]);
  return factories.map((factory) => factory(Object.fromEntries(keysOf(factory).map((key) => [key, parameter[key]]))));
}

async function run(flags: Table1Flags): Promise<void> {
  const { out, json, parameter, module, ...options } = flags;
  if (json) divertLogging();
  const methods = await chooseMethods(flags);
  const [{ table1, table1Layout, table1Tolerance }, { formatTable, writeTable }, { writeManifest }] = await Promise.all(
    [
      import("../experiments/table1.js"),
      import("../experiments/tables/format.js"),
      import("../experiments/environment.js"),
    ],
  );
  const onRow = ({ method, parameters, n, status, iterations }: Table1Row): void =>
    console.error(
      `${method}${parameters ? `(${parameters})` : ""}, N = ${n}: ${status} after ${iterations} iterations`,
    );
  const rows = table1({ ...options, methods, onRow });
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
  if (json) print(JSON.stringify(rows, null, 2));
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
    methodParameters: Object.fromEntries(methods.map(({ name, parameters }) => [name, parameters])),
    modules: module,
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
    .option(
      "--parameter <name=value>",
      "such as tau=1.5, for each method that has it; may be repeated",
      collectParameter,
    )
    .option("--module <file>", "a TypeScript file that exports methods of your own", collect)
    .option("--max-iterations <count>", "stop each run after this many steps", parseNumber)
    .option("--time-limit <seconds>", "stop each run after this long", parseNumber)
    .option("--repeats <count>", "warm up, time the methods in turns this often, and give the median", parseNumber)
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
