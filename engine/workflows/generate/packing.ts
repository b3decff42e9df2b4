// Packs patterns in rows into a square, as close as the rules allow, so that each has dense neighbours.
import { mergeWithin } from '../../base/geometry/booleans.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { toSimpleRings } from '../../base/geometry/simple-rings.js';
import { polygonsOf } from './generated.js';
import { boxesOf, type Squish } from './squish.js';

/** More points than any pattern has, so that only rings with holes are cut open. */
const MAX_POINTS = 4000;

const sum = (sizes: readonly number[]): number => sizes.reduce((a, b) => a + b);

export function packedInRows(patterns: readonly Squish[], gap: number): { polygons: Polygons; size: [number, number] } {
  const sized = patterns.map((pattern) => ({ pattern, right: sum(pattern.widths), top: sum(pattern.heights) }));
  const rowLength = Math.sqrt(sum(sized.map(({ right, top }) => (right + gap) * (top + gap))));
  const size: [number, number] = [0, 0];
  let [x, y] = [0, 0];
  // The tallest come first, so that the patterns of one row are about as tall.
  const rings = sized
    .sort((a, b) => b.top - a.top)
    .flatMap(({ pattern, right, top }) => {
      if (x >= rowLength) [x, y] = [0, size[1] + gap];
      const outlines = mergeWithin(polygonsOf(boxesOf(pattern)), { left: 0, bottom: 0, right, top });
      const placed = placePolygons(toSimpleRings(outlines, MAX_POINTS), 1, x, y);
      [size[0], size[1]] = [Math.max(size[0], x + right), Math.max(size[1], y + top)];
      x += right + gap;
      return unpackRings(placed);
    });
  return { polygons: packRings(rings), size };
}
