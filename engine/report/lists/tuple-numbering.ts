/** As `Numbering`, for up to `capacity` tuples of numbers. It is a hash table in typed arrays, with linear probing. */
export class TupleNumbering {
  count = 0;
  private readonly values: Float64Array;
  private readonly words: Int32Array;
  /** One more than a tuple's number, or 0. */
  private readonly slots: Int32Array;

  constructor(
    private readonly width: number,
    capacity: number,
  ) {
    this.values = new Float64Array(width * (capacity + 1));
    this.words = new Int32Array(this.values.buffer);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 2)));
  }

  add(tuple: readonly number[]): number {
    const { values, words, slots, width } = this;
    const at = width * this.count;
    // Adding 0 turns -0 into 0.
    for (let i = 0; i < width; i++) values[at + i] = tuple[i] + 0;
    let hash = 0;
    for (let i = 2 * at; i < 2 * (at + width); i++) {
      hash = Math.imul(hash ^ words[i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (; ; hash++) {
      const slot = hash & (slots.length - 1);
      if (slots[slot] === 0) return (slots[slot] = ++this.count) - 1;
      const known = slots[slot] - 1;
      let same = 0;
      while (same < width && values[width * known + same] === values[at + same]) same++;
      if (same === width) return known;
    }
  }

  tupleOf(number: number): Float64Array {
    return this.values.subarray(this.width * number, this.width * (number + 1));
  }
}
