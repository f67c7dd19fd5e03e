import { nonlinearProblem } from "../../index.js";

export interface EconomyOptions {
  size: number;
  tax: number;
  labour: number;
  /** Fix the price of capital at 1. */
  numeraire?: boolean;
}

/**
 * A general equilibrium with two goods, two factors and one household, all Cobb-Douglas, started at its benchmark.
 * Good X is taxed. Without a numeraire F is homogeneous in the prices and income, and any price level will do.
 */
export function economy({ size, tax, labour, numeraire = false }: EconomyOptions) {
  const problem = nonlinearProblem({
    n: 9,
    variableNames: ["X", "Y", "W", "PX", "PY", "PW", "PL", "PK", "income"],
    start: [1, 1, 1, 1, 1, 1, 1, 1, 2 * size],
    lower: [0, 0, 0, 0, 0, 0, 0, Number(numeraire), 0],
    upper: [null, null, null, null, null, null, null, numeraire ? 1 : null, null],
    F([X, Y, W, PX, PY, PW, PL, PK, income], out) {
      const [costX, costY, costW] = [PL ** 0.4 * PK ** 0.6, PL ** 0.6 * PK ** 0.4, Math.sqrt(PX * PY)];
      out.set([
        size * (costX * (1 + tax) - PX),
        size * (costY - PY),
        2 * size * (costW - PW),
        size * (X - (W * costW) / PX),
        size * (Y - (W * costW) / PY),
        2 * size * W - income / PW,
        size * (labour - (0.4 * X * costX) / PL - (0.6 * Y * costY) / PL),
        size * (1 - (0.6 * X * costX) / PK - (0.4 * Y * costY) / PK),
        income - size * (labour * PL + PK + tax * costX * X),
      ]);
    },
  });
  // The household spends alike on both goods, of which the producers of X receive 1/(1 + tax).
  const [toLabour, toCapital] = [0.4 / (1 + tax) + 0.6, 0.6 / (1 + tax) + 0.4];
  const wage = toLabour / toCapital / labour;
  return { problem, wage, X: 1 / toCapital / (1 + tax) / wage ** 0.4, Y: 1 / toCapital / wage ** 0.6 };
}
