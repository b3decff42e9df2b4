// A via, a small island or a small hole is all line end. It is measured by two gauges that cross at its middle.
import type { Point } from '../../base/geometry/box.js';
import type { Fragments } from '../opc/fragments.js';
import type { DrawnWindow } from './drawn-outline.js';
import { MATERIAL, SPACE, type Gauge, type GaugeRules } from './gauge.js';

/** In end zones. A longer shape has room for a gauge across it between its two ends. */
export const MAX_ISLAND_SIZE = 2.6;

/** Whether a ring lies whole in the window, and is at most `limit` across. */
export function isSmallRing({ ringStarts, chords, isCut }: Fragments, ring: number, limit: number): boolean {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = ringStarts[ring]; i < ringStarts[ring + 1]; i++) {
    left = Math.min(left, chords[4 * i]);
    right = Math.max(right, chords[4 * i]);
    bottom = Math.min(bottom, chords[4 * i + 1]);
    top = Math.max(top, chords[4 * i + 1]);
    if (isCut[i] || right - left > limit || top - bottom > limit) return false;
  }
  return true;
}

function centroidOf({ ringStarts, chords }: Fragments, ring: number): Point {
  const [originX, originY] = [chords[4 * ringStarts[ring]], chords[4 * ringStarts[ring] + 1]];
  let [area, x, y] = [0, 0, 0];
  for (let at = 4 * ringStarts[ring]; at < 4 * ringStarts[ring + 1]; at += 4) {
    const x0 = chords[at] - originX;
    const y0 = chords[at + 1] - originY;
    const x1 = chords[at + 2] - originX;
    const y1 = chords[at + 3] - originY;
    const cross = x0 * y1 - x1 * y0;
    area += cross;
    x += cross * (x0 + x1);
    y += cross * (y0 + y1);
  }
  return { x: originX + x / (3 * area), y: originY + y / (3 * area) };
}

/** No gauges unless the ring is small, and star-shaped about its centroid. */
export function islandGauges({ fragments, outline: { grid } }: DrawnWindow, ring: number, rules: GaugeRules): Gauge[] {
  const limit = MAX_ISLAND_SIZE * rules.endZone;
  if (!isSmallRing(fragments, ring, limit)) return [];
  const { ringStarts, nx, ny, sideLength } = fragments;
  const { x, y } = centroidOf(fragments, ring);
  const sideSeen = (i: number): number =>
    nx[i] * (fragments.x[i] - x) + ny[i] * (fragments.y[i] - y) > 0 ? MATERIAL : SPACE;
  let longest = ringStarts[ring];
  const side = sideSeen(longest);
  for (let i = longest; i < ringStarts[ring + 1]; i++) {
    if (sideSeen(i) !== side) return [];
    if (sideLength[i] > sideLength[longest] + 1e-6) longest = i;
  }

  const [dx, dy] = [nx[longest], ny[longest]];
  const across = grid.cast(x, y, dx, dy, limit, side) + grid.cast(x, y, -dx, -dy, limit, side);
  const along = grid.cast(x, y, -dy, dx, limit, side) + grid.cast(x, y, dy, -dx, limit, side);
  if (across + along === Infinity) return [];
  const kind = side === MATERIAL ? 'missing' : 'extra';
  return [
    { kind, x, y, dx, dy, drawn: across, breadth: along, ring },
    { kind, x, y, dx: -dy, dy: dx, drawn: along, breadth: across, ring },
  ];
}
