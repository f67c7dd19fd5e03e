import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A seeded stream of random numbers, the same on every machine. */
export interface Random {
  uniform(low?: number, high?: number): number;
  normal(): number;
}

export function seededRandom(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  // Neighbouring seeds give nearly the same first numbers until the state is mixed.
  for (let i = 0; i < 32; i++) generator.next();
  return {
    uniform: (low = 0, high = 1): number => low + (high - low) * uniformFloat64(generator),
    normal: (): number =>
      Math.sqrt(-2 * Math.log(1 - uniformFloat64(generator))) * Math.cos(2 * Math.PI * uniformFloat64(generator)),
  };
}

export function normalVector(random: Random, length: number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < length; i++) vector[i] = random.normal();
  return vector;
}
