// Checks of the rules between the layer that is fixed (`before`) and another layer (`shapes`). Both are merged.
import { boxPolygon, combine, grow } from '../../base/geometry/booleans.js';
import type { Box } from '../../base/geometry/box.js';
import { edgesOf, type Edge } from '../../base/geometry/edges.js';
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

/** The strip that an edge sweeps from one distance outwards to another, lengthened by `aside` at both ends. */
function stripBefore({ x0, y0, x1, y1 }: Edge, from: number, to: number, aside = 0): number[] {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
  const corner = (x: number, y: number, along: number, out: number): number[] => [
    x + along * dx + out * dy,
    y + along * dy - out * dx,
  ];
  return [
    corner(x0, y0, -aside, from),
    corner(x0, y0, -aside, to),
    corner(x1, y1, aside, to),
    corner(x1, y1, aside, from),
  ].flat();
}

const stripsBefore = (edges: readonly Edge[], depth: number): Polygons =>
  packRings(edges.map((edge) => stripBefore(edge, 0, Math.max(depth, 1))));

/**
 * Nothing changes where the layers cross, so each gate keeps its length and width, and no new one is made. An extension
 * that is too short may grow straight out to its full length, where nothing of the other layer lies ahead.
 */
export function gateCheck(before: Polygons, shapes: Polygons, extension: number, space: number): RuleCheck {
  const gateEdges = edgesOf(combine(before, 'and', shapes));
  const extensions = stripsBefore(gateEdges, extension);
  const around = keepOutZone(shapes, space);
  const lengthensOnly = ({ added, after }: Change): boolean => {
    const ends = gateEdges.filter((edge) => overlaps(added, stripsBefore([edge], space)));
    const ahead = packRings(ends.map((edge) => stripBefore(edge, 1, 2 * space + 2, space)));
    return (
      !overlaps(added, combine(around, 'not', stripsBefore(ends, space))) &&
      !overlaps(shapes, ahead) &&
      covers(after, stripsBefore(ends, extension))
    );
  };
  return (change) =>
    (overlaps(change.added, around) && !lengthensOnly(change)) ||
    overlaps(change.removed, shapes) ||
    overlaps(change.removed, extensions);
}

export const keepAwayCheck = (shapes: Polygons, distance: number): RuleCheck =>
  changesIn(keepOutZone(shapes, distance));

export function wellCheck(shapes: Polygons, distance: number): RuleCheck {
  return changesIn(combine(keepOutZone(shapes, distance), 'not', grow(shapes, -Math.max(distance, 1))));
}
