// Lists whose items are made when they are asked for, so that millions of markers need not all be objects at once.

/** An array is one too. Two looks at one row may give two equal objects, so items are told apart by their rows. */
export interface Sequence<Item> extends Iterable<Item> {
  readonly length: number;
  at(row: number): Item | undefined;
}

/** Positions in a sequence, from 0. */
export type Rows = Int32Array | readonly number[];

/** For a row that is known to be there. */
export const itemAt = <Item>(items: Sequence<Item>, row: number): Item => items.at(row) as Item;

export class LazySequence<Item> implements Sequence<Item> {
  constructor(
    readonly length: number,
    private readonly make: (row: number) => Item,
  ) {}

  at(row: number): Item | undefined {
    const from = row < 0 ? row + this.length : row;
    return from >= 0 && from < this.length ? this.make(from) : undefined;
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let row = 0; row < this.length; row++) yield this.make(row);
  }
}

/** `change` runs at every look, so it must be quick and give the same each time. */
export function mapped<From, To>(items: Sequence<From>, change: (item: From, row: number) => To): Sequence<To> {
  return new LazySequence(items.length, (row) => change(itemAt(items, row), row));
}

export function selected<Item>(items: Sequence<Item>, rows: Rows): Sequence<Item> {
  return new LazySequence(rows.length, (i) => itemAt(items, rows[i]));
}

export function concatenated<Item>(lists: readonly Sequence<Item>[]): Sequence<Item> {
  if (lists.length === 1) return lists[0];
  const starts = [0];
  for (const { length } of lists) starts.push(starts[starts.length - 1] + length);
  return new LazySequence(starts[lists.length], (row) => {
    let [low, high] = [0, lists.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= row) low = middle;
      else high = middle;
    }
    return itemAt(lists[low], row - starts[low]);
  });
}

export function firstOf<Item>(items: Sequence<Item>, count: number): Item[] {
  return Array.from({ length: Math.min(count, items.length) }, (_, row) => itemAt(items, row));
}

export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** The rows below `count` that pass. */
export function rowsWhere(count: number, passes: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(count);
  let found = 0;
  for (let row = 0; row < count; row++) if (passes(row)) rows[found++] = row;
  return rows.slice(0, found);
}

export function joinRows(lists: readonly Rows[]): Int32Array {
  const rows = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const list of lists) {
    rows.set(list, at);
    at += list.length;
  }
  return rows;
}
