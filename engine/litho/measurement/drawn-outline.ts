// The drawn shapes exactly. On a curve the fragments are only chords, and would show spaces that are not there.
import type { Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { SegmentGrid } from '../../base/geometry/segment-grid.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import type { Fragments } from '../opc/fragments.js';
import type { Ray } from '../optics/imager.js';
import type { PrintedWindow } from '../window-printer.js';
import { MATERIAL, SPACE } from './gauge.js';

/** A straight cut through a shape or a space, from the outline at its origin to the outline again. */
export interface Cut extends Ray {
  readonly side: number;
  readonly length: number;
  /** The edges at its two ends. */
  readonly from: number;
  readonly to: number;
}

/** The stretch of one ring between the ends of a cut, the shorter way round. Positions are lengths along the ring. */
export interface Pocket {
  readonly ring: number;
  readonly firstEdge: number;
  readonly lastEdge: number;
  readonly start: number;
  readonly length: number;
}

const GRID_CELL_PIXELS = 2;
const NEAR_PIXELS = 5;

export const pointOn = ({ x, y, dx, dy }: Ray, distance: number): Point => ({
  x: x + distance * dx,
  y: y + distance * dy,
});

/** What is drawn in one window. */
export interface DrawnWindow {
  readonly fragments: Fragments;
  readonly outline: DrawnOutline;
}

export function drawnWindowOf({ shapes, fragments }: PrintedWindow): DrawnWindow {
  const { straight, chords, ringStarts, grid } = fragments;
  // Where no side is curved, the fragments are the edges.
  return { fragments, outline: straight.includes(0) ? outlineOf(shapes) : new DrawnOutline(chords, ringStarts, grid) };
}

export function outlineOf({ xy, starts }: Polygons): DrawnOutline {
  const ends = new Float64Array(2 * xy.length);
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    for (let from = starts[ring]; from < starts[ring + 1]; from++) {
      const to = from + 1 < starts[ring + 1] ? from + 1 : starts[ring];
      ends[4 * from] = xy[2 * from];
      ends[4 * from + 1] = xy[2 * from + 1];
      ends[4 * from + 2] = xy[2 * to];
      ends[4 * from + 3] = xy[2 * to + 1];
    }
  }
  return new DrawnOutline(ends, starts, new SegmentGrid(ends, WINDOW_PIXELS, GRID_CELL_PIXELS));
}

/** The edges of merged outlines, in pixels. Rings have the same numbers as in the fragments. */
export class DrawnOutline {
  private positions?: Float64Array;

  constructor(
    /** Four numbers for each edge: its start and its end, with material on the left. */
    readonly ends: Float64Array,
    readonly ringStarts: ArrayLike<number>,
    readonly grid: SegmentGrid,
  ) {}

  sideAt({ x, y }: Point): number {
    const leaves = this.grid.cast(x, y, 1, 0, WINDOW_PIXELS, MATERIAL);
    return leaves < Infinity && this.grid.cast(x, y, 1, 0, leaves, SPACE) === Infinity ? MATERIAL : SPACE;
  }

  /** A ring of the shape that holds the point, or -1. Quicker than `sideAt` where an edge is near. */
  ringAround({ x, y }: Point): number {
    for (const reach of [NEAR_PIXELS, WINDOW_PIXELS]) {
      const enters = this.grid.cast(x, y, 1, 0, reach, SPACE);
      if (this.grid.cast(x, y, 1, 0, Math.min(enters, reach), MATERIAL) < Infinity) return this.ringOf(this.grid.hit);
      if (enters < Infinity) break;
    }
    return -1;
  }

  /** From a point of an edge into one of its sides. Nothing if that goes on beyond `reach`. */
  cutFrom(from: number, { x, y, dx, dy }: Ray, side: number, reach: number): Cut | undefined {
    const length = this.grid.cast(x, y, dx, dy, reach, side);
    return length === Infinity ? undefined : { x, y, dx, dy, side, length, from, to: this.grid.hit };
  }

  /** Nothing if the point does not lie on that side, or an end is beyond `reach`. */
  cutThrough({ x, y, dx, dy }: Ray, side: number, reach: number): Cut | undefined {
    const behind = this.grid.cast(x, y, -dx, -dy, reach, side);
    if (behind === Infinity) return undefined;
    const cut = this.cutFrom(this.grid.hit, { x: x - behind * dx, y: y - behind * dy, dx, dy }, side, behind + reach);
    return cut && this.grid.cast(x, y, -dx, -dy, behind, -side) === Infinity ? cut : undefined;
  }

