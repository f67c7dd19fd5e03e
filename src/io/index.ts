export type { ReadOptions } from "./options.js";
export { type MatrixFiles, readMatrix, readProblem } from "./read.js";
export { writeSolution } from "./solution.js";
export { writeProblem } from "./write.js";
