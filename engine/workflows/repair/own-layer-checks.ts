// Checks of the rules within the layer that is fixed, other than minimum width and space. Lengths are database units.
import { combine, grow } from '../../base/geometry/booleans.js';
import { growBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { boxOfEdge, edgeLength, edgesOf, liesOnBorder, type Edge } from '../../base/geometry/edges.js';
import { packRings, ringArea, totalArea, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { distanceTo, violationsIn, type Violation } from '../../base/geometry/rule-violations.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';
import { comesNear, hasNoShapes, overlaps, type Change, type RuleCheck } from './change.js';

export interface WideSpaceDbu {
  readonly width: number;
  readonly space: number;
  readonly run: number;
}

export interface LineEndSpaceDbu {
  readonly length: number;
  readonly toSide: number;
  readonly toEnd: number;
}

export const liesOn = ({ x0, y0, x1, y1 }: Edge, other: Edge): boolean =>
  distanceTo(other, { x: x0, y: y0 }) < 0.1 && distanceTo(other, { x: x1, y: y1 }) < 0.1;

/** Minimum area, of shapes that are cut and of holes that are narrowed. Only the part inside the clip counts. */
export function areaCheck(minArea: number, minHoleArea: number): RuleCheck {
  return ({ after, added, removed }) =>
    unpackRings(after).some((ring, i) => {
      const area = ringArea(after, i);
      const [loss, limit] = area > 0 ? [removed, minArea] : [added, minHoleArea];
      if (limit === 0 || !comesNear(loss, boundsOf(ring), 0)) return false;
      const outline = packRings([ring]);
      // A shape's area excludes its holes, and a hole's area its islands.
      const net = totalArea(combine(outline, area > 0 ? 'and' : 'not', after));
      return net < limit && overlaps(grow(loss, 1), outline);
    });
}

/** Off-grid vertices that are already there may stay. A fix adds none, and no new off-grid coordinate. */
export function gridCheck(before: Polygons, clip: Box, origin: Point, grid: number): RuleCheck {
  const offGrid = ({ xy }: Polygons): { corners: number; lines: Set<string> } => {
    const found = { corners: 0, lines: new Set<string>() };
    for (let at = 0; at < xy.length; at += 2) {
      const [x, y] = [xy[at], xy[at + 1]];
      if (x <= clip.left || x >= clip.right || y <= clip.bottom || y >= clip.top) continue;
      const [isOffX, isOffY] = [(x + origin.x) % grid !== 0, (y + origin.y) % grid !== 0];
      if (isOffX) found.lines.add(`x ${x}`);
      if (isOffY) found.lines.add(`y ${y}`);
      if (isOffX || isOffY) found.corners++;
    }
    return found;
  };
  const old = offGrid(before);
  return ({ after }) => {
    const { corners, lines } = offGrid(after);
    return corners > old.corners || [...lines].some((line) => !old.lines.has(line));
  };
}

/** The spaces below `space` that added material has narrowed. */
function narrowedSpaces({ after, added }: Change, clip: Box, space: number): Violation[] {
  if (hasNoShapes(added)) return [];
  const moved = edgesOf(added);
  const runsAlong = (a: Edge, b: Edge): boolean =>
    (a.x1 - a.x0) * (b.x1 - b.x0) + (a.y1 - a.y0) * (b.y1 - b.y0) > 0 &&
    overlap(growBox(boxOfEdge(a), 0.01), growBox(boxOfEdge(b), 0.01)) !== undefined;
  return violationsIn(after, clip, { width: 0, space }).filter(({ edges }) =>
    edges.some((edge) => moved.some((other) => runsAlong(edge, other))),
  );
}

/** The parts of the shapes that hold a square of more than this width. */
function widerThan(outlines: Polygons, width: number): Polygons {
  const isLarge = ({ left, bottom, right, top }: Box): boolean => Math.min(right - left, top - bottom) > width;
  const rings = unpackRings(outlines);
  const large = rings.filter((ring, i) => ringArea(outlines, i) > 0 && isLarge(boundsOf(ring)));
  if (large.length === 0) return packRings([]);
  return grow(grow(combine(packRings(large), 'and', outlines), -width / 2 - 0.25), width / 2 + 0.25);
}

/** `outlinesAround` gives the layer this far past the clip, since a wide shape may lie mostly outside it. */
export function wideSpaceCheck(clip: Box, rule: WideSpaceDbu, outlinesAround: (margin: number) => Polygons): RuleCheck {
  let wideBefore: Polygons | undefined;
  return (change) => {
    const spaces = narrowedSpaces(change, clip, rule.space).filter(({ edges }) =>
      edges.some((edge) => edgeLength(edge) >= rule.run),
    );
    if (spaces.length === 0) return false;
    wideBefore ??= widerThan(outlinesAround(Math.ceil(rule.width) + 1), rule.width);
    const stayed = combine(wideBefore, 'and', change.after);
    const wideEdges = [stayed, widerThan(change.after, rule.width)].flatMap(edgesOf);
    const bordersWide = (edge: Edge): boolean =>
      wideEdges.some((wide) => overlap(growBox(boxOfEdge(wide), 0.5), growBox(boxOfEdge(edge), 0.01)));
    return spaces.some(({ edges }) => edges.some(bordersWide));
  };
}

export function lineEndCheck(clip: Box, { length, toSide, toEnd }: LineEndSpaceDbu): RuleCheck {
  return (change) => {
    const spaces = narrowedSpaces(change, clip, Math.max(toSide, toEnd));
    const ends = edgesOf(change.after).filter((edge) => edgeLength(edge) <= length && !liesOnBorder(edge, clip));
    return spaces.some(({ edges, distance }) => {
      const count = edges.filter((edge) => ends.some((end) => liesOn(edge, end))).length;
      return distance < [0, toSide, toEnd][count];
    });
  };
}
