import type { Box } from '../base/geometry/box.js';
import { countText } from '../base/text.js';
import { FormatError, LIMITS } from './limits.js';
import { RowBuffer } from './row-buffer.js';

/** Counter-clockwise rings in shared memory. Outline `i` has the points `starts[i]` to `starts[i + 1] - 1`. */
export interface Outlines {
  readonly xy: Int32Array;
  readonly starts: Int32Array;
  /** Left, bottom, right and top of each. */
  readonly boxes: Int32Array;
  /** In dbu². Zero for a line or a point. */
  readonly areas: Float64Array;
}

export function outlineBox({ boxes }: Outlines, outline: number): Box {
  const at = 4 * outline;
  return { left: boxes[at], bottom: boxes[at + 1], right: boxes[at + 2], top: boxes[at + 3] };
}

export function checkCoordinate(dbu: number): void {
  if ((dbu | 0) === dbu) return;
  throw new FormatError(
    `the coordinate ${dbu} is past the limit of ±${countText(LIMITS.coordinateDbu)} database units`,
  );
}

/** Twice the signed area of the ring in `xy[first]` to `xy[end - 1]`. */
export function doubleArea(xy: ArrayLike<number>, first: number, end: number): number {
  const x = xy[first];
  const y = xy[first + 1];
  let twice = 0;
  for (let p = first + 2; p + 2 < end; p += 2)
    twice += (xy[p] - x) * (xy[p + 3] - y) - (xy[p + 2] - x) * (xy[p + 1] - y);
  return twice;
}

const RECENT_RECTANGLES = 1 << 12;

export class OutlinesBuilder {
  private readonly xy = new RowBuffer(Int32Array, 2, LIMITS.points, 'points');
  private readonly starts = new RowBuffer(Int32Array, 1, LIMITS.outlines + 1, 'different shapes');
  private readonly boxes = new RowBuffer(Int32Array, 4, LIMITS.outlines, 'different shapes');
  private readonly areas = new RowBuffer(Float64Array, 1, LIMITS.outlines, 'different shapes');
  /** By a hash of the size. Most shapes are rectangles of a few sizes, which can share their outlines. */
  private readonly rectangles = new Int32Array(RECENT_RECTANGLES).fill(-1);

  constructor() {
    this.starts.addRows(1);
  }

  /** With its lower left corner at the origin. */
  rectangle(width: number, height: number): number {
    const slot = (Math.imul(width, 0x9e3779b1) + Math.imul(height, 0x85ebca6b)) >>> 20;
    const known = this.rectangles[slot];
    const boxes = this.boxes.values;
    if (known >= 0 && boxes[4 * known + 2] === width && boxes[4 * known + 3] === height) return known;
    return (this.rectangles[slot] = this.ring([0, 0, width, 0, width, height, 0, height], 8));
  }

  /** From the first `length` numbers of `[x0, y0, x1, y1, …]`, running either way round, closed or not. */
  ring(points: ArrayLike<number>, length = points.length): number {
    let end = length;
    if (end > 2 && points[0] === points[end - 2] && points[1] === points[end - 1]) end -= 2;
    const twice = doubleArea(points, 0, end);
    const first = this.xy.addRows(end / 2);
    const xy = this.xy.values;
    let left = Infinity;
    let bottom = Infinity;
    let right = -Infinity;
    let top = -Infinity;
    for (let p = 0; p < end; p += 2) {
      const x = points[p];
      const y = points[p + 1];
      const to = first + (twice < 0 && p > 0 ? end - p : p);
      xy[to] = x;
      xy[to + 1] = y;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < bottom) bottom = y;
      if (y > top) top = y;
    }
    const outline = this.areas.addRows(1);
    this.areas.values[outline] = Math.abs(twice) / 2;
    this.starts.addRows(1);
    this.starts.values[outline + 1] = this.xy.rows;
    const at = this.boxes.addRows(1);
    this.setBound(at, left);
    this.setBound(at + 1, bottom);
    this.setBound(at + 2, right);
    this.setBound(at + 3, top);
    return outline;
  }

  area(outline: number): number {
    return this.areas.values[outline];
  }

  finish(): Outlines {
    return { xy: this.xy.share(), starts: this.starts.share(), boxes: this.boxes.share(), areas: this.areas.share() };
  }

  private setBound(at: number, dbu: number): void {
    checkCoordinate(dbu);
    this.boxes.values[at] = dbu;
  }
}
