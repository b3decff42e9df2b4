// Edits of a clip that keep the minimum width and space, and stay clear of its middle, so that its label holds.
import { boxPolygon, mergeWithin } from '../../../../base/geometry/booleans.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import {
  boxAround,
  boxMiddle,
  growBox,
  holdsBox,
  joinBoxes,
  overlap,
  type Box,
} from '../../../../base/geometry/box.js';
import { boxOfEdge, edgesOfRing } from '../../../../base/geometry/edges.js';
import { packRings, ringArea, unpackRings, type Polygons } from '../../../../base/geometry/polygons.js';
import { EMPTY, Slabs } from '../../../../base/geometry/slabs.js';

export interface Edits {
  /** Shapes to add. Each is legal alone, but two may lie too near to one another. */
  readonly insertions: readonly Box[];
  /** The indices of the rings that can be removed. */
  readonly removals: readonly number[];
}

/** An inserted shape, the keep-out around the middle, and the search grid, in pitches. Minimum space equals WIDTH. */
const [WIDTH, LENGTH, KEEP_OUT, GRID] = [0.5, 1.125, 3, 0.25];

/** `outlines` must already be cut to the clip. */
export function legalEdits(outlines: Polygons, clip: Box, pitch: number): Edits {
  const keepOut = boxAround(boxMiddle(clip), KEEP_OUT * pitch);
  const pieces = new Slabs(outlines, GRID * pitch).rectanglesIn(clip);
  const taken = new BoxIndex(pieces.filter(({ state }) => state !== EMPTY));
  // What lies past the clip's border is not known.
  const known = growBox(clip, -WIDTH * pitch);
  const insertions: Box[] = [];
  for (let bottom = known.bottom; bottom < known.top; bottom += GRID * pitch) {
    for (let left = known.left; left < known.right; left += GRID * pitch) {
      for (const [across, up] of [
        [WIDTH, LENGTH],
        [LENGTH, WIDTH],
      ]) {
        const box = { left, bottom, right: left + across * pitch, top: bottom + up * pitch };
        const isFree = !overlap(box, keepOut) && !taken.touches(growBox(box, WIDTH * pitch * (1 - 1e-9)));
        if (isFree && holdsBox(known, box)) insertions.push(box);
      }
    }
  }
  const bounds = unpackRings(outlines).map((ring) => edgesOfRing(ring).map(boxOfEdge).reduce(joinBoxes));
  const holes = bounds.filter((_, ring) => ringArea(outlines, ring) < 0);
  const isRemovable = (ring: number): boolean =>
    !overlap(bounds[ring], keepOut) && !holes.some((hole) => holdsBox(bounds[ring], hole));
  return { insertions, removals: [...bounds.keys()].filter(isRemovable) };
}

export function edited(outlines: Polygons, clip: Box, { insertions, removals }: Edits): Polygons {
  const kept = unpackRings(outlines).filter((_, ring) => !removals.includes(ring));
  return mergeWithin(packRings([...kept, ...insertions.map((box) => boxPolygon(box).xy)]), clip);
}
