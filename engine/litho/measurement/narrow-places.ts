// From a pixel to the neck or the gap near it. A place's direction is the one in which the print thins out: across a
// neck, or along a gap. Lengths are pixels.
import type { Point } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import type { Ray } from '../optics/imager.js';
import type { Corner } from '../process/process.js';
import { pointOn } from './drawn-outline.js';
import { MATERIAL, SPACE } from './gauge.js';
import { worstCorners } from './reading.js';

const DIFFERENCE_STEP = 0.3;
const MAX_STEP = 0.5;
const MAX_STEPS = 12;
const TOLERANCE = 0.02;
/** How far a place can lie from the pixel that shows it. */
export const MAX_WALK = 2;
const ALONG_CREST = Array.from({ length: 13 }, (_, i) => 0.15 * (i - 6));

/** The image's two principal curvatures at a point. The ray points along the axis of the lower one. */
interface LocalShape extends Ray {
  readonly lower: number;
  readonly upper: number;
  /** The steps to the top of a ridge along that direction, and to the floor of a valley at right angles to it. */
  readonly climb: number;
  readonly descent: number;
}

function localShapeAt(exposure: Exposure, corner: Corner, { x, y }: Point, longest: number): LocalShape {
  const h = DIFFERENCE_STEP;
  const at = (i: number, j: number): number => exposure.excess(corner, x + i * h, y + j * h);
  const [middle, east, west, north, south] = [at(0, 0), at(1, 0), at(-1, 0), at(0, 1), at(0, -1)];
  const [slopeX, slopeY] = [(east - west) / (2 * h), (north - south) / (2 * h)];
  const [xx, yy] = [(east + west - 2 * middle) / h ** 2, (north + south - 2 * middle) / h ** 2];
  const xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / (4 * h ** 2);
  const spread = Math.hypot((xx - yy) / 2, xy);
  const [lower, upper] = [(xx + yy) / 2 - spread, (xx + yy) / 2 + spread];
  const angle = Math.atan2(-2 * xy, yy - xx) / 2;
  const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
  const held = (step: number): number => Math.max(-longest, Math.min(longest, step || 0));
  const climb = held((slopeX * dx + slopeY * dy) / Math.abs(lower));
  return { x, y, dx, dy, lower, upper, climb, descent: held((slopeX * dy - slopeY * dx) / Math.abs(upper)) };
}

/** The direction that crosses a neck (MATERIAL) or a gap (SPACE) at a place. */
export const crossing = ({ x, y, dx, dy }: Ray, side: number): Ray =>
  side === MATERIAL ? { x, y, dx, dy } : { x, y, dx: -dy, dy: dx };

/** Newton's method, made to climb across a ridge and descend along it. */
export function saddleNear(exposure: Exposure, corner: Corner, start: Point): Ray | undefined {
  let { x, y } = start;
  for (let round = 0, longest = MAX_STEP; round < MAX_STEPS; round++, longest *= 0.8) {
    const { dx, dy, lower, upper, climb, descent } = localShapeAt(exposure, corner, { x, y }, longest);
    x += climb * dx - descent * dy;
    y += climb * dy + descent * dx;
    if (Math.hypot(climb, descent) < TOLERANCE) return lower < 0 && upper > 0 ? { x, y, dx, dy } : undefined;
    if (Math.hypot(x - start.x, y - start.y) > MAX_WALK) break;
  }
  return undefined;
}

/** Where a ridge or a valley prints narrower than on both sides. That is near a saddle, but a shallow neck has none. */
export function narrowestNear(exposure: Exposure, setting: number, start: Point, reach: number): Ray | undefined {
  const first = localShapeAt(exposure, exposure.thinnest[setting], start, MAX_STEP);
  const side = first.lower + first.upper < 0 ? MATERIAL : SPACE;
  const corner = worstCorners(side, exposure)[setting];
  const onCrest = (shape: LocalShape): Ray => ({
    ...pointOn(crossing(shape, side), side === MATERIAL ? shape.climb : shape.descent),
    dx: shape.dx,
    dy: shape.dy,
  });
  const crest = onCrest(first);
  const places = ALONG_CREST.map((distance) => ({ ...crest, ...pointOn(crossing(crest, -side), distance) }));
  const sizes = places.map((place) => exposure.cutLine(corner, crossing(place, side), -side).printedLength(1, reach));
  const least = Math.min(...sizes.filter((size, i) => size < sizes[i - 1] && size <= sizes[i + 1]));
  return least < Infinity ? onCrest(localShapeAt(exposure, corner, places[sizes.indexOf(least)], MAX_STEP)) : undefined;
}
