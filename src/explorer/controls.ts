import { ranges, readValue, type State } from "./state.js";

type Control = HTMLInputElement | HTMLSelectElement;

/** The stops of a slider whose positions are not its values. */
function stopsOf({ type, name }: Control): readonly number[] | undefined {
  return type === "range" ? ranges[name].stops : undefined;
}

/** Sets every control to the state, but for the one that is being typed in. */
export function showControls(state: State, typedIn?: Control): void {
  for (const control of document.querySelectorAll<Control>("input, select")) {
    if (control === typedIn) continue;
    const value = state[control.name as keyof State];
    const gaps = stopsOf(control)?.map((stop) => Math.abs(Math.log(stop / Number(value))));
    control.value = String(gaps ? gaps.indexOf(Math.min(...gaps)) : value);
    control.ariaInvalid = null;
    if (gaps) control.ariaValueText = String(value);
  }
}

export function watchControls(update: (change: Partial<State>, typedIn?: Control) => void): void {
  addEventListener("input", ({ target }) => {
    const control = target as Control;
    const value = stopsOf(control)?.[Number(control.value)] ?? readValue(control.name, control.value);
    control.ariaInvalid = value === undefined ? "true" : null;
    if (value !== undefined) update({ [control.name]: value }, control.type === "number" ? control : undefined);
  });
  // A box that is left with no valid number goes back to the one in use.
  addEventListener("focusout", ({ target }) => (target as Control).ariaInvalid && update({}));
}
