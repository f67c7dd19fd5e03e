export { type MatrixFiles, type ReadOptions, readMatrix, readProblem } from "./read.js";
export { writeProblem, writeSolution } from "./write.js";
