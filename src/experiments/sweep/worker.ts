import { workerData } from "node:worker_threads";
import workerpool from "workerpool";
import type { Row } from "../tables/cells.js";
import { Catalogue } from "./catalogue.js";
import { execute, type Task } from "./execute.js";

const catalogue = new Catalogue(workerData.modules);
workerpool.worker({ execute: (task: Task): Row => execute(task, catalogue) });
