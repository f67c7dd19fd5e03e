import { checkKeys, InputError, show } from "../input.js";
import { type ParameterValues, withDefaults } from "../parameters.js";
import { checkProblem, type Problem } from "../problem/problem.js";

export interface GeneratorDefinition<Parameters extends object = ParameterValues> {
  readonly name: string;
  /** Every parameter with its default, which also fixes its type. A random family has one called `seed`. */
  readonly defaults?: Parameters;
  /** Throws if the parameters are out of range. */
  check?(parameters: Parameters): void;
  /** The same parameters must always give the same problem. */
  generate(parameters: Parameters): Problem;
}

/** A family of problems. Call it with parameters, as in `murty({ n: 64 })`, to get one of them. */
export interface ProblemGenerator<Parameters extends object = ParameterValues> {
  (parameters?: Partial<Parameters>): Problem;
  readonly definition: GeneratorDefinition;
}

/** Makes a family that sweeps and profiles treat exactly like a built-in one. */
export function defineGenerator<Parameters extends object = Record<never, never>>(
  given: GeneratorDefinition<Parameters>,
): ProblemGenerator<Parameters> {
  checkKeys("key of a generator", given, ["name", "defaults", "check", "generate"]);
  const definition = given as unknown as GeneratorDefinition;
  const { name } = definition;
  if (typeof name !== "string" || name === "") throw new InputError(`A generator needs a name, not ${show(name)}.`);
  if (typeof definition.generate !== "function") throw new InputError(`Generator ${name} needs a generate function.`);
  const generator = (chosen: Partial<Parameters> = {}): Problem => {
    const problem = definition.generate(withDefaults(definition, chosen));
    checkProblem(problem);
    return { name, ...problem };
  };
  return Object.assign(generator, { definition });
}
