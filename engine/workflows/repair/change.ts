// What a fix does to the outlines in a box, and the kinds of harm in that. Lengths are database units.
import { combine } from '../../base/geometry/booleans.js';
import { growBox, overlap, type Box } from '../../base/geometry/box.js';
import { ringArea, ringCount, totalArea, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';

export interface Harm {
  readonly kind:
    | 'rule'
    | 'wide-space'
    | 'line-end'
    | 'area'
    | 'grid'
    | 'connection'
    | 'via'
    | 'pin'
    | 'label'
    | 'gate'
    | 'well'
    | 'keep-away'
    | 'undescribed'
    | 'fault'
    | 'locked'
    | 'elsewhere'
    | 'widespread';
  /** The other layer, if one stood in the way. */
  readonly layer?: string;
}

export interface Change {
  readonly after: Polygons;
  readonly added: Polygons;
  readonly removed: Polygons;
}

/** Whether a change breaks one rule. */
export type Guard = (change: Change) => boolean;

export const changeOf = (before: Polygons, after: Polygons): Change => ({
  after,
  added: combine(after, 'not', before),
  removed: combine(before, 'not', after),
});

export const isEmpty = ({ xy }: Polygons): boolean => xy.length === 0;

export const overlaps = (a: Polygons, b: Polygons): boolean =>
  !isEmpty(a) && !isEmpty(b) && totalArea(combine(a, 'and', b)) > 0;

/** A quick test by boxes: it may say yes wrongly, but never no. */
export const comesNear = (shapes: Polygons, box: Box, distance: number): boolean =>
  unpackRings(shapes).some((ring) => overlap(growBox(boundsOf(ring), distance + 1), box));

export function topologyOf(outlines: Polygons): { shapes: number; holes: number } {
  const areas = Array.from({ length: ringCount(outlines) }, (_, ring) => ringArea(outlines, ring));
  return { shapes: areas.filter((area) => area > 0).length, holes: areas.filter((area) => area < 0).length };
}
