// The narrowest printed necks and gaps, found in the image itself: whatever is drawn there, each is a saddle.
import { growBox, holdsPoint, type Box, type Point } from '../../geometry/box.js';
import type { Exposure } from '../../optics/exposure.js';
import type { Ray } from '../../optics/imager.js';
import type { Corner } from '../../optics/process.js';
import type { Cut, DrawnOutline } from './drawn-outline.js';
import { MATERIAL, SPACE, type Gauge } from './gauge.js';
import { limitOn, sizeReading, worstCorners, type Print, type Reading } from './reading.js';
import { isBesideEdge } from './stray-peaks.js';

// Lengths are pixels.
const DIFFERENCE_STEP = 0.3;
const LONGEST_STEP = 0.5;
const MAX_STEPS = 12;
const TOLERANCE = 0.02;
/** How far a saddle can lie from the pixel that shows it. */
const LONGEST_WALK = 2;
/** The directions in which the drawn size at a saddle is looked for. */
const DIRECTIONS = 12;

/**
 * Newton's method from a pixel, made to climb across a ridge and descend along it. The direction that it returns is the
 * one in which the print thins out: across a neck, or along a gap.
 */
function saddleNear(exposure: Exposure, corner: Corner, start: Point): Ray | undefined {
  const h = DIFFERENCE_STEP;
  let { x, y } = start;
  for (let round = 0, longest = LONGEST_STEP; round < MAX_STEPS; round++, longest *= 0.8) {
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
    const across = held((slopeX * dx + slopeY * dy) / Math.abs(lower));
    const along = held((slopeX * dy - slopeY * dx) / Math.abs(upper));
    x += across * dx - along * dy;
    y += across * dy + along * dx;
    if (Math.hypot(across, along) < TOLERANCE) return lower < 0 && upper > 0 ? { x, y, dx, dy } : undefined;
    if (Math.hypot(x - start.x, y - start.y) > LONGEST_WALK) break;
  }
  return undefined;
}

/** The direction that crosses a neck (MATERIAL) or a gap (SPACE) at a saddle. */
const crossing = (saddle: Ray, side: number): Ray =>
  side === MATERIAL ? saddle : { ...saddle, dx: -saddle.dy, dy: saddle.dx };

/** The shortest drawn width or space through a point. */
function shortestCut(outline: DrawnOutline, { x, y }: Point, side: number, reach: number): Cut | undefined {
  const shortestOf = (directions: Point[]): Cut | undefined =>
    directions
      .flatMap((to) => outline.cutThrough({ x, y, dx: to.x, dy: to.y }, side, reach) ?? [])
      .sort((a, b) => a.length - b.length)
      .at(0);
  const angles = Array.from({ length: DIRECTIONS }, (_, i) => (i * Math.PI) / DIRECTIONS);
  const rough = shortestOf(angles.map((angle) => ({ x: Math.cos(angle), y: Math.sin(angle) })));
  return rough && shortestOf([{ x: rough.dx, y: rough.dy }, outline.normalOf(rough.from), outline.normalOf(rough.to)]);
}

/** A reading at a saddle, and the drawn cut that it stands for. */
export interface SaddleReading extends Reading {
  readonly cut?: Cut;
  /** The print is not what is drawn at that point, but may be connected rightly: a hairline can print to one side. */
  readonly isInDoubt: boolean;
}

function readSaddle(print: Print, saddle: Ray, setting: number): SaddleReading {
  const { exposure, outline, rules } = print;
  const side = outline.sideAt(saddle);
  const [corner, best] = [side, -side].map((one) => worstCorners(one, exposure)[setting]);
  const sizeOf = (printed: number): number =>
    exposure.cutLine(corner, crossing(saddle, printed), -printed).printedLength(0, rules.reach);
  const size = sizeOf(side);
  const cut = shortestCut(outline, saddle, side, rules.reach);
  // Far from what is drawn, it lies among side lobes.
  const isStray = !cut && !isBesideEdge(print.fragments, saddle);
  const gauge: Gauge = {
    kind: side === MATERIAL ? (isStray ? 'missing' : 'pinch') : isStray ? 'extra' : 'bridge',
    ...crossing(saddle, side),
    drawn: cut?.length ?? 0,
    breadth: 0,
    ring: -1,
  };
  const reading = sizeReading(print, gauge, side, corner, size);
  if (size > 0) return { ...reading, cut, isInDoubt: false };
  // A notch may fill and a stub may go, and shapes may touch at a point, with no connection lost or made.
  if (cut && (cut.length < TOLERANCE || outline.pocketOf(cut, rules.longestNotch)))
    return { ...reading, isInDoubt: true };
  // A saddle that opens and closes with the dose is connected wrongly one way or the other.
  const flips = side * exposure.excess(best, saddle.x, saddle.y) < 0;
  return { ...reading, isInDoubt: !flips && sizeOf(-side) >= limitOn(-side, print.limitsAt(saddle)) };
}

/** The necks and gaps in an area that may score above `floor`. */
export function readSaddles(print: Print, area: Box, floor: number): SaddleReading[] {
  const { exposure, widestLimits } = print;
  const [width, space] = [MATERIAL, SPACE].map((side) => (2 - floor) * limitOn(side, widestLimits));
  return exposure.thinnest.flatMap((corner, setting) =>
    exposure
      .unsafeSaddles(corner, exposure.thickest[setting], growBox(area, LONGEST_WALK), width, space)
      .flatMap((pixel) => {
        const saddle = saddleNear(exposure, corner, pixel);
        return (saddle && holdsPoint(area, saddle) && readSaddle(print, saddle, setting)) || [];
      }),
  );
}
