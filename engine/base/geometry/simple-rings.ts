// Cuts merged outlines into rings that a layout file can hold: it has no holes, and limits the points of a polygon.
import { boxPolygon, combine } from './booleans.js';
import { growBox, holdsBox, type Box } from './box.js';
import { packRings, ringArea, unpackRings, type Polygons } from './polygons.js';
import { isRectilinear } from './rectilinear-union.js';

export function boundsOf(ring: Float64Array): Box {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (let at = 0; at < ring.length; at += 2) {
    bounds.left = Math.min(bounds.left, ring[at]);
    bounds.right = Math.max(bounds.right, ring[at]);
    bounds.bottom = Math.min(bounds.bottom, ring[at + 1]);
    bounds.top = Math.max(bounds.top, ring[at + 1]);
  }
  return bounds;
}

/** Whether most of a hole's first few points lie inside a ring: one of them may touch it. */
function encloses(ring: Float64Array, hole: Float64Array): boolean {
  const isInside = (x: number, y: number): boolean => {
    let inside = false;
    for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
      if (ring[from + 1] > y === ring[to + 1] > y) continue;
      if (x < ring[from] + ((ring[to] - ring[from]) * (y - ring[from + 1])) / (ring[to + 1] - ring[from + 1]))
        inside = !inside;
    }
    return inside;
  };
  return [0, 2, 4].filter((at) => isInside(hole[at], hole[at + 1])).length >= 2;
}

function* cutUp(merged: Polygons, maxPoints: number): Generator<Float64Array> {
  const rings = unpackRings(merged).map((points, i) => ({
    points,
    area: ringArea(merged, i),
    bounds: boundsOf(points),
  }));
  const outers = rings.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const holes = new Map(outers.map((outer) => [outer, [] as typeof rings]));
  for (const hole of rings.filter(({ area }) => area < 0)) {
    const outer = outers.find(({ bounds, points }) => holdsBox(bounds, hole.bounds) && encloses(points, hole.points));
    if (outer) holes.get(outer)?.push(hole);
  }
  for (const [outer, own] of holes) {
    if (own.length === 0 && outer.points.length <= 2 * maxPoints) {
      yield outer.points;
      continue;
    }
    // A cut through a hole opens it. The middle one halves the work.
    const { bounds, points } = own.at(own.length >> 1) ?? outer;
    const { left, bottom, right, top } = bounds;
    // Cut along a drawn edge, so that shapes on a grid stay on it.
    const cutNear = (middle: number, axis: number): number =>
      isRectilinear(packRings([points]))
        ? points.reduce(
            (best, at, i) => (i % 2 === axis && Math.abs(at - middle) < Math.abs(best - middle) ? at : best),
            Infinity,
          )
        : middle;
    const [all, x, y] = [growBox(outer.bounds, 1), cutNear((left + right) / 2, 0), cutNear((bottom + top) / 2, 1)];
    const halves =
      right - left > top - bottom
        ? [
            { ...all, right: x },
            { ...all, left: x },
          ]
        : [
            { ...all, top: y },
            { ...all, bottom: y },
          ];
    const shape = packRings([outer, ...own].map(({ points }) => points));
    for (const half of halves) yield* cutUp(combine(shape, 'and', boxPolygon(half)), maxPoints);
  }
}

/** The same area as rings without holes, each of at most `maxPoints`. Shapes that already are such stay whole. */
export function toSimpleRings(merged: Polygons, maxPoints = 4000): Polygons {
  return packRings(cutUp(merged, maxPoints));
}
