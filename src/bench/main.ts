// `npm run bench`: measures lvi-lab against its peers and its targets.
import { join } from "node:path";
import { Argument, Command, Option } from "commander";
import { packageRoot } from "../experiments/environment.js";
import type { Row } from "../experiments/tables/cells.js";
import { formatTable } from "../experiments/tables/format.js";
import { Findings } from "./record.js";
import { saverIn } from "./saved-run.js";
import { eigenSuite, lcpSuite, productSuite, puSuite } from "./suites/dense.js";
import { explorerSuite } from "./suites/explorer.js";
import { formulasSuite } from "./suites/formulas.js";
import { largeSuite, memorySuite, obstacleSuite, scalingSuite } from "./suites/growth.js";
import { nonlinearObstacleSuite, nonlinearSuite } from "./suites/nonlinear.js";
import {
  coneSuite,
  largeQpSuite,
  marosMeszarosSuite,
  netlibSuite,
  nonMonotoneSuite,
  semidefiniteSuite,
  smallNetlibSuite,
  smallQpSuite,
} from "./suites/programs.js";
import { polyhedralSuite, projectionSuite, smallSuite } from "./suites/small.js";
import { readingSuite, startSuite, sweepSuite } from "./suites/tools.js";
import { writeTables } from "./tables.js";

/** Those with peers are in the order of the table of classes. */
const suites: Readonly<Record<string, (findings: Findings) => Promise<void>>> = {
  // These three measure this very process, so nothing large may be solved here before them.
  start: startSuite,
  memory: memorySuite,
  "nonlinear-obstacle": nonlinearObstacleSuite,
  nonlinear: nonlinearSuite,
  formulas: formulasSuite,
  pu: puSuite,
  lcp: lcpSuite,
  obstacle: obstacleSuite,
  polyhedral: polyhedralSuite,
  projections: projectionSuite,
  small: smallSuite,
  "non-monotone": nonMonotoneSuite,
  "small-qp": smallQpSuite,
  "maros-meszaros": marosMeszarosSuite,
  "large-qp": largeQpSuite,
  "small-netlib": smallNetlibSuite,
  netlib: netlibSuite,
  cones: coneSuite,
  semidefinite: semidefiniteSuite,
  product: productSuite,
  eigen: eigenSuite,
  reading: readingSuite,
  sweep: sweepSuite,
  explorer: explorerSuite,
  scaling: scalingSuite,
  large: largeSuite,
};

const command = new Command("npm run bench --")
  .description("Measure against peers and targets. A run of every suite is saved to data/bench and the docs.")
  .addArgument(new Argument("[suites...]", "the suites to run (default: all)").choices(Object.keys(suites)))
  .option("--save", "replace the named suites in the saved run, and keep the others")
  .addOption(new Option("--quick", "only try each suite, on a few problems, and save nothing").conflicts("save"))
  .parse();
const { save = command.args.length === 0, quick = false } = command.opts<{ save?: boolean; quick?: boolean }>();
const saveSuite = save && !quick ? saverIn(join(packageRoot, "data/bench"), Object.keys(suites)) : undefined;

function print(rows: readonly Row[]): void {
  if (rows.length > 0) console.log(`\n${formatTable(rows, "text")}`);
}

const done: Findings[] = [];
for (const name of command.args.length > 0 ? command.args : Object.keys(suites)) {
  const findings = new Findings(name, quick);
  const began = performance.now();
  try {
    await suites[name](findings);
  } catch (error) {
    console.error(`The suite ${name} failed, and what was saved of it before is kept.`, error);
    process.exitCode = 1;
    continue;
  }
  const seconds = Math.round((performance.now() - began) / 1000);
  console.error(`The suite ${name} took ${seconds} s.`);
  if (saveSuite) writeTables(packageRoot, saveSuite(findings, seconds));
  done.push(findings);
}
if (!saveSuite) for (const key of ["runs", "figures"] as const) print(done.flatMap((findings): Row[] => findings[key]));
print(done.flatMap(({ classes }) => classes));
for (const what of new Set(done.flatMap(({ skipped }) => skipped))) console.log(`Skipped: ${what}`);
