import { checkKeys, InputError, refuseAsync, show } from "../input.js";
import { type ParameterValues, withDefaults } from "../parameters.js";
import { type AnyProblem, checkAnyProblem, type NonlinearProblem, type Problem } from "../problem/problem.js";
import { memoryLimit } from "./sizes.js";

export interface GeneratorDefinition<Parameters extends object = ParameterValues, Kind extends AnyProblem = Problem> {
  readonly name: string;
  /** Every parameter with its default, which also fixes its type. A random family has one called `seed`. */
  readonly defaults?: Parameters;
  /** Throws if the parameters are out of range. */
  check?(parameters: Parameters): void;
  /** Roughly the memory that the problem needs. One that would not fit is refused before it is built. */
  bytes?(parameters: Parameters): number;
  /** The same parameters must always give the same problem. */
  generate(parameters: Parameters): Kind;
}

/** A family of problems. Call it with parameters, as in `murty({ n: 64 })`, to get one of them. */
export interface ProblemGenerator<Parameters extends object = ParameterValues, Kind extends AnyProblem = Problem> {
  (parameters?: Partial<Parameters>): Kind;
  readonly definition: GeneratorDefinition<ParameterValues, Kind>;
}

function checkMemory(definition: GeneratorDefinition<ParameterValues, AnyProblem>, parameters: ParameterValues): void {
  const needed = definition.bytes?.(parameters) ?? 0;
  // Asking costs as much as building a small problem.
  const limit = needed > 1e7 ? memoryLimit() : Infinity;
  if (needed <= limit) return;
  const [wanted, there] = [needed, limit].map((bytes) => `${Number((bytes / 1e9).toPrecision(3))} GB`);
  throw new InputError(
    `${definition.name} with ${JSON.stringify(parameters)} needs about ${wanted} of memory, and there is ${there}. Choose a smaller size.`,
  );
}

/** Makes a family that sweeps and profiles treat exactly like a built-in one. */
export function defineGenerator<Parameters extends object = Record<never, never>>(
  given: GeneratorDefinition<Parameters>,
): ProblemGenerator<Parameters>;
export function defineGenerator<Parameters extends object = Record<never, never>>(
  given: GeneratorDefinition<Parameters, NonlinearProblem>,
): ProblemGenerator<Parameters, NonlinearProblem>;
export function defineGenerator(given: GeneratorDefinition<object, AnyProblem>): ProblemGenerator<object, AnyProblem> {
  checkKeys("key of a generator", given, ["name", "defaults", "check", "bytes", "generate"]);
  const definition = given as unknown as GeneratorDefinition<ParameterValues, AnyProblem>;
  const { name } = definition;
  if (typeof name !== "string" || name === "") throw new InputError(`A generator needs a name, not ${show(name)}.`);
  if (typeof definition.generate !== "function") throw new InputError(`Generator ${name} needs a generate function.`);
  const generator = (chosen: object = {}): AnyProblem => {
    const parameters = withDefaults(definition, chosen);
    checkMemory(definition, parameters);
    try {
      const problem = refuseAsync(definition.generate(parameters), `The generate function of ${name}`);
      checkAnyProblem(problem);
      return { name, ...problem };
    } catch (error) {
      // A limit on the address space, or a browser's, shows only when it is met.
      if (!(error instanceof RangeError && /allocation failed/i.test(error.message))) throw error;
      throw new InputError(`There is not enough memory to build ${name} at this size. Choose a smaller one.`);
    }
  };
  return Object.assign(generator, { definition });
}

/** A family's parameters, with their check and its memory, for another family that is built on it. */
export function inheritedFrom<Parameters extends object>({
  definition,
}: ProblemGenerator<Parameters>): Required<Pick<GeneratorDefinition<Parameters>, "defaults" | "check" | "bytes">> {
  return {
    defaults: definition.defaults as Parameters,
    check: (parameters: Parameters): void => definition.check?.(parameters as ParameterValues),
    bytes: (parameters: Parameters): number => definition.bytes?.(parameters as ParameterValues) ?? 0,
  };
}
