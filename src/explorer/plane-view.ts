import { colours } from "../figures/looks.js";
import { fieldAt, onK, type Point, type Scene, type Step, scenes, traceSteps } from "./plane.js";
import { planeRange, type State } from "./state.js";
import { byId, html, marker, pathThrough, svg } from "./svg.js";

/** The side of the picture, in its own units. */
export const planeSide: number = 420;

const [iterateColour, predictorColour] = colours;
const { min, max } = planeRange;
const SCALE = planeSide / (max - min);
/** The side of the close-up, in the plane's units. */
const INSET = 1.25;

const at = ([x1, x2]: Point): Point => [(x1 - min) * SCALE, (max - x2) * SCALE];
const through = (...points: Point[]): string => pathThrough(points.map(at));
const dot = (point: Point, scale: number): SVGElement =>
  marker({ colour: iterateColour, marker: "circle" }, at(point), scale);
const digits = (value: number): string => (Math.abs(value) < 5e-5 ? 0 : value).toFixed(4).replace("-", "−");
const pair = (point: Point): string => `(${point.map(digits).join(", ")})`;

function arrow(from: Point, to: Point, attributes: object, head: number = 9): SVGElement {
  const [[x0, y0], [x1, y1]] = [at(from), at(to)];
  const [angle, size] = [Math.atan2(y1 - y0, x1 - x0), Math.min(head, Math.hypot(x1 - x0, y1 - y0) / 2)];
  const barb = (turn: number): Point => [x1 - size * Math.cos(angle + turn), y1 - size * Math.sin(angle + turn)];
  return svg("path", { d: through(from, to) + pathThrough([barb(0.45), [x1, y1], barb(-0.45)]), ...attributes });
}

/** K, the axes, the row, the solution, and the direction in which the predictor would move from each point. */
function backdrop(scene: Scene, y: number): SVGElement[] {
  const places = Array.from({ length: 14 }, (_, k) => min + (k + 0.5) * 0.25);
  const field = places.flatMap((x1) =>
    places.map((x2) => {
      const [f1, f2] = fieldAt(scene, [x1, x2], y);
      const length = (Math.hypot(f1, f2) || 1) / 0.06;
      return arrow([x1 + f1 / length, x2 + f2 / length], [x1 - f1 / length, x2 - f2 / length], { class: "field" }, 4);
    }),
  );
  const label = (point: Point, dx: number, dy: number, text: string): SVGElement =>
    svg("text", { x: at(point)[0] + dx, y: at(point)[1] + dy }, text);
  const corner = scene.orthant ? 0 : min;
  const { row, solution } = scene;
  const onRow = (x1: number): Point => [x1, row ? (row.b - row.a[0] * x1) / row.a[1] : Number.NaN];
  return [
    svg("path", { class: "set", d: `${through([corner, corner], [max, corner], [max, max], [corner, max])}Z` }),
    ...field,
    svg("path", { class: "frame", d: through([min, 0], [max, 0]) + through([0, min], [0, max]) }),
    svg("path", { class: "row", d: through(onRow(min), onRow(max)) }),
    ...[1, 2].flatMap((tick) => [label([tick, 0], -4, 16, String(tick)), label([0, tick], -14, 4, String(tick))]),
    ...[label([max, 0], -20, 16, "x₁"), label([0, max], -20, 16, "x₂"), label([0, max], 10, 18, "K")],
    marker({ colour: "#111", marker: "star" }, at(solution), 1.3),
    label(solution, 10, -8, "x*"),
  ];
}

/** A move, and the projection that brings it back to K if it leaves. */
function move(from: Point, aim: Point, landing: Point, colour: string): SVGElement[] {
  const stroke = { class: "move", stroke: colour };
  return [arrow(from, aim, stroke), svg("path", { ...stroke, d: through(aim, landing), "stroke-dasharray": "2 5" })];
}

/** The step's moves, with each point put where `place` says. */
function movesOf(
  step: Step,
  corrected: boolean,
  place: (point: Point) => Point = (point: Point): Point => point,
): SVGElement[] {
  const [x, trial, predictor, aim, next] = [step.x, step.trial, step.predictor, step.corrected, step.next].map(place);
  return [
    dot(x, 1.2),
    ...move(x, trial, predictor, predictorColour),
    ...(corrected ? [...move(x, aim, next, iterateColour), dot(next, 0.9)] : []),
    marker({ colour: predictorColour, marker: "square-open" }, at(predictor), 1.1),
  ];
}

