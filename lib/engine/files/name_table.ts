/** Numbers names in the order in which they come. For thousands of new names it is quicker than a `Map`. */
export class NameTable {
  readonly #names: string[] = [];
  /** Pairs of a hash and one more than a number, found by linear probing; 0 marks a free pair. */
  #slots = new Int32Array(8192);
  /** The pair at which the last search ended, and the hash that it was for. */
  #at = 0;
  #hash = 0;

  get(name: string): number | undefined {
    let hash = 0;
    for (let i = 0; i < name.length; i++) hash = (hash << 7) + hash + name.charCodeAt(i) ^ hash >>> 25;
    const slots = this.#slots, mask = slots.length - 2;
    let at = (hash = Math.imul(hash ^ hash >>> 15, 0x2c1b3c6d)) >>> 8 & mask;
    for (; slots[at + 1] !== 0; at = at + 2 & mask) {
      if (slots[at] === hash && this.#names[slots[at + 1] - 1] === name) return slots[at + 1] - 1;
    }
    this.#at = at, this.#hash = hash;
  }

  /** The number of a name, which gets the next if it has none. */
  add(name: string): number {
    const known = this.get(name);
    if (known !== undefined) return known;
    this.#slots[this.#at] = this.#hash;
    const count = this.#slots[this.#at + 1] = this.#names.push(name);
    if (count * 4 > this.#slots.length) this.#grow();
    return count - 1;
  }

  #grow(): void {
    const old = this.#slots, slots = this.#slots = new Int32Array(old.length * 4), mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from] >>> 8 & mask;
      while (slots[at + 1] !== 0) at = at + 2 & mask;
      slots[at] = old[from], slots[at + 1] = old[from + 1];
    }
  }
}
