import type { Point } from '../base/geometry/box.js';
import { roundToGrid } from '../base/geometry/transform.js';

export interface PathStyle {
  readonly widthDbu: number;
  /** How far the outline reaches beyond the first and the last point. May be negative. */
  readonly startDbu: number;
  readonly endDbu: number;
  /** Ends are half ellipses. */
  readonly round: boolean;
}

const QUARTER_POINTS = 8;
const TINY = 1e-10;

interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  /** The unit vector along it. */
  readonly along: Point;
  /** From the centre line to the left edge. */
  readonly side: Point;
}

/**
 * The ring around a centre line given as the first `length` numbers of `[x0, y0, x1, y1, …]`. The formats leave
 * corners and rounding open; these are the shapes that KLayout shows, except that no faint bend is straightened.
 */
export function pathOutline(xy: ArrayLike<number>, length: number, style: PathStyle): number[] {
  const corners = cornersOf(xy, length);
  const ring: number[] = [];
  addLeftSide(ring, segmentsOf(corners, style.widthDbu / 2, 1), style);
  const backwards = { ...style, startDbu: style.endDbu, endDbu: style.startDbu };
  addLeftSide(ring, segmentsOf(corners.reverse(), style.widthDbu / 2, -1), backwards);
  return ring;
}

export function circleOutline(radiusDbu: number): number[] {
  return pathOutline([0, 0], 2, { widthDbu: 2 * radiusDbu, startDbu: radiusDbu, endDbu: radiusDbu, round: true });
}

/** Without repeated points and those that a straight run passes through. */
function cornersOf(xy: ArrayLike<number>, length: number): Point[] {
  const corners = [{ x: xy[0], y: xy[1] }];
  for (let p = 2; p < length; p += 2) {
    const last = corners[corners.length - 1];
    const step = { x: xy[p] - last.x, y: xy[p + 1] - last.y };
    if (step.x === 0 && step.y === 0) continue;
    if (corners.length > 1) {
      const before = corners[corners.length - 2];
      const previous = { x: last.x - before.x, y: last.y - before.y };
      if (cross(previous, step) === 0 && dot(previous, step) > 0) corners.pop();
    }
    corners.push({ x: xy[p], y: xy[p + 1] });
  }
  return corners;
}

/** A lone point counts as a level segment of no length, which points along `heading`. */
function segmentsOf(corners: readonly Point[], halfWidth: number, heading: 1 | -1): Segment[] {
  if (corners.length === 1) {
    const [at] = corners;
    return [{ from: at, to: at, length: 0, along: { x: heading, y: 0 }, side: { x: 0, y: heading * halfWidth } }];
  }
  return corners.slice(1).map((to, index) => {
    const from = corners[index];
    const length = Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2);
    const along = { x: (to.x - from.x) * (1 / length), y: (to.y - from.y) * (1 / length) };
    const reach = gridLength(along, halfWidth);
    return { from, to, length, along, side: { x: -along.y * reach, y: along.x * reach } };
  });
}

/** The nearest length that leads from grid point to grid point, for directions at multiples of 45°. */
function gridLength({ x, y }: Point, length: number): number {
  if (x === 0 || y === 0) return roundToGrid(length);
  return Math.abs(Math.abs(x) - Math.abs(y)) < TINY ? Math.SQRT2 * roundToGrid(length * Math.SQRT1_2) : length;
}

function addLeftSide(ring: number[], segments: readonly Segment[], { startDbu, endDbu, round }: PathStyle): void {
  const first = segments[0];
  const last = segments[segments.length - 1];
  if (round) addQuarter(ring, first.from, first, -startDbu, false);
  else addPoint(ring, first.from, first, gridLength(first.along, -startDbu));
  for (let next = 1; next < segments.length; next++) addCorner(ring, segments[next - 1], segments[next]);
  if (round) addQuarter(ring, last.to, last, endDbu, true);
  else addPoint(ring, last.to, last, gridLength(last.along, endDbu));
}

/** The point `ahead` of `at` along the segment, `aside` times as far from the centre line as the left edge. */
function addPoint(ring: number[], at: Point, { along, side }: Segment, ahead: number, aside = 1): void {
  ring.push(at.x + roundToGrid(along.x * ahead + side.x * aside), at.y + roundToGrid(along.y * ahead + side.y * aside));
}

/** The edges touch the ellipse from outside, so the end keeps its full width and length. */
function addQuarter(ring: number[], at: Point, segment: Segment, tip: number, towardsTip: boolean): void {
  const step = Math.PI / 2 / QUARTER_POINTS;
  const outside = 1 / Math.cos(step / 2);
  for (let point = 0; point < QUARTER_POINTS; point++) {
    const angle = step * (towardsTip ? QUARTER_POINTS - point - 0.5 : point + 0.5);
    addPoint(ring, at, segment, tip * outside * Math.cos(angle), outside * Math.sin(angle));
  }
}

function addCorner(ring: number[], before: Segment, after: Segment): void {
  const at = before.to;
  const halfBefore = Math.sqrt(dot(before.side, before.side));
  const halfAfter = Math.sqrt(dot(after.side, after.side));
  const turn = cross(before.along, after.along);
  const bevel = (ahead: number, behind: number): void => {
    addPoint(ring, at, before, ahead);
    addPoint(ring, at, after, -behind);
  };
  if (Math.abs(turn) <= TINY) {
    if (dot(before.along, after.along) < 0) bevel(halfBefore, halfAfter);
    else addPoint(ring, at, before, 0);
    return;
  }

  // The two left edges meet this far past the end of the first, and this far before the start of the second.
  const gap = { x: after.side.x - before.side.x, y: after.side.y - before.side.y };
  const ahead = cross(gap, after.along) / turn;
  const behind = cross(before.along, gap) / turn;
  if (ahead < -TINY !== behind < -TINY) {
    bevel(0, 0);
  } else if (-ahead > before.length + halfBefore + TINY || -behind > after.length + halfAfter + TINY) {
    // An inner corner whose segments are too short to reach it: a detour over the centre stays inside the path.
    addPoint(ring, at, before, 0);
    ring.push(at.x, at.y);
    addPoint(ring, at, after, 0);
  } else if (Math.max(ahead - halfBefore, behind - halfAfter) < TINY) {
    addPoint(ring, at, before, ahead);
  } else {
    // The mitre of a corner sharper than a right angle is cut off at half the width.
    bevel(Math.min(ahead, halfBefore), Math.min(behind, halfAfter));
  }
}

function cross(a: Point, b: Point): number {
  return a.x * b.y - a.y * b.x;
}

function dot(a: Point, b: Point): number {
  return a.x * b.x + a.y * b.y;
}
