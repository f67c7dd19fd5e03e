import { expect, test } from "vitest";
import { expectClose } from "../testing/support.js";
import { onK, scenes, traceSteps } from "./plane.js";
import { addressOf, defaults, readAddress } from "./state.js";

test.each(Object.entries(scenes))(
  "in the scene %s, the moves that are drawn lead to the solver's iterates",
  (_, scene) => {
    for (const [start, muFactor, tau] of [
      [[2.7, 0.1], 2, 1],
      [[0, 2.5], 1.2, 1.7],
    ] as const) {
      const { steps, result } = traceSteps(scene, start, muFactor, tau);
      expect(steps).toHaveLength(result.iterations);
      for (const { corrected, next } of steps) expectClose(onK(scene, corrected), next, 1e-12);
      expectClose(result.x, scene.solution, 1e-4);
    }
  },
);

test("the first predictor on the paper's problem is that of (4)", () => {
  // H + AᵀA = [2 3; 1 2] has norm 2 + √5, and from zero (4) is x̄ = (−c + Aᵀb) / μ.
  const [{ predictor }] = traceSteps(scenes.paper, [0, 0], 30, 1).steps;
  expectClose(predictor, Array(2).fill(2 / (30 * (2 + Math.sqrt(5)))), 1e-8);
});

test("an address gives back its state, and what is not understood is named and left out", () => {
  const state = { ...defaults, n: 77, tau: 1.234, rival: "none", x1: -0.5 };
  expect(readAddress(addressOf(state))).toEqual({ state, ignored: [] });
  const ignored = ["n=1e9", "n=8.5", "tau=2", "muFactor=", "family=constructor", "constructor=1"];
  expect(readAddress(`#${ignored.join("&")}&start=ones`)).toEqual({ state: { ...defaults, start: "ones" }, ignored });
});
