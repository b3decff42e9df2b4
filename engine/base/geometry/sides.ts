import type { Box } from './box.js';
import type { Polygons } from './polygons.js';

/** An outline that turns by more than 35° has a corner; by less, it is a curve. */
export const CORNER_COSINE = Math.cos((35 * Math.PI) / 180);

/** The stretch of an outline from one corner to the next, with a cursor that walks along it. */
export class Side {
  length = 0;
  /** In radians, summed over its inner points. */
  turn = 0;
  isStraight = true;
  /** It lies on the border of the box that the outlines were clipped to. */
  isCut = false;
  endsRing = false;
  /** Where the cursor is. */
  x = 0.5;
  y = 0.5;
  /** Its points, each as x, y and the distance from the start. */
  private readonly points: number[] = [];
  private used = 0;
  private cursor = 0;

  restart(x: number, y: number, isCut: boolean): void {
    this.used = this.cursor = this.length = this.turn = 0;
    this.isCut = isCut;
    this.extend(x, y);
  }

  extend(x: number, y: number): void {
    const { points, used } = this;
    if (used > 0) {
      const dx = x - points[used - 3];
      const dy = y - points[used - 2];
      this.length += Math.sqrt(dx * dx + dy * dy);
      if (used > 3) {
        const beforeX = points[used - 3] - points[used - 6];
        const beforeY = points[used - 2] - points[used - 5];
        this.turn += Math.atan2(beforeX * dy - beforeY * dx, beforeX * dx + beforeY * dy);
      }
    }
    this.isStraight = used <= 3;
    points[this.used++] = x;
    points[this.used++] = y;
    points[this.used++] = this.length;
  }

  /** The cursor only moves forwards. */
  moveTo(distance: number): void {
    const { points } = this;
    while (this.cursor + 6 < this.used && points[this.cursor + 5] <= distance) this.cursor += 3;
    const at = this.cursor;
    const share = (distance - points[at + 2]) / (points[at + 5] - points[at + 2]);
    this.x = points[at] + share * (points[at + 3] - points[at]);
    this.y = points[at + 1] + share * (points[at + 4] - points[at + 1]);
  }
}

/** Whether the edge between two offsets into `xy` lies on the box's border. */
function isOnBorder(xy: Float64Array, from: number, to: number, { left, bottom, right, top }: Box): boolean {
  const [x, y] = [(xy[from] + xy[to]) / 2, (xy[from + 1] + xy[to + 1]) / 2];
  return x < left + 1e-6 || x > right - 1e-6 || y < bottom + 1e-6 || y > top - 1e-6;
}

function isCorner(xy: Float64Array, before: number, at: number, after: number, clip: Box): boolean {
  const inX = xy[at] - xy[before];
  const inY = xy[at + 1] - xy[before + 1];
  const outX = xy[after] - xy[at];
  const outY = xy[after + 1] - xy[at + 1];
  return (
    inX * outX + inY * outY < CORNER_COSINE * Math.sqrt((inX * inX + inY * inY) * (outX * outX + outY * outY)) ||
    isOnBorder(xy, before, at, clip) !== isOnBorder(xy, at, after, clip)
  );
}

/** Visits the sides of merged outlines in order. The one `Side` is reused. */
export function forEachSide({ xy, starts }: Polygons, clip: Box, visit: (side: Side) => void): void {
  const side = new Side();
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const first = 2 * starts[ring];
    const last = 2 * starts[ring + 1] - 2;
    const after = (at: number): number => (at === last ? first : at + 2);
    const isCornerAt = (at: number): boolean => isCorner(xy, at === first ? last : at - 2, at, after(at), clip);

    // A smooth ring starts at its lowest leftmost point, wherever its list of points happens to begin.
    let start = first;
    for (let at = first; at <= last; at += 2) {
      const found = isCornerAt(at);
      if (found || (xy[at] - xy[start] || xy[at + 1] - xy[start + 1]) < 0) start = at;
      if (found) break;
    }
    let at = start;
    do {
      side.restart(xy[at], xy[at + 1], isOnBorder(xy, at, after(at), clip));
      do {
        at = after(at);
        side.extend(xy[at], xy[at + 1]);
      } while (at !== start && !isCornerAt(at));
      side.endsRing = at === start;
      visit(side);
    } while (at !== start);
  }
}
