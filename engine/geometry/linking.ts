import { groupBy } from '../io/group-by.js';
import type { Point } from './box.js';
import { DisjointSets } from './disjoint-sets.js';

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
  const sets = new DisjointSets(items.length);
  const seen = new Neighbourhood<number>(distance);
  items.forEach((item, index) => {
    for (const point of pointsOf(item)) {
      for (const other of seen.near(item.kind, point)) sets.join(other, index);
      seen.add(item.kind, point, index);
    }
  });
  return [...groupBy(items, (_, index) => sets.leaderOf(index)).values()];
}

/**
 * Non-maximum suppression. The items come best first, and each joins the best earlier leader within `distance`, or
 * leads a group itself. Leaving out the last items never changes the leaders among the first.
 */
export function groupAroundPeaks<Item extends Point>(bestFirst: readonly Item[], distance: number): Item[][] {
  const leaders = new Neighbourhood<number>(distance);
  const groups: Item[][] = [];
  for (const item of bestFirst) {
    const near = leaders.near('', item);
    if (near.length > 0) groups[Math.min(...near)].push(item);
    else leaders.add('', item, groups.push([item]) - 1);
  }
  return groups;
}
