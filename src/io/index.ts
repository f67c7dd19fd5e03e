export { type MatrixFiles, type ReadOptions, readMatrix, readProblem } from "./read.js";
export { writeSolution } from "./solution.js";
export { writeProblem } from "./write.js";
