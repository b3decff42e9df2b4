// What a fix does to the outlines in a clip, and the rules that it may break. Lengths are database units.
import { combine } from '../../base/geometry/booleans.js';
import { growBox, overlap, type Box } from '../../base/geometry/box.js';
import { ringArea, ringCount, totalArea, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';

/** Why a candidate fix is rejected. `hint-text.ts` has the words for each kind. */
export interface FixViolation {
  readonly kind:
    | 'width-space'
    | 'wide-space'
    | 'line-end'
    | 'area'
    | 'grid'
    | 'connection'
    | 'via'
    | 'pin'
    | 'text'
    | 'gate'
    | 'well'
    | 'keep-away'
    | 'undescribed'
    | 'new-fault'
    | 'weaker'
    | 'locked'
    | 'other-placement'
    | 'unchecked-placements';
  /** For a rule between two layers: the other layer. */
  readonly layer?: string;
}

export interface Change {
  readonly after: Polygons;
  readonly added: Polygons;
  readonly removed: Polygons;
}

/** Whether a change breaks one rule. */
export type RuleCheck = (change: Change) => boolean;

export const changeOf = (before: Polygons, after: Polygons): Change => ({
  after,
  added: combine(after, 'not', before),
  removed: combine(before, 'not', after),
});

export const hasNoShapes = ({ xy }: Polygons): boolean => xy.length === 0;

export const overlaps = (a: Polygons, b: Polygons): boolean =>
  !hasNoShapes(a) && !hasNoShapes(b) && totalArea(combine(a, 'and', b)) > 0;

/** Compares bounding boxes only, so it may give a false yes but never a false no. */
export const comesNear = (shapes: Polygons, box: Box, distance: number): boolean =>
  unpackRings(shapes).some((ring) => overlap(growBox(boundsOf(ring), distance + 1), box));

export function countShapesAndHoles(outlines: Polygons): { shapes: number; holes: number } {
  const areas = Array.from({ length: ringCount(outlines) }, (_, ring) => ringArea(outlines, ring));
  return { shapes: areas.filter((area) => area > 0).length, holes: areas.filter((area) => area < 0).length };
}
