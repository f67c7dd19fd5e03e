import { unknownName } from "../input.js";
import { baselines } from "../methods/baselines.js";
import { hanLo, hanLoProjected } from "../methods/han-lo.js";
import { heZhou } from "../methods/he-zhou.js";
import type { MethodFactory } from "../methods/method.js";
import { pu } from "../methods/pu.js";

export const builtInMethods: readonly MethodFactory[] = [
  pu,
  heZhou,
  hanLo,
  hanLoProjected,
  ...baselines,
] as MethodFactory[];

export const methodNames: readonly string[] = builtInMethods.map((method) => method.definition.name);

export function methodNamed(name: string): MethodFactory {
  const index = methodNames.indexOf(name);
  if (index < 0) throw unknownName("method", name, methodNames);
  return builtInMethods[index];
}
