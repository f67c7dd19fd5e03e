import { SparseMatrix } from "../linalg/matrix/sparse.js";
import type { Random } from "../linalg/random.js";
import type { ConstraintInput } from "../problem/input.js";

type Link = readonly [from: number, to: number];

/**
 * Flow balance for trips from node 0 to the last node, with a variable for each link. The last node's row is left
 * out, which makes y at each other node its least travel time to the end.
 */
function flowBalance(nodes: number, links: readonly Link[], demand: number): { A: SparseMatrix; b: Float64Array } {
  const A = SparseMatrix.build(nodes - 1, links.length, (add) => {
    for (const [k, [from, to]] of links.entries()) {
      add(from, k, 1);
      if (to < nodes - 1) add(to, k, -1);
    }
  });
  return { A, b: new Float64Array(nodes - 1).fill(demand, 0, 1) };
}

/** Braess's network (1968). Its links are start to A, start to B, A to end, B to end, and the bridge from A to B. */
export function braessNetwork(demand: number, bridge: boolean): ConstraintInput {
  const nodes = ["start", "A", "B", "end"];
  const links: Link[] = [
    [0, 1],
    [0, 2],
    [1, 3],
    [2, 3],
    [1, 2],
  ];
  return {
    ...flowBalance(nodes.length, links, demand),
    upper: [null, null, null, null, bridge ? null : 0],
    variableNames: links.map(([from, to]) => `${nodes[from]} to ${nodes[to]}`),
    rowNames: nodes.slice(0, -1),
  };
}

/** The flows on Braess's network when `across` takes the bridge and the rest divides evenly. */
export function braessFlows(demand: number, across: number): number[] {
  const around = (demand - across) / 2;
  return [around + across, around, around, around + across, across];
}

/** Trips across the grid. */
export const gridDemand: number = 10;

/** A square of one-way streets, with random flows x from one corner to the opposite one. */
export function gridNetwork(
  grid: number,
  { uniform }: Random,
): { links: Link[]; x: Float64Array; A: SparseMatrix; b: Float64Array } {
  const nodes = grid * grid;
  const links: Link[] = [];
  const flows: number[] = [];
  const arriving = new Float64Array(nodes).fill(gridDemand, 0, 1);
  for (let node = 0; node < nodes - 1; node++) {
    const exits = [node % grid < grid - 1 ? node + 1 : nodes, node + grid].filter((next) => next < nodes);
    const share = exits.length === 1 ? 1 : uniform() < 0.2 ? Math.round(uniform()) : uniform(0.3, 0.7);
    for (const [k, next] of exits.entries()) {
      links.push([node, next]);
      flows.push(arriving[node] * (k === 0 ? share : 1 - share));
      arriving[next] += flows[flows.length - 1];
    }
  }
  return { links, x: Float64Array.from(flows), ...flowBalance(nodes, links, gridDemand) };
}

/** Travel times y to the end, and how much longer each unused street is, at which the flows x are in equilibrium. */
export function gridTimes(
  grid: number,
  x: Float64Array,
  { uniform }: Random,
): { y: Float64Array; detours: Float64Array } {
  // Each block takes longer than any congestion can explain, so every free-flow time comes out positive.
  const blocksLeft = (node: number): number => 2 * (grid - 1) - (node % grid) - Math.floor(node / grid);
  const y = Float64Array.from(
    { length: grid * grid - 1 },
    (_, node) => 2.5 * gridDemand * blocksLeft(node) + uniform(0, 2),
  );
  return { y, detours: x.map((flow) => (flow > 0 ? 0 : uniform(1, 3))) };
}
