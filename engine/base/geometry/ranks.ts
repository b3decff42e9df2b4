// Sorting for coordinates, of which a window has many but few different ones.

/** The distinct values in order, and the place of each given value among them. */
export function rank(values: readonly number[]): { levels: Float64Array; ranks: Int32Array } {
  // A hash table of its own is several times faster than a Set.
  const bits = 33 - Math.clz32(values.length);
  const table = new Int32Array(2 ** bits);
  const distinct: number[] = [];
  const numberOf = (value: number): number => {
    let slot = Math.imul((16 * value) | 0, 0x9e3779b1) >>> (32 - bits);
    while (table[slot] !== 0 && distinct[table[slot] - 1] !== value) slot = (slot + 1) & (table.length - 1);
    return (table[slot] ||= distinct.push(value + 0)) - 1;
  };
  const ranks = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) ranks[i] = numberOf(values[i]);
  const levels = new Float64Array(distinct).sort();
  const places = new Int32Array(levels.length);
  for (let i = 0; i < levels.length; i++) places[numberOf(levels[i])] = i;
  for (let i = 0; i < ranks.length; i++) ranks[i] = places[ranks[i]];
  return { levels, ranks };
}

/** Sorts indices by a small whole number, keeping the order of equals. */
export function sortByRank(order: Int32Array, rankOf: (index: number) => number, rankCount: number): Int32Array {
  const starts = new Int32Array(rankCount + 1);
  for (const index of order) starts[rankOf(index) + 1]++;
  for (let i = 0; i < rankCount; i++) starts[i + 1] += starts[i];
  const sorted = new Int32Array(order.length);
  for (const index of order) sorted[starts[rankOf(index)]++] = index;
  return sorted;
}
