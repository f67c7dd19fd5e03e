import { defineMethod } from "lvi-lab";

/** Malitsky and Tam's forward-reflected-backward method, which takes one product a step. */
export const reflected = defineMethod({
  name: "reflected",
  defaults: { stepFactor: 0.45 },
  start({ u, Fu, F, project, lipschitz, vector, addScaled }, { stepFactor }) {
    const t = stepFactor / lipschitz();
    const previous = vector();
    F(u, previous);
    return {
      step() {
        addScaled(u, u, -2 * t, Fu);
        addScaled(u, u, t, previous);
        project(u);
        previous.set(Fu);
      },
    };
  },
});
