export { defineGenerator, type GeneratorDefinition, type ProblemGenerator } from "./generator.js";
export { type MurtyParameters, murty, murtyLcp } from "./murty.js";
