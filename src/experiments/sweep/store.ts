import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../../io/source.js";
import { writeFile } from "../../io/write-file.js";
import { type Cell, columnsOf, type Row } from "../tables/cells.js";
import { formatTable } from "../tables/format.js";
import { outcomeColumns } from "./execute.js";

const STORE_VERSION = 1;
const GRID_FILE = "lvi-store.json";

/** The whole grid of the sweep last run in a store, whichever shard of it ran there. */
export interface Grid {
  readonly shards: number;
  readonly runs: readonly { readonly key: string; readonly labels: Row }[];
}

/** Labels first, then the outcome. `instance` and `variant` repeat other columns in words, so they come last. */
export function columnsOfRuns(rows: readonly Row[]): string[] {
  const present = columnsOf(rows);
  const last = [...outcomeColumns, "instance", "variant"];
  return [...present.filter((column) => !last.includes(column)), ...last];
}

// JSON has no infinity, and a diverged run's residual may be one.
function encode(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
}

function decode(outcome: Record<string, Cell | { number: string }>): Row {
  return Object.fromEntries(
    Object.entries(outcome).map(([key, value]) => [
      key,
      typeof value === "object" && value ? Number(value.number) : value,
    ]),
  );
}

/** A folder of finished runs. Each is a line added to a log as it ends, so a crash can cost only a line half written. */
export class RunStore {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  private checkVersion(path: string, version: unknown): void {
    if (version === STORE_VERSION) return;
    throw new FileError(
      path,
      undefined,
      `this store has version ${version}, and this release reads ${STORE_VERSION}. Upgrade lvi-lab.`,
    );
  }

  readGrid(): Grid | undefined {
    const path = join(this.folder, GRID_FILE);
    if (!existsSync(path)) return undefined;
    let stored: Grid & { version: unknown };
    try {
      stored = JSON.parse(readFileSync(path, "utf8"));
    } catch {
      throw new FileError(path, undefined, "it is damaged. Delete it and run the sweep again; finished runs are kept.");
    }
    this.checkVersion(path, stored?.version);
    return { shards: stored.shards, runs: stored.runs };
  }

  writeGrid(grid: Grid): void {
    writeFile(join(this.folder, GRID_FILE), `${JSON.stringify({ version: STORE_VERSION, ...grid })}\n`);
  }

  /** The outcome of every run ever finished here, by key. */
  readOutcomes(): Map<string, Row> {
    const outcomes = new Map<string, Row>();
    const logs = existsSync(this.folder)
      ? readdirSync(this.folder).filter((name) => /^runs-.*\.jsonl$/.test(name))
      : [];
    for (const path of logs.sort().map((name) => join(this.folder, name))) {
      for (const line of readFileSync(path, "utf8").split("\n")) {
        let record: { version: unknown; key: string; outcome: Row };
        try {
          record = JSON.parse(line);
        } catch {
          // Blank, or cut short by a crash, in which case that run is simply done again.
          continue;
        }
        this.checkVersion(path, record?.version);
        if (!outcomes.has(record.key)) outcomes.set(record.key, decode(record.outcome));
      }
    }
    return outcomes;
  }

  /** Returns the function that adds a run to a log. Each shard has its own, so that shards can share a folder. */
  openLog(name: string): (key: string, labels: Row, outcome: Row) => void {
    const path = join(this.folder, `runs-${name}.jsonl`);
    mkdirSync(this.folder, { recursive: true });
    if (existsSync(path) && (readFileSync(path).at(-1) ?? 10) !== 10) appendFileSync(path, "\n");
    return (key: string, labels: Row, outcome: Row): void =>
      appendFileSync(path, `${JSON.stringify({ version: STORE_VERSION, key, labels, outcome }, encode)}\n`);
  }

  writeCsv(rows: readonly Row[]): void {
    writeFile(join(this.folder, "runs.csv"), formatTable(rows, "csv", { columns: columnsOfRuns(rows) }));
  }
}

/** A row for each of these runs that has finished, in their order. */
export function finishedRows(runs: Grid["runs"], outcomes: ReadonlyMap<string, Row>): Row[] {
  return runs.filter(({ key }) => outcomes.has(key)).map(({ key, labels }) => ({ ...labels, ...outcomes.get(key) }));
}
