// The geometry of a pattern of shapes, in picometres from the middle of its marker box.
import { boxPolygon, within } from '../../../base/geometry/booleans.js';
import { boxMiddle, holdsPoint, moveBox, overlap, type Box } from '../../../base/geometry/box.js';
import { boxOfEdge, edgesOfRing, liesOnBorder, type Edge } from '../../../base/geometry/edges.js';
import { packRings, ringArea, unpackRings, type Polygons } from '../../../base/geometry/polygons.js';
import { isRectilinear, rectilinearUnion } from '../../../base/geometry/rectilinear-union.js';
import {
  boxToPm,
  MAX_SIDE_UM,
  longerSide,
  PatternError,
  BOX_SIDES,
  toPm,
  type PatternEntry,
  type ShapeEntry,
} from '../entry.js';

export interface TolerantEdge extends Edge {
  /** How far this edge may move. `before` and `after` are the same for its two neighbours. */
  readonly tolerance: number;
  readonly before: number;
  readonly after: number;
}

export interface PatternEdge extends TolerantEdge {
  readonly next: Edge;
}

export interface PatternLayer {
  readonly outlines: Polygons;
  /** The edges, except those made by clipping to the window. */
  readonly edges: readonly PatternEdge[];
}

export interface PatternGeometry {
  readonly window: Box;
  readonly marker: Box;
  readonly tolerance: number;
  readonly isPartial: boolean;
  readonly dontCare: readonly Box[];
  readonly layers: readonly PatternLayer[];
}

export function mergedIn(shapes: Polygons, window: Box): Polygons {
  return isRectilinear(shapes) ? rectilinearUnion(shapes, window) : within(shapes, window);
}

function runsAlong(a: Edge, b: Edge): boolean {
  const [one, other] = [boxOfEdge(a), boxOfEdge(b)];
  const width = Math.min(one.right, other.right) - Math.max(one.left, other.left);
  const height = Math.min(one.top, other.top) - Math.max(one.bottom, other.bottom);
  const isParallel =
    Math.sign(a.x1 - a.x0) === Math.sign(b.x1 - b.x0) && Math.sign(a.y1 - a.y0) === Math.sign(b.y1 - b.y0);
  return isParallel && width >= 0 && height >= 0 && width + height > 0;
}

function layerOf(shapes: readonly ShapeEntry[], window: Box, tolerance: number, dx: number, dy: number): PatternLayer {
  const stated: (Edge & { tolerance: number })[] = [];
  const rings = shapes.map((shape) => {
    const { box, polygon, hole, tolerance: own = {} } = Array.isArray(shape) ? { box: shape } : shape;
    if (box) {
      const { xy } = boxPolygon(moveBox(boxToPm(box), dx, dy));
      // A box's edges come in the order of BOX_SIDES.
      BOX_SIDES.forEach((side, i) => {
        if (own[side] !== undefined) stated.push({ ...edgesOfRing(xy)[i], tolerance: toPm(own[side]) });
      });
      return xy;
    }
    const points = (polygon ?? hole ?? []).map(([x, y]) => [toPm(x) + dx, toPm(y) + dy]);
    const isCounterClockwise = ringArea(packRings([points.flat()]), 0) > 0;
    return (isCounterClockwise === (hole === undefined) ? points : points.toReversed()).flat();
  });
  const outlines = mergedIn(packRings(rings), window);

  const toleranceOf = (edge: Edge): number => {
    if (liesOnBorder(edge, window)) return 0;
    const own = stated.filter((other) => runsAlong(edge, other)).map((other) => other.tolerance);
    return own.length > 0 ? Math.max(...own) : tolerance;
  };
  const edges = unpackRings(outlines).flatMap((ring) => {
    const all = edgesOfRing(ring);
    const tolerances = all.map(toleranceOf);
    return all.map((edge, i) => {
      const [before, after] = [(i + all.length - 1) % all.length, (i + 1) % all.length];
      const { x0, y0, x1, y1 } = edge;
      return {
        x0,
        y0,
        x1,
        y1,
        tolerance: tolerances[i],
        before: tolerances[before],
        after: tolerances[after],
        next: all[after],
      };
    });
  });
  return { outlines, edges: edges.filter((edge) => !liesOnBorder(edge, window)) };
}

export function geometryOf(entry: PatternEntry): PatternGeometry {
  if (!entry.window || !entry.shapes) throw new PatternError('it needs a window and shapes, or rectangles and ranges');
  const [stated, marker] = [boxToPm(entry.window), boxToPm(entry.marker ?? entry.window)];
  if (longerSide(stated) > toPm(MAX_SIDE_UM)) {
    throw new PatternError(`its window is longer than the limit of ${MAX_SIDE_UM} µm. Lengths are in µm`);
  }
  const { x, y } = boxMiddle(marker);
  if (!holdsPoint(stated, { x, y })) throw new PatternError('the middle of its marker lies outside its window');
  const centred = (box: Box): Box => moveBox(box, -x, -y);
  const window = centred(stated);
  const tolerance = toPm(entry.tolerance ?? 0);
  const layers = [entry.shapes, ...(entry.other_layers ?? []).map(({ shapes }) => shapes)].map((shapes) =>
    layerOf(shapes, window, tolerance, -x, -y),
  );
  if (layers[0].outlines.xy.length === 0) throw new PatternError('its first layer has no shape in its window');
  return {
    window,
    marker: centred(marker),
    tolerance,
    isPartial: entry.partial ?? false,
    dontCare: (entry.dont_care ?? []).flatMap((box) => overlap(centred(boxToPm(box)), window) ?? []),
    layers,
  };
}
