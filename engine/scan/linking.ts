import type { Point } from '../geometry/box.js';

/** Points by kind, for asking which lie within a fixed distance of another. */
export class Neighbourhood<Item> {
  private readonly cells = new Map<string, { at: Point; item: Item }[]>();

  constructor(private readonly distance: number) {}

  add(kind: string, at: Point, item: Item): void {
    const key = `${kind} ${Math.floor(at.x / this.distance)} ${Math.floor(at.y / this.distance)}`;
    const cell = this.cells.get(key);
    if (cell) cell.push({ at, item });
    else this.cells.set(key, [{ at, item }]);
  }

  near(kind: string, { x, y }: Point): Item[] {
    const [column, row] = [Math.floor(x / this.distance), Math.floor(y / this.distance)];
    const found: Item[] = [];
    for (let i = 0; i < 9; i++) {
      for (const { at, item } of this.cells.get(`${kind} ${column - 1 + (i % 3)} ${row - 1 + Math.floor(i / 3)}`) ??
        []) {
        if ((at.x - x) ** 2 + (at.y - y) ** 2 <= this.distance ** 2) found.push(item);
      }
    }
    return found;
  }
}

/** Groups items of one kind that a chain of points, each within `distance` of the next, connects. */
export function linkItems<Item extends { readonly kind: string }>(
  items: readonly Item[],
  pointsOf: (item: Item) => readonly Point[],
  distance: number,
): Item[][] {
  const leaders = items.map((_, index) => index);
  const leaderOf = (index: number): number => {
    while (leaders[index] !== index) index = leaders[index] = leaders[leaders[index]];
    return index;
  };
  const seen = new Neighbourhood<number>(distance);
  items.forEach((item, index) => {
    for (const point of pointsOf(item)) {
      for (const other of seen.near(item.kind, point)) leaders[leaderOf(other)] = leaderOf(index);
      seen.add(item.kind, point, index);
    }
  });
  const groups = new Map<number, Item[]>();
  items.forEach((item, index) => {
    const group = groups.get(leaderOf(index));
    if (group) group.push(item);
    else groups.set(leaderOf(index), [item]);
  });
  return [...groups.values()];
}
