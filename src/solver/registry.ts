import { InputError, unknownName } from "../input.js";
import * as methods from "../methods/index.js";
import { type Method, type MethodFactory, traitsOf } from "../methods/method.js";

export const builtInMethods: readonly MethodFactory[] = [...Object.values(methods)] as MethodFactory[];

/** The names of the built-in methods, such as "accelerated-pu", as `solve`, sweeps and `--method` accept them. */
export const methodNames: readonly string[] = builtInMethods.map((method) => method.definition.name);

export function methodNamed(name: string): MethodFactory {
  const index = methodNames.indexOf(name);
  if (index < 0) throw unknownName("method", name, methodNames);
  return builtInMethods[index];
}

/** The method that runs unless another is chosen. */
export const defaultMethod: MethodFactory = methods.auto;

export function isBuiltIn({ definition }: Method): boolean {
  return traitsOf.has(definition);
}

/** A user's method is trusted to know. */
export function checkTakesConvexTerm(method: Method): void {
  if (!isBuiltIn(method) || traitsOf.get(method.definition)?.convexTerm) return;
  const able = [...new Set([defaultMethod, ...builtInMethods])]
    .filter(({ definition }) => traitsOf.get(definition)?.convexTerm)
    .map(({ definition }) => definition.name);
  throw new InputError(`${method.name} has no form for a convex term g. Use one of ${able.join(", ")}.`);
}
