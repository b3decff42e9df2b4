import {
  Clipper64,
  ClipType,
  EndType,
  FillRule,
  inflatePaths,
  JoinType,
  ramerDouglasPeuckerPaths,
  type Path64,
  type Paths64,
  type Point64,
} from 'clipper2-ts';
import type { Box } from './box.js';
import { packRings, PolygonsBuilder, ringCount, type Polygons } from './polygons.js';
import { isRectilinear, rectilinearUnion } from './rectilinear-union.js';
import { slitsIn } from './slits.js';

/** The clipper works in whole numbers. This many to one unit keeps the crossings of slanted edges in place. */
const SUBDIVISION = 16;

const OPERATIONS = { or: ClipType.Union, and: ClipType.Intersection, not: ClipType.Difference, xor: ClipType.Xor };

function toPaths(polygons: Polygons): Paths64 {
  const { xy, starts } = polygons;
  return Array.from({ length: ringCount(polygons) }, (_, ring) =>
    Array.from({ length: starts[ring + 1] - starts[ring] }, (_, i) => ({
      x: Math.round(SUBDIVISION * xy[2 * (starts[ring] + i)]),
      y: Math.round(SUBDIVISION * xy[2 * (starts[ring] + i) + 1]),
    })),
  );
}

function fromPaths(paths: Paths64): Polygons {
  const polygons = new PolygonsBuilder();
  for (const path of paths) {
    for (const { x, y } of path) polygons.addPoint(x / SUBDIVISION, y / SUBDIVISION);
    polygons.closeRing();
  }
  return polygons.finish();
}

export function combine(
  a: Polygons,
  operation: keyof typeof OPERATIONS,
  b: Polygons,
  fill = FillRule.NonZero,
): Polygons {
  const clipper = new Clipper64();
  clipper.preserveCollinear = false;
  clipper.addSubject(toPaths(a));
  clipper.addClip(toPaths(b));
  const paths: Paths64 = [];
  if (!clipper.execute(OPERATIONS[operation], fill, paths)) throw new Error('The polygon clipper failed.');
  return fromPaths(paths);
}

/** Moves every edge outwards. Corners stay sharp. */
export function grow(outlines: Polygons, by: number): Polygons {
  if (by === 0) return outlines;
  return fromPaths(inflatePaths(toPaths(outlines), by * SUBDIVISION, JoinType.Miter, EndType.Polygon, 4));
}

/** Where an outline crosses itself, the loops that run the wrong way are dropped. */
export const merged = (shapes: Polygons): Polygons => combine(shapes, 'or', packRings([]), FillRule.Positive);

export const within = (shapes: Polygons, box: Box): Polygons => combine(shapes, 'and', boxPolygon(box));

/** Drops the points that move an outline by less than the tolerance. */
export function simplify(polygons: Polygons, tolerance: number): Polygons {
  return fromPaths(
    ramerDouglasPeuckerPaths(toPaths(polygons), SUBDIVISION * tolerance).filter((path) => path.length > 2),
  );
}

export function boxPolygon({ left, bottom, right, top }: Box): Polygons {
  return packRings([[left, bottom, right, bottom, right, top, left, top]]);
}

/** Abutting slanted shapes leave cracks up to twice this wide, once their corners are rounded to the grid. */
const HALF_CRACK = 0.75;

/** Offsetting leaves pairs of points less than half a unit apart, which read as sharp corners. The one on the grid stays. */
function withoutSpikes(path: Path64): Path64 {
  const areClose = (a: Point64, b: Point64): boolean => Math.hypot(a.x - b.x, a.y - b.y) < SUBDIVISION / 2;
  const isOnGrid = ({ x, y }: Point64): boolean => x % SUBDIVISION === 0 && y % SUBDIVISION === 0;
  const kept: Path64 = [];
  for (const point of path) {
    const last = kept.length - 1;
    if (last < 0 || !areClose(point, kept[last])) kept.push(point);
    else if (isOnGrid(point)) kept[last] = point;
  }
  if (kept.length > 1 && areClose(kept[0], kept[kept.length - 1])) kept.splice(isOnGrid(kept[0]) ? -1 : 0, 1);
  return kept;
}

/** Grows and shrinks again. Points that were on the grid come back to it exactly. */
function closeCracks(outlines: Polygons): Polygons {
  const offset = (paths: Paths64, by: number): Paths64 =>
    inflatePaths(paths, by * SUBDIVISION, JoinType.Miter, EndType.Polygon, 4);
  const snap = (value: number): number => {
    const whole = SUBDIVISION * Math.round(value / SUBDIVISION);
    return Math.abs(value - whole) <= SUBDIVISION / 4 ? whole : value;
  };
  const paths = offset(offset(toPaths(outlines), HALF_CRACK), -HALF_CRACK).map((path) =>
    withoutSpikes(path.map(({ x, y }) => ({ x: snap(x), y: snap(y) }))),
  );
  const closed = fromPaths(paths.filter((path) => path.length > 2));
  const slits = slitsIn(outlines);
  return slits.length > 0 ? combine(closed, 'not', packRings(slits.map((slit) => boxPolygon(slit).xy))) : closed;
}

/** Drops each point that lies beyond one side of the box with both its neighbours. A long curve then costs the clipper little. */
function shortenedOutside({ xy, starts }: Polygons, { left, bottom, right, top }: Box): Polygons {
  const sidesPassed = (at: number): number =>
    +(xy[at] < left) | (+(xy[at] > right) << 1) | (+(xy[at + 1] < bottom) << 2) | (+(xy[at + 1] > top) << 3);
  const kept = new PolygonsBuilder();
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const [first, end] = [2 * starts[ring], 2 * starts[ring + 1]];
    for (let at = first, before = 0; at < end; at += 2) {
      const here = sidesPassed(at);
      if (before & here & sidesPassed(at + 2 < end ? at + 2 : first)) continue;
      kept.addPoint(xy[at], xy[at + 1]);
      before = here;
    }
    kept.closeRing();
  }
  return kept.finish();
}

/** The outlines of the area that shapes on a whole-number grid cover inside a box. */
export function mergeWithin(shapes: Polygons, clip: Box): Polygons {
  return isRectilinear(shapes)
    ? rectilinearUnion(shapes, clip)
    : closeCracks(combine(shortenedOutside(shapes, clip), 'and', boxPolygon(clip)));
}
