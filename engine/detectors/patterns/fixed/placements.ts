// Where a pattern's members all fit. Each fragment of the wrong state rules out a box of placements.
import { sweepBox, type Box } from '../../../base/geometry/box.js';
import { UNSURE, type Slabs } from '../../../base/geometry/slabs.js';
import { transformBox, type Transform } from '../../../base/geometry/transform.js';
import type { MemberRectangle } from './dissect.js';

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

/** The placements within `candidates` at which all members fit. UNSURE parts of the layout count as fitting. */
export function fittingPlacements(
  members: readonly MemberRectangle[],
  turn: Transform,
  layers: readonly Slabs[],
  candidates: Box,
): Box[] {
  let places = [candidates];
  for (const member of members) {
    const box = transformBox(turn, member);
    const { left, bottom, right, top } = box;
    for (const piece of layers[member.layer].piecesIn(sweepBox(box, candidates))) {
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
