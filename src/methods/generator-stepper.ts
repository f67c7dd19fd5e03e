import type { Halt, Stepper } from "./method.js";

/** The stepper of a method written as a generator, which yields after each step and returns why it ended. */
export function generatorStepper(
  run: (stepper: Stepper) => Generator<void, Halt>,
  details?: Stepper["details"],
  delegate?: string,
): Stepper {
  let steps: Generator<void, Halt> | undefined;
  const stepper: Stepper = {
    keepBest: true,
    details,
    delegate,
    step(): void {
      steps ??= run(stepper);
      stepper.halt = steps.next().value ?? undefined;
    },
  };
  return stepper;
}
