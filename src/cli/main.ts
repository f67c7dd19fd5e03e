#!/usr/bin/env node
// In a clone it builds first, so the commands are imported only after that.
import { rebuild } from "../experiments/clone.js";
import { exitCodes } from "./exit.js";

const onlyAsks = /^(-h|--help|-V|--version)$/.test(process.argv[2] ?? "--help");
const complaints = onlyAsks ? undefined : rebuild();
if (complaints === undefined) await import("./program.js");
else {
  console.error(`lvi: src has been edited, and does not compile.\n${complaints}`);
  process.exitCode = exitCodes.fault;
}
