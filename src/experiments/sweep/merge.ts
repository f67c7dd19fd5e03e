import { InputError } from "../../input.js";
import { FileError } from "../../io/source.js";
import type { Row } from "../tables/cells.js";
import { finishedRows, type Grid, RunStore } from "./store.js";

function gridOf(store: RunStore): Grid {
  const grid = store.readGrid();
  if (!grid) throw new FileError(store.folder, undefined, "this is not the output folder of a sweep.");
  return grid;
}

/** The finished runs of the sweep last run in a folder, whichever release ran it. */
export function readRuns(folder: string): Row[] {
  const store = new RunStore(folder);
  return finishedRows(gridOf(store).runs, store.readOutcomes());
}

function checkComplete({ shards, runs }: Grid, outcomes: ReadonlyMap<string, Row>): void {
  const gaps = new Map<number, number>();
  for (const [k, { key }] of runs.entries())
    if (!outcomes.has(key)) gaps.set(k % shards, (gaps.get(k % shards) ?? 0) + 1);
  if (gaps.size === 0) return;
  const described = [...gaps]
    .sort(([a], [b]) => a - b)
    .map(([shard, missing]) => {
      const size = Math.ceil((runs.length - shard) / shards);
      return `shard ${shard + 1}/${shards} ${missing === size ? "is missing" : `lacks ${missing} of its ${size} runs`}`;
    });
  throw new InputError(`Nothing was merged: ${described.join(", ")}. Run them with --shard, and merge again.`);
}

/** Joins the shards of one sweep into a store of the whole. Refuses if any is missing, unfinished or of another sweep. */
export function mergeSweeps(folders: readonly string[], out: string): Row[] {
  if (!Array.isArray(folders) || folders.length === 0) throw new InputError("There are no folders to merge.");
  const stores = folders.map((folder) => new RunStore(folder));
  const grids = stores.map(gridOf);
  const keysOf = ({ runs }: Grid): string => runs.map(({ key }) => key).join();
  const stranger = grids.findIndex((grid) => keysOf(grid) !== keysOf(grids[0]));
  if (stranger >= 0) {
    const cause = `this is a shard of another sweep than ${folders[0]}: the grid, a problem file or the code differs.`;
    throw new FileError(folders[stranger], undefined, cause);
  }
  const outcomes = new Map(stores.toReversed().flatMap((store) => [...store.readOutcomes()]));
  const grid = grids.reduce((finest, other) => (other.shards > finest.shards ? other : finest));
  checkComplete(grid, outcomes);

  const target = new RunStore(out);
  target.readGrid();
  const held = target.readOutcomes();
  const log = target.openLog("merged");
  for (const { key, labels } of grid.runs) if (!held.has(key)) log(key, labels, outcomes.get(key) as Row);
  target.writeGrid({ ...grid, shards: 1 });
  const rows = readRuns(out);
  target.writeCsv(rows);
  return rows;
}
