// Where a pattern's members all fit. Each fragment of the wrong state rules out a box of placements.
import type { Box } from '../../../base/geometry/box.js';
import { UNSURE, type Slabs } from '../../../base/geometry/slabs.js';
import { transformBox, type Transform } from '../../../base/geometry/transform.js';
import type { Member } from './dissect.js';

/** What is left of a box, border included, without the inside of another. It may be a line or a point. */
function without(box: Box, hole: Box): Box[] {
  if (box.right <= hole.left || box.left >= hole.right || box.top <= hole.bottom || box.bottom >= hole.top)
    return [box];
  const between = { ...box, left: Math.max(box.left, hole.left), right: Math.min(box.right, hole.right) };
  return [
    { ...box, right: hole.left },
    { ...box, left: hole.right },
    { ...between, top: hole.bottom },
    { ...between, bottom: hole.top },
  ].filter(({ left, bottom, right, top }) => left <= right && bottom <= top);
}

/** All that a box covers at any of the placements. */
export function sweptBy(box: Box, places: Box): Box {
  return {
    left: places.left + box.left,
    bottom: places.bottom + box.bottom,
    right: places.right + box.right,
    top: places.top + box.top,
  };
}

/** The placements within `candidates`. What is unsure in the layout is taken to fit. */
export function placementsOf(
  members: readonly Member[],
  turn: Transform,
  layers: readonly Slabs[],
  candidates: Box,
): Box[] {
  let places = [candidates];
  for (const member of members) {
    const box = transformBox(turn, member);
    const { left, bottom, right, top } = box;
    for (const piece of layers[member.layer].piecesIn(sweptBy(box, candidates))) {
      if (piece.state === member.state || piece.state === UNSURE) continue;
      const ruledOut = {
        left: piece.left - right,
        bottom: piece.bottom - top,
        right: piece.right - left,
        top: piece.top - bottom,
      };
      places = places.flatMap((place) => without(place, ruledOut));
      if (places.length === 0) return places;
    }
  }
  return places;
}
