// Outlines cut into fragments. OPC moves them, and gauges start from them.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { SegmentGrid } from '../../base/geometry/segment-grid.js';
import { forEachSide, type Side } from '../../base/geometry/sides.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';

const MAX_TURN_PER_FRAGMENT = Math.PI / 5;
/** Long sides have this many fragments of exact length at each end, so a corner is cut alike in every window. */
const EXACT_AT_ENDS = 5;
const GRID_CELL_PIXELS = 2;

/** How a side is divided: `exact` fragments of `length` at each end, and `count` in all. */
function divide(side: Side, wanted: number): { length: number; exact: number; count: number } {
  const length = Math.min(wanted, (side.length * MAX_TURN_PER_FRAGMENT) / Math.abs(side.turn));
  const exact = !side.isCut && side.length > (2 * EXACT_AT_ENDS + 2) * length ? EXACT_AT_ENDS : 0;
  return { length, exact, count: side.isCut ? 1 : Math.max(1, Math.round(side.length / length)) };
}

/** A window has about ten thousand fragments, so they are numbers into these columns and not objects. In pixels. */
export class Fragments {
  readonly count: number;
  /** Ring `i` has the fragments `ringStarts[i]` to `ringStarts[i + 1] - 1`. */
  readonly ringStarts = [0];
  /** The same for the sides, which run from corner to corner. */
  readonly sideStarts = [0];
  /** The neighbours along the outline. */
  readonly previous: Int32Array;
  readonly next: Int32Array;
  /** Four numbers each: the chord's start and end, with material on the left. */
  readonly chords: Float64Array;
  readonly length: Float64Array;
  /** The middle on the outline, and the unit normal there, pointing away from the material. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly nx: Float64Array;
  readonly ny: Float64Array;
  /** The length of the whole side that the fragment is part of. */
  readonly sideLength: Float64Array;
  /** How far the outline goes on straight both ways from the middle. */
  readonly straight: Float64Array;
  /** 1 if the fragment begins at a corner. */
  readonly startsSide: Uint8Array;
  /** 1 on the border of the clip box: the shape goes on beyond it. */
  readonly isCut: Uint8Array;
  /** The drawn distances to the next edge inwards and outwards, and the fragments there. Infinity and -1 if far. */
  readonly width: Float64Array;
  readonly space: Float64Array;
  readonly acrossWidth: Int32Array;
  readonly acrossSpace: Int32Array;
  readonly grid: SegmentGrid;

  /** Cuts merged outlines, which were clipped to a box. `fragmentOutlines` also fills in the widths and spaces. */
  constructor(outlines: Polygons, clip: Box, wantedLength: number) {
    let count = 0;
    forEachSide(outlines, clip, (side) => (count += divide(side, wantedLength).count));
    this.count = count;
    const reals = (): Float64Array => new Float64Array(count);
    const indices = (): Int32Array => new Int32Array(count);
    [this.x, this.y, this.nx, this.ny, this.length] = [reals(), reals(), reals(), reals(), reals()];
    [this.sideLength, this.straight, this.width, this.space] = [reals(), reals(), reals(), reals()];
    [this.previous, this.next, this.acrossWidth, this.acrossSpace] = [indices(), indices(), indices(), indices()];
    [this.startsSide, this.isCut] = [new Uint8Array(count), new Uint8Array(count)];
    this.chords = new Float64Array(4 * count);

    let added = 0;
    forEachSide(outlines, clip, (side) => {
      added = this.addSide(side, added, wantedLength);
      this.sideStarts.push(added);
      if (!side.endsRing) return;
      const first = this.ringStarts[this.ringStarts.length - 1];
      this.previous[first] = added - 1;
      this.next[added - 1] = first;
      this.ringStarts.push(added);
    });
    this.grid = new SegmentGrid(this.chords, WINDOW_PIXELS, GRID_CELL_PIXELS);
  }

  /** The sine of the turn from one fragment to another: positive around a convex corner. */
  turnSine(from: number, to: number): number {
    return this.nx[from] * this.ny[to] - this.ny[from] * this.nx[to];
  }

  turnCosine(from: number, to: number): number {
    return this.nx[from] * this.nx[to] + this.ny[from] * this.ny[to];
  }

  private addSide(side: Side, first: number, wantedLength: number): number {
    const { length, exact, count } = divide(side, wantedLength);
    const middleLength = (side.length - 2 * exact * length) / (count - 2 * exact);
    const { chords, x, y, nx, ny, length: lengths, sideLength, straight, previous, next } = this;
    let start = 0;
    side.moveTo(0);
    let { x: fromX, y: fromY } = side;
    for (let k = 0, i = first; k < count; k++, i++) {
      const end = k === count - 1 ? side.length : start + (k < exact || k >= count - exact ? length : middleLength);
      const middle = (start + end) / 2;
      side.moveTo(middle);
      x[i] = side.x;
      y[i] = side.y;
      side.moveTo(end);
      const { x: toX, y: toY } = side;
      chords[4 * i] = fromX;
      chords[4 * i + 1] = fromY;
      chords[4 * i + 2] = toX;
      chords[4 * i + 3] = toY;
      const dx = toX - fromX;
      const dy = toY - fromY;
      const chord = Math.sqrt(dx * dx + dy * dy);
      lengths[i] = chord;
      nx[i] = dy / chord;
      ny[i] = -dx / chord;
      sideLength[i] = side.length;
      straight[i] = !side.isStraight ? 0 : middle < side.length - middle ? middle : side.length - middle;
      previous[i] = i - 1;
      next[i] = i + 1;
      start = end;
      fromX = toX;
      fromY = toY;
    }
    // A cut side is one fragment.
    this.isCut[first] = side.isCut ? 1 : 0;
    this.startsSide[first] = 1;
    return first + count;
  }
}
