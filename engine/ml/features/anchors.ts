// Anchor points and their poses. They are fixed to the shapes and face along them, so the features at one do not change
// when the layout is shifted, turned or mirrored.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, growBox, holdsPoint, isInArea, type Box, type Point } from '../../base/geometry/box.js';
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { CORNER_COSINE } from '../../base/geometry/sides.js';

/** A point of an outline, with the unit directions in which the outline arrives and leaves. */
export interface Anchor extends Point {
  readonly inX: number;
  readonly inY: number;
  readonly outX: number;
  readonly outY: number;
}

/**
 * A position and an orientation: an origin and a unit u axis. The v axis is a quarter turn to the left of u (`hand` 1)
 * or to its right (−1).
 */
export interface Pose extends Point {
  readonly ux: number;
  readonly uy: number;
  readonly hand: number;
}

/** The pose, and its three mirror images. */
export function mirrorsOf<F extends Pose>(pose: F): F[] {
  const { ux, uy, hand } = pose;
  const turned = { ...pose, ux: -ux, uy: -uy };
  return [pose, { ...pose, hand: -hand }, { ...turned, hand: -hand }, turned];
}

/** The window's point at (u, v) along a pose's axes. */
export function pointOf({ x, y, ux, uy, hand }: Pose, u: number, v: number): Point {
  return { x: x + u * ux - hand * v * uy, y: y + u * uy + hand * v * ux };
}

/**
 * The poses that face forwards and backwards along the outline, with the material on the side of v. Mirroring the
 * layout swaps the two.
 */
export function posesOf({ x, y, inX, inY, outX, outY }: Anchor): [Pose, Pose] {
  return [
    { x, y, ux: outX, uy: outY, hand: 1 },
    { x, y, ux: -inX, uy: -inY, hand: -1 },
  ];
}

function cornersOf(ring: Float64Array, isWholeRingSmooth = false): Anchor[] {
  const corners: Anchor[] = [];
  for (let before = ring.length - 4, at = ring.length - 2, after = 0; after < ring.length; after += 2) {
    const [x, y] = [ring[at], ring[at + 1]];
    const arriving = Math.sqrt((x - ring[before]) ** 2 + (y - ring[before + 1]) ** 2);
    const leaving = Math.sqrt((ring[after] - x) ** 2 + (ring[after + 1] - y) ** 2);
    const [inX, inY] = [(x - ring[before]) / arriving, (y - ring[before + 1]) / arriving];
    const [outX, outY] = [(ring[after] - x) / leaving, (ring[after + 1] - y) / leaving];
    // A round shape is anchored where it is highest, lowest, leftmost and rightmost.
    const isCorner = isWholeRingSmooth
      ? Math.sign(inX) !== Math.sign(outX) || Math.sign(inY) !== Math.sign(outY)
      : inX * outX + inY * outY < CORNER_COSINE;
    if (isCorner) corners.push({ x, y, inX, inY, outX, outY });
    before = at;
    at = after;
  }
  return corners.length > 0 || isWholeRingSmooth ? corners : cornersOf(ring, true);
}

/** Where the edges cross a grid: its vertical lines if they run flat, and its horizontal lines otherwise. */
function* gridCrossings(ring: Float64Array, step: number): Generator<Anchor> {
  for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
    const [dx, dy] = [ring[to] - ring[from], ring[to + 1] - ring[from + 1]];
    const axis = Math.abs(dx) >= Math.abs(dy) ? 0 : 1;
    const [start, end] = [ring[from + axis], ring[to + axis]];
    const length = Math.sqrt(dx * dx + dy * dy);
    for (let line = Math.ceil(Math.min(start, end) / step) * step; line < Math.max(start, end); line += step) {
      const share = (line - start) / (end - start);
      const [x, y] = axis === 0 ? [line, ring[from + 1] + share * dy] : [ring[from] + share * dx, line];
      yield { x, y, inX: dx / length, inY: dy / length, outX: dx / length, outY: dy / length };
    }
  }
}

/**
 * The corners in `area`, and a point every `step` along edges that have no corner within half a step. The area holds
 * its left and bottom borders only, and the outlines must reach more than half a step beyond it.
 */
export function anchorsIn(outlines: Polygons, area: Box, step: number): Anchor[] {
  const isInside = ({ x, y }: Point): boolean => isInArea(area, x, y);
  const rings = unpackRings(outlines);
  const surroundings = growBox(area, step / 2);
  const corners = rings.flatMap((ring) => cornersOf(ring)).filter((corner) => holdsPoint(surroundings, corner));
  const index = new BoxIndex(corners.map((corner) => boxAround(corner, step / 2)));

  const anchors = corners.filter(isInside);
  for (const ring of rings) {
    for (const crossing of gridCrossings(ring, step)) {
      if (isInside(crossing) && !index.touches(boxAround(crossing, 0))) anchors.push(crossing);
    }
  }
  return anchors;
}
