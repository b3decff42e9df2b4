import type { Box } from '../base/geometry/box.js';
import type { Polygons } from '../base/geometry/polygons.js';
import { determinant, keepsGrid, roundToGrid, type Transform } from '../base/geometry/transform.js';
import { doubleArea, type Outlines } from './outlines.js';

/** Collects outlines as counter-clockwise rings on the top cell's grid. A ring is drafted first, and then kept or not. */
export class PlacedRings {
  /** The draft's bounding box. */
  readonly box = { left: 0, bottom: 0, right: 0, top: 0 };
  /** The draft is `xy[start]` to `xy[end - 1]`. The kept rings come before it. */
  xy = new Float64Array(1024);
  start = 0;
  end = 0;
  private starts = [0];

  constructor(private readonly outlines: Outlines) {}

  /** Returns false if rounding leaves no area. */
  draft(outline: number, x: number, y: number, toTop: Transform): boolean {
    const source = this.outlines.xy;
    const first = 2 * this.outlines.starts[outline];
    const length = 2 * this.outlines.starts[outline + 1] - first;
    this.end = this.start + length;
    if (this.end > this.xy.length) this.grow();

    const { xy: points, start } = this;
    const { xx, xy, yx, yy, dx, dy } = toTop;
    const mirrored = determinant(toTop) < 0;
    let left = Infinity;
    let bottom = Infinity;
    let right = -Infinity;
    let top = -Infinity;
    for (let p = 0; p < length; p += 2) {
      const from = first + (mirrored && p > 0 ? length - p : p);
      const localX = source[from] + x;
      const localY = source[from + 1] + y;
      const topX = (points[start + p] = roundToGrid(xx * localX + xy * localY + dx));
      const topY = (points[start + p + 1] = roundToGrid(yx * localX + yy * localY + dy));
      if (topX < left) left = topX;
      if (topX > right) right = topX;
      if (topY < bottom) bottom = topY;
      if (topY > top) top = topY;
    }
    const box = this.box;
    box.left = left;
    box.bottom = bottom;
    box.right = right;
    box.top = top;
    return keepsGrid(toTop) || this.mendSliver();
  }

  overlaps(window: Box): boolean {
    const { left, bottom, right, top } = this.box;
    return left < window.right && right > window.left && bottom < window.top && top > window.bottom;
  }

  keep(): void {
    this.start = this.end;
    this.starts.push(this.end / 2);
  }

  clear(): void {
    this.start = this.end = 0;
    this.starts = [0];
  }

  /** A copy of the kept rings, measured from (originX, originY). */
  relativeTo(originX: number, originY: number): Polygons {
    const xy = this.xy.slice(0, this.start);
    for (let p = 0; p < xy.length; p += 2) {
      xy[p] -= originX;
      xy[p + 1] -= originY;
    }
    return { xy, starts: new Uint32Array(this.starts) };
  }

  /** Rounding can flatten a sliver, or turn it inside out. */
  private mendSliver(): boolean {
    const { xy, start, end } = this;
    const twice = doubleArea(xy, start, end);
    for (let a = start + 2, b = end - 2; twice < 0 && a < b; a += 2, b -= 2) {
      [xy[a], xy[a + 1], xy[b], xy[b + 1]] = [xy[b], xy[b + 1], xy[a], xy[a + 1]];
    }
    return twice !== 0;
  }

  private grow(): void {
    const grown = new Float64Array(2 * this.end);
    grown.set(this.xy);
    this.xy = grown;
  }
}
