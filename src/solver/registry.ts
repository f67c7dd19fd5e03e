import { unknownName } from "../input.js";
import * as methods from "../methods/index.js";
import type { MethodFactory } from "../methods/method.js";

export const builtInMethods: readonly MethodFactory[] = [...Object.values(methods)] as MethodFactory[];

export const methodNames: readonly string[] = builtInMethods.map((method) => method.definition.name);

export function methodNamed(name: string): MethodFactory {
  const index = methodNames.indexOf(name);
  if (index < 0) throw unknownName("method", name, methodNames);
  return builtInMethods[index];
}