  ringOf(edge: number): number {
    let [low, high] = [0, this.ringStarts.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.ringStarts[middle] <= edge) low = middle;
      else high = middle;
    }
    return low;
  }

  /** MATERIAL for the outline of a shape, and SPACE for that of a hole. */
  sideInside(ring: number): number {
    const { ends } = this;
    let area = 0;
    for (let at = 4 * this.ringStarts[ring]; at < 4 * this.ringStarts[ring + 1]; at += 4)
      area += (ends[at] + ends[at + 2]) * (ends[at + 3] - ends[at + 1]);
    return area > 0 ? MATERIAL : SPACE;
  }

  /** The unit normal, away from the material. */
  normalOf(edge: number): Point {
    const dx = this.ends[4 * edge + 2] - this.ends[4 * edge];
    const dy = this.ends[4 * edge + 3] - this.ends[4 * edge + 1];
    const length = Math.sqrt(dx * dx + dy * dy);
    return { x: dy / length, y: -dx / length };
  }

  /** What a cut closes off. Nothing if it runs between two rings, or the way round is longer than `longest`. */
  pocketOf(cut: Cut, longest: number): Pocket | undefined {
    const { from, to } = cut;
    const ring = this.ringOf(from);
    if (ring !== this.ringOf(to)) return undefined;
    const [start, end] = [this.positionOf(from, cut), this.positionOf(to, pointOn(cut, cut.length))];
    const [forwards, backwards] = [this.walk(ring, start, end), this.walk(ring, end, start)];
    if (Math.min(forwards, backwards) > longest) return undefined;
    return forwards <= backwards
      ? { ring, firstEdge: from, lastEdge: to, start, length: forwards }
      : { ring, firstEdge: to, lastEdge: from, start: end, length: backwards };
  }

  /** All that a ring encloses. */
  pocketOfRing(ring: number): Pocket {
    const [first, end] = [this.ringStarts[ring], this.ringStarts[ring + 1]];
    const start = this.startOf(first);
    return { ring, firstEdge: first, lastEdge: end - 1, start, length: this.startOf(end) - start };
  }

  edgesOf({ ring, firstEdge, lastEdge }: Pocket): number[] {
    const [first, count] = [this.ringStarts[ring], this.ringStarts[ring + 1] - this.ringStarts[ring]];
    const length = ((lastEdge - firstEdge + count) % count) + 1;
    const edges: number[] = [];
    for (let i = 0; i < length; i++) edges.push(first + ((firstEdge - first + i) % count));
    return edges;
  }

  /** Whether both ends of a cut lie on the pocket's outline. */
  encloses({ ring, start, length }: Pocket, cut: Cut): boolean {
    const holds = (edge: number, point: Point): boolean =>
      this.ringOf(edge) === ring && this.walk(ring, start, this.positionOf(edge, point)) <= length;
    return holds(cut.from, cut) && holds(cut.to, pointOn(cut, cut.length));
  }

  /** How far the pocket reaches from the cut that closes it. */
  depthOf(pocket: Pocket, { x, y, dx, dy, length }: Cut): number {
    return this.edgesOf(pocket)
      .slice(1)
      .reduce((depth, edge) => {
        const [toX, toY] = [this.ends[4 * edge] - x, this.ends[4 * edge + 1] - y];
        const along = Math.max(0, Math.min(length, toX * dx + toY * dy));
        return Math.max(depth, Math.hypot(toX - along * dx, toY - along * dy));
      }, 0);
  }

  /** The length along a ring from one position to another. */
  private walk(ring: number, from: number, to: number): number {
    return to >= from ? to - from : to - from + this.pocketOfRing(ring).length;
  }

  private positionOf(edge: number, { x, y }: Point): number {
    return this.startOf(edge) + Math.hypot(x - this.ends[4 * edge], y - this.ends[4 * edge + 1]);
  }

  private startOf(edge: number): number {
    if (!this.positions) {
      const { ends } = this;
      this.positions = new Float64Array(ends.length / 4 + 1);
      for (let at = 0, i = 0; at < ends.length; at += 4, i++) {
        const dx = ends[at + 2] - ends[at];
        const dy = ends[at + 3] - ends[at + 1];
        this.positions[i + 1] = this.positions[i] + Math.sqrt(dx * dx + dy * dy);
      }
    }
    return this.positions[edge];
  }
}
