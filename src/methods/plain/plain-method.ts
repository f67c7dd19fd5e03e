import { InputError, refuseAsync } from "../../input.js";
import {
  defineMethod,
  type MethodContext,
  type MethodDefinition,
  type MethodFactory,
  type Stepper,
} from "../method.js";
import { type PlainContext, type PlainStep, plainContext } from "./plain-context.js";
import { asVector } from "./vector.js";

export interface PlainMethodDefinition<Parameters extends object> extends Omit<MethodDefinition<Parameters>, "start"> {
  /** Returns the step: a function from an iterate to the next. */
  start(context: PlainContext, parameters: Parameters): PlainStep;
}

export function plainStepper<Parameters extends object>(
  definition: PlainMethodDefinition<Parameters>,
  context: MethodContext,
  parameters: Parameters,
): Stepper {
  const stepper: Stepper = {
    step(): void {
      const returned = refuseAsync(next(begin()), `The step of ${definition.name}`);
      context.u.set(asVector(returned, `What the step of ${definition.name} returns`, context.u.length));
    },
  };
  const { plain, begin } = plainContext(context, stepper);
  const next = refuseAsync(definition.start(plain, parameters), `start of ${definition.name}`);
  if (typeof next !== "function")
    throw new InputError(`start of ${definition.name} must return its step, as (u) => next.`);
  return stepper;
}

/** Makes a method of a step that reads like its formulas. It is run, counted and compared like any other. */
export function definePlainMethod<Parameters extends object = Record<never, never>>(
  given: PlainMethodDefinition<Parameters>,
): MethodFactory<Parameters> {
  if (typeof given?.start !== "function")
    throw new InputError("A method needs a start function, which returns its step.");
  return defineMethod({
    ...given,
    start: (context: MethodContext, parameters: Parameters): Stepper => plainStepper(given, context, parameters),
  });
}
