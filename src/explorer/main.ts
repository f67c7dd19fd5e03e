// The page's one script, which is also its workers'.
import { showControls, watchControls } from "./controls.js";
import { showPlane, watchStart } from "./plane-view.js";
import { RaceView } from "./race-view.js";
import { addressOf, defaults, readAddress, type State } from "./state.js";
import { byId } from "./svg.js";
import { serve } from "./worker.js";

const planeKeys: readonly string[] = ["scene", "planeMuFactor", "planeTau", "x1", "x2", "stage"];
/** Milliseconds between changes of the address, of which browsers allow only so many, and between half steps at play. */
const ADDRESS_PAUSE = 350;
const PLAY_PAUSE = 600;

function startPage(script: string): void {
  const workerScript = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const race = new RaceView(JSON.parse(byId("facts").textContent as string), workerScript);
  let state: State = defaults;
  let lastStage = 0;
  let pause: number | undefined;
  let playing: number | undefined;

  function saveAddress(): void {
    if (pause !== undefined || addressOf(state) === (location.hash || "#")) return;
    history.replaceState(null, "", addressOf(state));
    pause = window.setTimeout(() => {
      pause = undefined;
      saveAddress();
    }, ADDRESS_PAUSE);
  }

  function update(change: Partial<State>, typedIn?: HTMLInputElement | HTMLSelectElement): void {
    state = { ...state, ...change };
    const keys = Object.keys(change);
    if (keys.some((key) => !planeKeys.includes(key))) race.show(state);
    if (keys.some((key) => planeKeys.includes(key))) lastStage = showPlane(state);
    byId("stage").setAttribute("max", String(lastStage));
    showControls(state, typedIn);
    saveAddress();
  }

  function loadAddress(): void {
    const { state: given, ignored } = readAddress(location.hash);
    byId("ignored").textContent =
      ignored.length > 0 ? `Not understood in the address, and left out: ${ignored.join(", ")}` : "";
    update(given);
  }

  function advance(by: number): void {
    update({ stage: Math.max(0, Math.min(lastStage, Math.min(state.stage, lastStage) + by)) });
    if (state.stage === lastStage) play(false);
  }

  function play(on: boolean): void {
    clearInterval(playing);
    if (on && state.stage >= lastStage) update({ stage: 0 });
    playing = on ? window.setInterval(advance, PLAY_PAUSE, 1) : undefined;
    byId("play").textContent = on ? "Pause" : "Play";
  }

  const { family, start, muFactor, tau, rival } = defaults;
  byId("reset").onclick = (): void => update({ family, start, muFactor, tau, rival });
  byId("back").onclick = (): void => advance(-1);
  byId("next").onclick = (): void => advance(1);
  byId("play").onclick = (): void => play(playing === undefined);
  watchControls(update);
  watchStart(() => state, update);
  addEventListener("hashchange", loadAddress);
  addEventListener("resize", () => race.draw());
  loadAddress();
}

if (typeof document === "undefined") serve();
else startPage(document.currentScript?.textContent as string);
