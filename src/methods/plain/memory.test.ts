import { deserialize, serialize } from "node:v8";
import { expect, test } from "vitest";
import { definePlainMethod, harkerPang, l2Ball, murty, solve } from "../../index.js";

/** A method that shows `see` every vector that it is given or makes. */
const showing = (see) =>
  definePlainMethod({
    name: "showing",
    start: ({ F, f, P, A, I, split, join }) => {
      const G = I.times(2).plus(A.T.times(A));
      return (u) => {
        const [x, y] = split(see(u)).map(see);
        for (const v of [f(x), G(x), A(x), P(x), join(x, y), x.subarray(1)]) see(v);
        return see(P(see(u.minus(see(see(F(u)).over(1e7))))));
      };
    },
  });

const problems = [murty({ n: 5 }), murty({ n: 30 }), harkerPang({ n: 250 }), murty({ n: 700 }), l2Ball()];

test.each(problems)("a vector that is kept never changes, and its buffer has its own entries: $n", (problem) => {
  const kept = [];
  const see = (v) => {
    kept.push([v, [...v]]);
    return v;
  };
  const measures = {
    all: ({ x, y, previous, average, F, P }) => [x, y, previous, average, F(x), P(x)].map(see).length,
  };
  for (const asWritten of [false, true])
    solve(problem, { method: showing(see), start: "ones", maxIterations: 40, asWritten, measures });
  expect(kept.length).toBeGreaterThan(1000);
  const differs = (v, entries) => v.length !== entries.length || v.some((entry, k) => !Object.is(entry, entries[k]));
  const readings = [
    (v) => v,
    (v) => new Float64Array(v.buffer, v.byteOffset, v.length),
    // A part of a vector that has a buffer of its own shares that, as for any typed array.
    (v) => (v.byteOffset === 0 ? new Float64Array(v.buffer) : v),
    (v) => structuredClone(v),
    (v) => deserialize(serialize(v)),
  ];
  for (const read of readings) expect(kept.filter(([v, entries]) => differs(read(v), entries)).length).toBe(0);
});

test("to write to one vector, or to hand its buffer to a worker, changes no other", () => {
  const run = (see) => solve(murty({ n: 30 }), { method: showing(see), start: "ones", maxIterations: 50 });
  const spoiling = (v) => {
    const copy = v.times(1);
    if (copy.length > 8) structuredClone(copy, { transfer: [copy.buffer] });
    v.times(1).fill(Number.NaN);
    return v;
  };
  const result = run(spoiling);
  expect(result.x).toEqual(run((v) => v).x);
  expect([result.x.buffer.byteLength, result.y.buffer.byteLength]).toEqual([8 * 30, 8]);
});

test.each([10, 100, 500])("to keep one vector of every step holds on to little else: %i entries", (n) => {
  const kept = { given: [], returned: [], measured: [] };
  const method = definePlainMethod({
    name: "keeping",
    start:
      ({ F, P }) =>
      (u) => {
        kept.given.push(u);
        kept.returned.push(P(u.minus(F(P(u.minus(F(u).over(1e7)))).over(1e7))));
        return kept.returned.at(-1);
      },
  });
  solve(murty({ n }), { method, maxIterations: 4000, measures: { count: ({ x }) => kept.measured.push(x) } });
  for (const vectors of Object.values(kept)) {
    const buffers = new Set(vectors.map((v) => Reflect.get(Float64Array.prototype, "buffer", v)));
    const bytes = [...buffers].reduce((sum, { byteLength }) => sum + byteLength, 0);
    expect(bytes / (8 * n * vectors.length)).toBeLessThan(1.25);
  }
});
