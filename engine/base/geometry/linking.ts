import { groupBy } from '../collections.js';
import { joinBoxes, type Box, type Point } from './box.js';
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

  /** Whether `near` would find any. It stops at the first, and so stays quick in a crowd. */
  hasNear(kind: string, { x, y }: Point): boolean {
    const [column, row] = [Math.floor(x / this.distance), Math.floor(y / this.distance)];
    // The point's own cell first.
    return [4, 1, 3, 5, 7, 0, 2, 6, 8].some((i) =>
      this.cells
        .get(`${kind} ${column - 1 + (i % 3)} ${row - 1 + Math.floor(i / 3)}`)
        ?.some(({ at }) => (at.x - x) ** 2 + (at.y - y) ** 2 <= this.distance ** 2),
    );
  }
}

/** The points of one kind in a square so small that they are all linked. */
interface Square {
  readonly kind: string;
  readonly column: number;
  readonly row: number;
  /** One of the items that they belong to. */
  readonly item: number;
  readonly points: Point[];
}

/** In units of the link distance. The diagonal stays below 1, and linked points lie at most two squares apart. */
const SQUARE_SIDE = 0.7;

const squaredGap = (a: Box, b: Box): number =>
  Math.max(0, a.left - b.right, b.left - a.right) ** 2 + Math.max(0, a.bottom - b.top, b.bottom - a.top) ** 2;

function boundsOf(points: readonly Point[]): Box {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const { x, y } of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.min(bounds.bottom, y);
    bounds.top = Math.max(bounds.top, y);
  }
  return bounds;
}

/** Up to this many pairs are simply tried. */
const FEW_PAIRS = 256;

/** Whether some point of one list is within `distance` of one of the other. Long lists are halved until their boxes tell. */
function areLinked(some: readonly Point[], others: readonly Point[], distance: number): boolean {
  if (some.length * others.length <= FEW_PAIRS)
    return some.some((a) => others.some((b) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 <= distance ** 2));
  const [one, other] = [boundsOf(some), boundsOf(others)];
  if (squaredGap(one, other) > distance ** 2) return false;
  const all = joinBoxes(one, other);
  if ((all.right - all.left) ** 2 + (all.top - all.bottom) ** 2 <= distance ** 2) return true;
  const sizeOf = (box: Box): number => Math.max(box.right - box.left, box.top - box.bottom);
  const [split, box, whole] = sizeOf(one) > sizeOf(other) ? [some, one, others] : [others, other, some];
  const [axis, low, high] =
    box.right - box.left === sizeOf(box)
      ? (['x', box.left, box.right] as const)
      : (['y', box.bottom, box.top] as const);
  // Strictly below the top, so that neither half is empty.
  const isLow = (point: Point): boolean => point[axis] <= (low + high) / 2 && point[axis] < high;
  return (
    areLinked(split.filter(isLow), whole, distance) ||
    areLinked(
      split.filter((point) => !isLow(point)),
      whole,
      distance,
    )
  );
}

/** Groups items of one kind that a chain of points, each within `distance` of the next, connects. */
export function linkItems<Item extends { readonly kind: string }>(
  items: readonly Item[],
  pointsOf: (item: Item) => readonly Point[],
  distance: number,
): Item[][] {
  const sets = new DisjointSets(items.length);
  const squares = new Map<string, Square>();
  const side = SQUARE_SIDE * distance || 1e-6;
  items.forEach((one, item) => {
    const { kind } = one;
    for (const point of pointsOf(one)) {
      const [column, row] = [Math.floor(point.x / side), Math.floor(point.y / side)];
      const square = squares.get(`${kind} ${column} ${row}`);
      if (!square) squares.set(`${kind} ${column} ${row}`, { kind, column, row, item, points: [point] });
      else {
        square.points.push(point);
        sets.join(item, square.item);
      }
    }
  });
  for (const { kind, column, row, item, points } of squares.values()) {
    // Only the later half of the 5 × 5 squares around this one: the earlier half has looked at it already.
    for (let i = 13; i < 25; i++) {
      const other = squares.get(`${kind} ${column - 2 + (i % 5)} ${row - 2 + Math.floor(i / 5)}`);
      if (!other || sets.leaderOf(item) === sets.leaderOf(other.item)) continue;
      if (areLinked(points, other.points, distance)) sets.join(item, other.item);
    }
  }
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
