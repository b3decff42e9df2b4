// Checks of the rules between the layer that is fixed (`before`) and another layer (`shapes`). Both are merged.
import { boxPolygon, combine, grow } from '../../base/geometry/booleans.js';
import type { Box } from '../../base/geometry/box.js';
import { edgesOf } from '../../base/geometry/edges.js';
import { packRings, ringArea, totalArea, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';
import { comesNear, overlaps, countShapesAndHoles, type Change, type RuleCheck } from './change.js';

/** In database units. Pins and texts are checked as vias that need no enclosure. */
export interface EnclosureRule {
  readonly enclosure: number;
  readonly oppositeEnclosure: number;
  readonly space: number;
  readonly isFlush: boolean;
}

/** Shapes that only touch are connected too, so no distance is less than one unit. */
const keepOutZone = (shapes: Polygons, distance: number): Polygons => grow(shapes, Math.max(distance, 1));

const changesIn =
  (zone: Polygons): RuleCheck =>
  ({ added, removed }) =>
    overlaps(added, zone) || overlaps(removed, zone);

/** For each axis, the two strips that lie against opposite sides of a box. */
function oppositeStripsOf({ left, bottom, right, top }: Box, depth: number): Polygons[] {
  const pairs = [
    [
      { left: left - depth, bottom, right: left, top },
      { left: right, bottom, right: right + depth, top },
    ],
    [
      { left, bottom: bottom - depth, right, top: bottom },
      { left, bottom: top, right, top: top + depth },
    ],
  ];
  return pairs.map((pair) => packRings(pair.map((box) => boxPolygon(box).xy)));
}

const covers = (outlines: Polygons, shapes: Polygons): boolean => totalArea(combine(shapes, 'not', outlines)) === 0;

/** The enclosure on two opposite sides. A via that already lacks it may lose no cover on any side. */
function losesOppositeSides(before: Polygons, box: Box, depth: number, { after, removed }: Change): boolean {
  const strips = oppositeStripsOf(box, depth);
  if (!strips.some((pair) => overlaps(removed, pair))) return false;
  return !strips.some((pair) => covers(before, pair) && covers(after, pair));
}

function losesFlushSides(before: Polygons, box: Box, { after }: Change): boolean {
  const flush = oppositeStripsOf(box, 1).filter((pair) => !overlaps(before, pair));
  return flush.length > 0 && flush.every((pair) => overlaps(after, pair));
}

/** A partly uncovered via may gain cover, but only from a shape that it is already connected to. */
function shortsThrough(before: Polygons, via: Polygons, { added }: Change): boolean {
  const touched = keepOutZone(via, 0);
  if (!overlaps(added, touched)) return false;
  const joined = combine(combine(before, 'or', added), 'or', touched);
  return countShapesAndHoles(joined).shapes !== countShapesAndHoles(combine(before, 'or', via)).shapes;
}

export function enclosureCheck(before: Polygons, shapes: Polygons, rule: EnclosureRule): RuleCheck {
  const { enclosure, oppositeEnclosure, space, isFlush } = rule;
  const vias = unpackRings(shapes)
    .filter((_, ring) => ringArea(shapes, ring) > 0)
    .map((ring) => ({ via: packRings([ring]), box: boundsOf(ring) }));
  return (change) =>
    vias.some(({ via, box }) => {
      const isCut = comesNear(change.removed, box, Math.max(enclosure, oppositeEnclosure));
      const isApproached = comesNear(change.added, box, space);
      if (!isCut && !isApproached) return false;
      if (!overlaps(before, via)) return isApproached && overlaps(change.added, keepOutZone(via, space));
      if (isCut && overlaps(change.removed, grow(via, enclosure))) return true;
      if (isCut && oppositeEnclosure > 0 && losesOppositeSides(before, box, oppositeEnclosure, change)) return true;
      return isApproached && (shortsThrough(before, via, change) || (isFlush && losesFlushSides(before, box, change)));
    });
}

/** The strips that the edges would sweep if each moved outwards. Unlike `grow`, it leaves out the corners. */
function extrusionsOf(outlines: Polygons, depth: number): Polygons {
  return packRings(
    edgesOf(outlines).map(({ x0, y0, x1, y1 }) => {
      const scale = depth / Math.hypot(x1 - x0, y1 - y0);
      const [dx, dy] = [scale * (y1 - y0), scale * (x0 - x1)];
      return [x0, y0, x0 + dx, y0 + dy, x1 + dx, y1 + dy, x1, y1];
    }),
  );
}

/** Nothing changes where the layers cross, so each gate keeps its length and width, and no new one is made. */
export function gateCheck(before: Polygons, shapes: Polygons, extension: number, space: number): RuleCheck {
  const extensions = extrusionsOf(combine(before, 'and', shapes), Math.max(extension, 1));
  const around = keepOutZone(shapes, space);
  return ({ added, removed }) => overlaps(added, around) || overlaps(removed, shapes) || overlaps(removed, extensions);
}

export const keepAwayCheck = (shapes: Polygons, distance: number): RuleCheck =>
  changesIn(keepOutZone(shapes, distance));

export function wellCheck(shapes: Polygons, distance: number): RuleCheck {
  return changesIn(combine(keepOutZone(shapes, distance), 'not', grow(shapes, -Math.max(distance, 1))));
}
