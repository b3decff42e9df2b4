// The feature of a pattern that a search starts from. Every match has one like it, so no other place need be tried.
import { holdsBox, holdsPoint, type Box, type Point } from '../../../base/geometry/box.js';
import { boxOfEdge, isSlanted, type Edge } from '../../../base/geometry/edges.js';
import { EMPTY, SOLID, type Slabs } from '../../../base/geometry/slabs.js';
import type { PatternEdge, PatternGeometry } from './geometry.js';

/** A square corner, a vertex of a slanted edge, or failing those a point on an edge. */
type Feature = 'convex' | 'concave' | 'vertex' | 'edge';

export interface Origin extends Point {
  readonly layer: number;
  readonly feature: Feature;
  /** Where a corner points, or an edge faces. Each is −1, 0 or 1. */
  readonly facing: Point;
  /** How far the tolerances let the origin move along each axis. */
  readonly maxShift: Point;
}

const FEATURES: readonly Feature[] = ['convex', 'concave', 'vertex', 'edge'];
export const FEATURE_KEYS = 9 * FEATURES.length;

/** Equal for features that look alike. */
export function featureKey(feature: Feature, facingX: number, facingY: number): number {
  return 9 * FEATURES.indexOf(feature) + 3 * (facingX + 1) + facingY + 1;
}

/** The key of the vertex between edges that run (inX, inY) and (outX, outY). Only the signs count. */
export function vertexKey(inX: number, inY: number, outX: number, outY: number): number {
  if (inX * inY !== 0 || outX * outY !== 0) return featureKey('vertex', 0, 0);
  return featureKey(inX * outY > inY * outX ? 'convex' : 'concave', Math.sign(inX - outX), Math.sign(inY - outY));
}

export const facingOf = ({ x0, y0, x1, y1 }: Edge): Point => ({ x: Math.sign(y1 - y0), y: Math.sign(x0 - x1) });

/** Less than any length in a pattern. */
const EPSILON_PM = 0.25;
const POINTS_ALONG_EDGE = [8, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15].map((step) => step / 16);

/** Whether the pattern requires one state throughout a box. */
type RequiresState = (state: number, x0: number, y0: number, x1: number, y1: number) => boolean;
type OriginFeature = Omit<Origin, 'layer'>;

/**
 * A corner can be the origin only if every match has a like corner within `maxShift`. That holds if the pattern
 * requires material just inside that range, and none around its outside.
 */
function cornerAt(edge: PatternEdge, requires: RequiresState): OriginFeature | undefined {
  const { x1: x, y1: y, next, tolerance, after } = edge;
  if (isSlanted(edge) || isSlanted(next)) return undefined;
  const [first, second] = [facingOf(edge), facingOf(next)];
  const isConvex = first.x * second.y > first.y * second.x;
  const sign = isConvex ? 1 : -1;
  const facing = { x: sign * (first.x + second.x), y: sign * (first.y + second.y) };
  const maxShift = first.x === 0 ? { x: after, y: tolerance } : { x: tolerance, y: after };
  const [inner, outer] = isConvex ? [SOLID, EMPTY] : [EMPTY, SOLID];
  const holds = (state: number, u0: number, v0: number, u1: number, v1: number): boolean =>
    requires(state, x + facing.x * u0, y + facing.y * v0, x + facing.x * u1, y + facing.y * v1);
  const [u, v] = [maxShift.x, maxShift.y];
  const isForced =
    holds(inner, -u - EPSILON_PM, -v - EPSILON_PM, -u, -v) &&
    holds(outer, u, -v - EPSILON_PM, u + EPSILON_PM, v + EPSILON_PM) &&
    holds(outer, -u - EPSILON_PM, v, u + EPSILON_PM, v + EPSILON_PM);
  return isForced ? { x, y, feature: isConvex ? 'convex' : 'concave', facing, maxShift } : undefined;
}

function vertexAt(edge: PatternEdge, window: Box, dontCare: readonly Box[]): OriginFeature | undefined {
  const { x1: x, y1: y } = edge;
  // Where two edges meet at 45°, moving them moves the vertex by up to 1 + √2 times as much.
  const reach = 2.5 * Math.max(edge.tolerance, edge.after);
  const isInside = x > window.left && x < window.right && y > window.bottom && y < window.top;
  if (!(isSlanted(edge) || isSlanted(edge.next)) || !isInside) return undefined;
  if (dontCare.some((box) => holdsPoint(box, { x, y }))) return undefined;
  return { x, y, feature: 'vertex', facing: { x: 0, y: 0 }, maxShift: { x: reach, y: reach } };
}

function pointOn(edge: PatternEdge, requires: RequiresState): OriginFeature | undefined {
  if (isSlanted(edge)) return undefined;
  const facing = facingOf(edge);
  const maxShift = { x: Math.abs(facing.x) * edge.tolerance, y: Math.abs(facing.y) * edge.tolerance };
  const points = POINTS_ALONG_EDGE.map((share) => ({
    x: edge.x0 + Math.round(share * (edge.x1 - edge.x0)),
    y: edge.y0 + Math.round(share * (edge.y1 - edge.y0)),
  }));
  const point = points.find(({ x, y }) =>
    [-1, 1].every((side) => {
      const [u, v] = [x + side * facing.x * edge.tolerance, y + side * facing.y * edge.tolerance];
      const [du, dv] = [EPSILON_PM * (side * facing.x || 1), EPSILON_PM * (side * facing.y || 1)];
      return requires(side < 0 ? SOLID : EMPTY, u, v, u + du, v + dv);
    }),
  );
  return point && { ...point, feature: 'edge', facing, maxShift };
}

/** Chooses the feature nearest to the window's middle, since the search probes around the origin first. */
export function originOf(
  { layers, dontCare }: PatternGeometry,
  window: Box,
  slabs: readonly Slabs[],
): Origin | undefined {
  const distance = ({ x1, y1 }: Edge): number =>
    Math.hypot(2 * x1 - window.left - window.right, 2 * y1 - window.bottom - window.top);
  const edges = layers
    .flatMap((geometry, layer) => geometry.edges.map((edge) => ({ edge, layer })))
    .sort((a, b) => distance(a.edge) - distance(b.edge));
  for (const find of [cornerAt, (edge: PatternEdge) => vertexAt(edge, window, dontCare), pointOn]) {
    for (const { edge, layer } of edges) {
      const found = find(edge, (state, x0, y0, x1, y1) => {
        const box = boxOfEdge({ x0, y0, x1, y1 });
        return holdsBox(window, box) && [...slabs[layer].piecesIn(box)].every((piece) => piece.state === state);
      });
      if (found) return { ...found, layer };
    }
  }
  return undefined;
}
