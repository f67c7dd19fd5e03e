import { randomInt } from "node:crypto";

/** Numbers names in the order added. A Map of strings spends a third of the reading time on cache misses; this is compact. */
export class NameTable {
  /** At random, so that no file can be made whose names all collide. */
  private readonly seed = randomInt(2 ** 31);
  private characters: Uint16Array = new Uint16Array(1024);
  /** Name k is characters ends[k] to ends[k + 1] − 1. */
  private readonly ends: number[] = [0];
  /** One more than the number of the name in each slot; 0 where it is empty. */
  private slots = new Int32Array(1024);
  private readonly names: string[] = [];

  /** −1 if the name is not there. */
  find(name: string): number {
    return this.slots[this.slotFor(name)] - 1;
  }

  /** The name must be new. */
  add(name: string): number {
    const { ends, names } = this;
    const start = ends[names.length];
    if (start + name.length > this.characters.length) {
      const larger = new Uint16Array(2 * (start + name.length));
      larger.set(this.characters);
      this.characters = larger;
    }
    for (let i = 0; i < name.length; i++) this.characters[start + i] = name.charCodeAt(i);
    ends.push(start + name.length);
    names.push(name);
    const crowded = 2 * names.length > this.slots.length;
    if (crowded) this.slots = new Int32Array(2 * this.slots.length);
    for (let k = crowded ? 0 : names.length - 1; k < names.length; k++) this.slots[this.slotFor(names[k])] = k + 1;
    return names.length - 1;
  }

  private slotFor(name: string): number {
    const { slots, ends, characters } = this;
    let hash = this.seed;
    for (let i = 0; i < name.length; i++) {
      hash = Math.imul(hash ^ name.charCodeAt(i), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const start = ends[slots[slot] - 1];
      let same = ends[slots[slot]] - start === name.length;
      for (let i = 0; same && i < name.length; i++) same = characters[start + i] === name.charCodeAt(i);
      if (same) return slot;
    }
  }
}