/** A step that is too small to see, enlarged in the corner that hides least of the path. */
function closeUp(step: Step, corrected: boolean, path: readonly Point[]): SVGElement[] {
  const points = [step.x, step.trial, step.predictor, step.corrected, step.next];
  const [low, high] = [Math.min, Math.max].map((pick) => [0, 1].map((i) => pick(...points.map((point) => point[i]))));
  const zoom = (0.62 * INSET) / Math.max(high[0] - low[0], high[1] - low[1]);
  if (!(zoom > 2.5 && zoom < Infinity)) return [];
  const ends = [max - INSET / 2, min + INSET / 2];
  const hidden = (middle: Point): number =>
    path.filter((point) => point.every((entry, i) => Math.abs(entry - middle[i]) < 0.6 * INSET)).length;
  const [centre] = ends.flatMap((x1) => ends.map((x2) => [x1, x2])).sort((a, b) => hidden(a) - hidden(b));
  const place = (point: Point): Point => point.map((entry, i) => centre[i] + zoom * (entry - (low[i] + high[i]) / 2));
  const [x, y] = at([centre[0] - INSET / 2, centre[1] + INSET / 2]);
  return [
    svg("rect", { class: "inset", x, y, width: INSET * SCALE, height: INSET * SCALE, rx: 6 }),
    svg("text", { x: x + 6, y: y + 16 }, `this step × ${Number(zoom.toPrecision(2)).toLocaleString("en")}`),
    ...movesOf(step, corrected, place),
  ];
}

function account(scene: Scene, step: Step, k: number, corrected: boolean): HTMLElement[] {
  const entry = (kind: string, name: string, formula: string, value: string): HTMLElement =>
    html("li", { class: kind }, html("b", {}, name), html("span", {}, formula), html("output", {}, value));
  const multiplier = (y: number): string => (scene.row ? `, y = ${digits(y)}` : "");
  const inside = scene.row ? "Hx + c − Aᵀy + Aᵀ(Ax − b)" : "Hx + c";
  return [
    entry(
      "iterate",
      `Iterate ${k}`,
      `‖e(u)‖ = ${step.residual.toPrecision(3)}`,
      `x = ${pair(step.x)}${multiplier(step.y)}`,
    ),
    entry("predictor", "Predictor (4)", `x̄ = P[x − (${inside}) / μ]`, `x̄ = ${pair(step.predictor)}`),
    entry(
      corrected ? "corrector" : "corrector waiting",
      "Corrector (5) to (7)",
      "x⁺ = P[x − τρB(x − x̄)]",
      corrected ? `x⁺ = ${pair(step.next)}${multiplier(step.nextY)}, ρ = ${step.rho.toPrecision(3)}` : "comes next",
    ),
  ];
}

/** Draws the run up to the state's stage, and returns the last stage that it has. */
export function showPlane(state: State): number {
  const scene = scenes[state.scene];
  const start = onK(scene, [state.x1, state.x2]);
  const { steps, result } = traceSteps(scene, start, state.planeMuFactor, state.planeTau);
  const stage = Math.min(state.stage, 2 * steps.length);
  const k = Math.max(0, Math.ceil(stage / 2) - 1);
  const step = stage > 0 ? steps[k] : undefined;
  const corrected = stage % 2 === 0;
  const path = [start, ...steps.map(({ next }) => next)];
  byId("plane-drawing").replaceChildren(
    ...backdrop(scene, step?.y ?? 0),
    svg("path", { class: "ahead", stroke: iterateColour, d: through(...path.slice(k)) }),
    svg("path", { class: "behind", stroke: iterateColour, d: through(...path.slice(0, k + 1)) }),
    ...path.slice(0, k + 1).map((point) => dot(point, 0.6)),
    ...(step ? [...movesOf(step, corrected), ...closeUp(step, corrected, path)] : []),
  );
  byId("handle").setAttribute("transform", `translate(${at(start)})`);
  byId("handle").ariaLabel = `The start, at ${start.join(", ")}. Arrow keys move it.`;
  byId("scene-about").textContent = scene.about;
  const opening = html("li", { class: "iterate" }, html("b", {}, "Start"), html("output", {}, `x = ${pair(start)}`));
  byId("account").replaceChildren(...(step ? account(scene, step, k, corrected) : [opening]));
  const ending = result.status === "solved" ? "Solved in" : "✕ Not solved in";
  byId("plane-result").textContent =
    `${ending} ${result.iterations} steps, with μ = ${result.details.mu.toPrecision(4)}.`;
  return 2 * steps.length;
}

/** Lets the start be dragged, set by a click, or moved by the arrow keys. */
export function watchStart(current: () => State, moveTo: (start: Pick<State, "x1" | "x2">) => void): void {
  const [picture, handle] = [byId("plane-picture"), byId("handle")];
  const place = (point: Point): void => {
    const [x1, x2] = onK(scenes[current().scene], point).map((entry) =>
      Number(Math.min(max, Math.max(min, entry)).toFixed(2)),
    );
    moveTo({ x1, x2 });
  };
  const follow = ({ clientX, clientY }: MouseEvent): void => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    place([min + ((max - min) * (clientX - left)) / width, max - ((max - min) * (clientY - top)) / height]);
  };
  picture.addEventListener("pointerdown", (event) => {
    // A finger elsewhere on the picture scrolls the page.
    if (event.button === 0 && (event.pointerType !== "touch" || handle.contains(event.target as Node))) {
      picture.setPointerCapture(event.pointerId);
    }
  });
  handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
  picture.addEventListener("pointermove", (event) => picture.hasPointerCapture(event.pointerId) && follow(event));
  picture.addEventListener("click", follow);
  handle.addEventListener("keydown", (event) => {
    const shift = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!shift) return;
    event.preventDefault();
    const { scene, x1, x2 } = current();
    place(onK(scenes[scene], [x1, x2]).map((entry, i) => entry + shift[i] * planeRange.step));
  });
}
