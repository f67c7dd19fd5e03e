import { checkKeys, InputError, show } from "./input.js";

export type ParameterValue = number | string | boolean | undefined;
export type ParameterValues = Record<string, ParameterValue>;

/** What methods and problem families have in common: a name, and parameters with defaults. */
export interface Parameterised {
  readonly name: string;
  readonly defaults?: ParameterValues;
  check?(parameters: ParameterValues): void;
}

/** The chosen parameters over the defaults, with their names, types and ranges checked. */
export function withDefaults(owner: Parameterised, chosen: object): ParameterValues {
  const { name, defaults = {} } = owner;
  checkKeys(`parameter of ${name}`, chosen, Object.keys(defaults));
  const parameters = { ...defaults };
  for (const [key, value] of Object.entries(chosen)) {
    if (value === undefined) continue;
    const type = typeof (defaults[key] ?? 0);
    if (typeof value !== type || Number.isNaN(value)) {
      throw new InputError(`Parameter ${key} of ${name} must be a ${type}, not ${show(value)}.`);
    }
    parameters[key] = value;
  }
  owner.check?.(parameters);
  return parameters;
}
