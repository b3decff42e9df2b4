// Groups the rows of a long list in typed arrays: eight bytes a row at most, where `groupBy` would keep every item.
import { itemAt, type Sequence } from './sequence.js';

/** Numbers keys from 0, in the order in which they come first. */
export class Numbering<Key> {
  readonly keys: Key[] = [];
  private readonly numbers = new Map<Key, number>();

  add(key: Key): number {
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.keys.length);
    return this.keys.push(key) - 1;
  }

  find(key: Key): number | undefined {
    return this.numbers.get(key);
  }
}

export const NO_GROUP = -1;

export class Groups {
  /** Group after group. Each keeps the order of its rows. */
  readonly rows: Int32Array;
  private readonly starts: Int32Array;

  /** `groupOfRow` holds numbers below `count`, or NO_GROUP. */
  constructor(
    groupOfRow: Int32Array,
    readonly count: number,
  ) {
    const starts = (this.starts = new Int32Array(count + 1));
    for (const group of groupOfRow) if (group !== NO_GROUP) starts[group + 1]++;
    for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
    const next = starts.slice();
    this.rows = new Int32Array(starts[count]);
    groupOfRow.forEach((group, row) => {
      if (group !== NO_GROUP) this.rows[next[group]++] = row;
    });
  }

  rowsOf(group: number): Int32Array {
    return this.rows.subarray(this.starts[group], this.starts[group + 1]);
  }
}

/** Groups in the order of their first rows. */
export class KeyedGroups extends Groups {
  constructor(
    groupOfRow: Int32Array,
    readonly numbering: Numbering<string>,
  ) {
    super(groupOfRow, numbering.keys.length);
  }

  /** Empty if no item has the key. */
  rowsWith(key: string): Int32Array {
    const group = this.numbering.find(key);
    return group === undefined ? new Int32Array(0) : this.rowsOf(group);
  }
}

/** An item without a key is left out. */
export function groupRows<Item>(
  items: Sequence<Item>,
  keyOf: (item: Item, row: number) => string | undefined,
): KeyedGroups {
  const numbering = new Numbering<string>();
  const groupOfRow = new Int32Array(items.length).map((_, row) => {
    const key = keyOf(itemAt(items, row), row);
    return key === undefined ? NO_GROUP : numbering.add(key);
  });
  return new KeyedGroups(groupOfRow, numbering);
}
