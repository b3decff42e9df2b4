import { Clipper64, ClipType, FillRule, ramerDouglasPeuckerPaths, type Paths64 } from 'clipper2-ts';
import type { Box } from './box.js';
import { packRings, PolygonsBuilder, ringCount, type Polygons } from './polygons.js';
import { isRectilinear, rectilinearUnion } from './rectilinear-union.js';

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

export function combine(a: Polygons, operation: keyof typeof OPERATIONS, b: Polygons): Polygons {
  const clipper = new Clipper64();
  clipper.preserveCollinear = false;
  clipper.addSubject(toPaths(a));
  clipper.addClip(toPaths(b));
  const paths: Paths64 = [];
  if (!clipper.execute(OPERATIONS[operation], FillRule.NonZero, paths)) throw new Error('The polygon clipper failed.');
  return fromPaths(paths);
}

/** Drops the points that move an outline by less than the tolerance. */
export function simplify(polygons: Polygons, tolerance: number): Polygons {
  return fromPaths(
    ramerDouglasPeuckerPaths(toPaths(polygons), SUBDIVISION * tolerance).filter((path) => path.length > 2),
  );
}

export function boxPolygon({ left, bottom, right, top }: Box): Polygons {
  return packRings([[left, bottom, right, bottom, right, top, left, top]]);
}

/** The outlines of the area that the shapes cover inside a box. */
export function mergeWithin(shapes: Polygons, clip: Box): Polygons {
  return isRectilinear(shapes) ? rectilinearUnion(shapes, clip) : combine(shapes, 'and', boxPolygon(clip));
}
