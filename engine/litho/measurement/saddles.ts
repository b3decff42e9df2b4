// The narrowest printed necks and gaps, found in the image itself: whatever is drawn there, each is a saddle.
import { growBox, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Fragments } from '../opc/fragments.js';
import type { Ray } from '../optics/imager.js';
import type { Corner } from '../process/process.js';
import { pointOn, type Cut, type DrawnOutline } from './drawn-outline.js';
import { MATERIAL, sideOf, SPACE, type Gauge } from './gauge.js';
import { ERROR_SCORE } from './limits.js';
import { crossing, MAX_WALK, narrowestNear, saddleNear } from './narrow-places.js';
import { limitOn, sizeReading, worstCorners, type Print, type Reading } from './reading.js';

/** In pixels. Shapes that are drawn nearer than this touch. */
const TOUCHING = 0.02;
/** In pixels, from the middle of a fragment. */
const NEAR_EDGE = 2;
const ALONG_COSINE = 0.35;
/** The directions in which the drawn size at a saddle is looked for. */
const DIRECTIONS = 12;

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
  /** The print is not what is drawn at that point, but may be connected rightly. Only cuts through it can say. */
  readonly isUnresolved?: boolean;
}

/** Whether drawn edges lie on both sides of a place. Unlike a cut, this also finds two sharp tips. */
function liesBetweenEdges({ grid, x, y }: Fragments, across: Ray): boolean {
  const ways = new Set<boolean>();
  grid.forEachNear(across.x, across.y, NEAR_EDGE, (i) => {
    const [toX, toY] = [x[i] - across.x, y[i] - across.y];
    const ahead = toX * across.dx + toY * across.dy;
    if (Math.hypot(toX, toY) < Math.min(NEAR_EDGE, 2 * Math.abs(ahead))) ways.add(ahead > 0);
  });
  return ways.size === 2;
}

/** A short runs across its space. A side lobe runs along it, and leaves a gap to either side of its middle. */
function holdsSideLobe({ exposure }: Print, cut: Cut, across: Ray, corner: Corner, size: number): boolean {
  if (Math.abs(cut.dx * across.dx + cut.dy * across.dy) < ALONG_COSINE) return true;
  const { x, y } = pointOn(cut, cut.length / 2);
  return size > 0 && cut.side * exposure.excess(corner, x, y) > 0;
}

/** The neck (MATERIAL) or the gap (SPACE) at a saddle, at the worst dose of a focus setting. */
function readAs(print: Print, saddle: Ray, side: number, setting: number, cut?: Cut): Reading {
  const { exposure, fragments, rules } = print;
  const corner = worstCorners(side, exposure)[setting];
  const across = crossing(saddle, side);
  const size = exposure.cutLine(corner, across, -side).printedLength(0, rules.reach);
  const isAmongSideLobes = cut
    ? cut.length > rules.endZone && holdsSideLobe(print, cut, across, corner, size)
    : !liesBetweenEdges(fragments, across);
  const kinds = isAmongSideLobes ? (['missing', 'extra'] as const) : (['pinch', 'bridge'] as const);
  const gauge: Gauge = {
    kind: kinds[side === MATERIAL ? 0 : 1],
    ...across,
    drawn: cut?.length ?? 0,
    breadth: 0,
    ring: -1,
  };
  return sizeReading(print, gauge, side, corner, size);
}

/** The drawn hairline that a printed neck or gap runs along, if it prints a little to one side of that. */
function hairlineIn({ outline, rules }: Print, { gauge, printed }: Reading): Cut | undefined {
  const side = sideOf(gauge);
  for (const way of [1, -1]) {
    const ray = { ...gauge, dx: way * gauge.dx, dy: way * gauge.dy };
    const distance = outline.grid.cast(ray.x, ray.y, ray.dx, ray.dy, printed / 2, -side);
    const cut = distance < Infinity && shortestCut(outline, pointOn(ray, distance + 1e-4), side, rules.reach);
    if (cut) return cut;
  }
  return undefined;
}

function readSaddle(print: Print, saddle: Ray, setting: number): SaddleReading[] {
  const { outline, rules } = print;
  const side = outline.sideAt(saddle);
  const cut = shortestCut(outline, saddle, side, rules.reach);
  const asDrawn = readAs(print, saddle, side, setting, cut);
  if (asDrawn.printed > 0) return [{ ...asDrawn, cut }];

  const opposite = readAs(print, saddle, -side, setting);
  const hairline = opposite.printed > 0 && hairlineIn(print, opposite);
  if (hairline) {
    return [
      { ...readAs(print, saddle, -side, setting, hairline), cut: hairline },
      { ...asDrawn, isUnresolved: true },
    ];
  }
  // A notch may fill and a stub may go, and shapes may touch at a point, with no connection lost or made.
  const mayBeHarmless = cut && (cut.length < TOUCHING || outline.pocketOf(cut, rules.maxNotchOutline) !== undefined);
  // A narrow neck in a drawn space is a short, and a narrow gap in a drawn shape an open.
  return [{ ...asDrawn, isUnresolved: mayBeHarmless || opposite.score < ERROR_SCORE }];
}

/** The necks and gaps in an area that may score above `floor`. */
export function readSaddles(print: Print, area: Box, floor: number): SaddleReading[] {
  const { exposure, maxLimits } = print;
  const [width, space] = [MATERIAL, SPACE].map((side) => (2 - floor) * limitOn(side, maxLimits));
  return exposure.thinnest.flatMap((corner, setting) =>
    exposure
      .unsafeSaddles(corner, exposure.thickest[setting], growBox(area, MAX_WALK), width, space)
      .flatMap((pixel) => {
        const places = [
          saddleNear(exposure, corner, pixel),
          narrowestNear(exposure, setting, pixel, print.rules.reach),
        ];
        return places.flatMap((place) => (place && holdsPoint(area, place) ? readSaddle(print, place, setting) : []));
      }),
  );
}
