export { defineGenerator, type ProblemGenerator } from "./generators/generator.js";
export * from "./generators/index.js";
export * from "./generators/nonlinear/index.js";
export { InputError } from "./input.js";
export { type BoundInput, type MatrixInput, sparseMatrix, type VectorInput } from "./linalg/matrix/input.js";
export type { Operator } from "./linalg/matrix/operator.js";
export type { Triplets } from "./linalg/matrix/sparse.js";
export { type Random, seededRandom } from "./linalg/random.js";
export { setThreads } from "./linalg/simd/threads.js";
export * from "./methods/index.js";
export {
  defineMethod,
  type Method,
  type MethodContext,
  type MethodDefinition,
  type MethodFactory,
  type Stepper,
} from "./methods/method.js";
export type { LinearMap } from "./methods/plain/linear-map.js";
export type { PlainContext } from "./methods/plain/plain-context.js";
export { definePlainMethod } from "./methods/plain/plain-method.js";
export type { Vector } from "./methods/plain/vector.js";
export type { Certificate } from "./problem/certificate.js";
export { checkCertificate } from "./problem/check-certificate.js";
export {
  bimatrixGame,
  lcp,
  matrixGame,
  mixedLcp,
  type QuadraticProgramInput,
  quadraticProgram,
} from "./problem/constructors.js";
export { describeProblem, type ProblemInfo } from "./problem/describe.js";
export { createProblem, type ProblemInput } from "./problem/input.js";
export { type NonlinearProblemInput, nonlinearProblem } from "./problem/nonlinear-input.js";
export type { AnyProblem, NonlinearProblem, Problem } from "./problem/problem.js";
export { residual } from "./problem/residual.js";
export { ball } from "./sets/ball.js";
export { box, nonnegative, wholeSpace } from "./sets/box.js";
export { customSet } from "./sets/custom.js";
export { productSet } from "./sets/product.js";
export { project } from "./sets/projection.js";
export { secondOrderCone } from "./sets/second-order-cone.js";
export type { ConvexSet } from "./sets/set.js";
export { simplex } from "./sets/simplex.js";
export type { Progress, SolveOptions } from "./solver/options.js";
export { methodNames } from "./solver/registry.js";
export type { History, Result, Status } from "./solver/result.js";
export { solve } from "./solver/solve.js";
export { type StoppingRule, stoppingRules } from "./solver/stopping.js";
export { type Verdict, verdict } from "./verdict/verdict.js";
