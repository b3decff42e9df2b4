// Merges deep stacks of overlapping shapes ahead of the clipper, whose time grows with the square of their number.
// Merging a few neighbours at a time removes most edges before they can cross.
import { boxPolygon, combine } from './booleans.js';
import { boxArea, joinBoxes, type Box } from './box.js';
import { packRings, ringArea, ringCount, unpackRings, type Polygons } from './polygons.js';
import { isRectilinear } from './rectilinear-union.js';
import { boundsOf } from './simple-rings.js';

/** Fewer shapes are quick to merge however they lie. */
const FEW_SHAPES = 1000;
const SHAPES_AT_ONCE = 64;
/** Shapes are a pile if they could cover the box around them all this many times. */
const PILE_DEPTH = 3;

interface Shape {
  readonly ring: Float64Array;
  readonly box: Box;
  readonly area: number;
}

/** Shapes that cover the same area inside `clip` under the non-zero rule. Each given ring must be a shape, not a hole. */
export function flattenPiles(shapes: Polygons, clip: Box): Polygons {
  if (ringCount(shapes) <= FEW_SHAPES || isRectilinear(shapes)) return shapes;
  let hasPile = false;

  function flatten(group: Shape[]): Float64Array[] {
    const bounds = group.map(({ box }) => box).reduce(joinBoxes);
    let rings = group.map(({ ring }) => ring);
    if (group.length > SHAPES_AT_ONCE) {
      const isWide = bounds.right - bounds.left > bounds.top - bounds.bottom;
      const placeOf = ({ box }: Shape): number => (isWide ? box.left + box.right : box.bottom + box.top);
      group.sort((a, b) => placeOf(a) - placeOf(b));
      rings = flatten(group.slice(0, group.length >> 1)).concat(flatten(group.slice(group.length >> 1)));
    }
    if (group.reduce((sum, { area }) => sum + area, 0) < PILE_DEPTH * boxArea(bounds)) return rings;
    hasPile = true;
    return unpackRings(combine(packRings(rings), 'and', boxPolygon(clip)));
  }

  const rings = flatten(
    unpackRings(shapes).map((ring, i) => ({ ring, box: boundsOf(ring), area: ringArea(shapes, i) })),
  );
  return hasPile ? packRings(rings) : shapes;
}
