// Compares outlines by polygon booleans. That is slow, and only needed where an edge is slanted.
import { boxPolygon, combine, within } from '../../../base/geometry/booleans.js';
import { packRings, totalArea, type Polygons } from '../../../base/geometry/polygons.js';
import { invert, transformPolygons, type Transform } from '../../../base/geometry/transform.js';
import type { FixedForm, MatchCriteria } from './dissect.js';
import type { TolerantEdge } from './geometry.js';

/** A rectangle along each edge, reaching its tolerance (at least `minReach`) plus `extra` to each side. */
export function bandsAlong(edges: readonly TolerantEdge[], minReach: number, extra: number): Polygons {
  return packRings(
    edges.map(({ x0, y0, x1, y1, tolerance, before, after }) => {
      const length = Math.hypot(x1 - x0, y1 - y0);
      const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
      const [across, back, on] = [tolerance, before, after].map((reach) => Math.max(reach, minReach) + extra);
      const corner = (along: number, left: number): number[] => [
        x0 + dx * along - dy * left,
        y0 + dy * along + dx * left,
      ];
      return [
        corner(-back, -across),
        corner(length + on, -across),
        corner(length + on, across),
        corner(-back, across),
      ].flat();
    }),
  );
}

/** `slack` allows for the rounding of the points where a window cuts a slanted edge. */
export function outlinesFit(
  { window, outlines }: MatchCriteria,
  { isPartial, dontCare }: FixedForm,
  placed: Transform,
  layers: readonly Polygons[],
  slack: number,
): boolean {
  const ignored = packRings(dontCare.map((box) => boxPolygon(box).xy));
  return outlines.every(({ rings, edges }, layer) => {
    const pattern = packRings(rings);
    const seen = within(transformPolygons(invert(placed), layers[layer]), window);
    const judged = isPartial ? combine(pattern, 'or', bandsAlong(edges, slack, slack)) : boxPolygon(window);
    const differing = within(combine(combine(seen, 'xor', pattern), 'and', judged), window);
    return totalArea(combine(combine(differing, 'not', bandsAlong(edges, slack, 0)), 'not', ignored)) < slack ** 2;
  });
}
