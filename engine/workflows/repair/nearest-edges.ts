// Which edges a search tries, and how much of each. Lengths are database units.
import { boxAround, boxMiddle, growBox, type Box } from '../../base/geometry/box.js';
import { segmentOf, sweptBox, type ManhattanEdge } from './moves.js';

/** In λ/NA: how far from a place an edge may lie, and how far past the place a long edge is moved. */
const [EDGE_REACH, OVERHANG] = [1.3, 0.4];

function distanceFrom(box: Box, edge: ManhattanEdge): number {
  const own = sweptBox({ ...edge, by: 0 });
  return Math.hypot(
    Math.max(0, own.left - box.right, box.left - own.right),
    Math.max(0, own.bottom - box.top, box.bottom - own.top),
  );
}

/** The edges within reach of a box, nearest first. */
export function edgesNear(box: Box, edges: readonly ManhattanEdge[], resolutionDbu: number): ManhattanEdge[] {
  const middle = boxAround(boxMiddle(box), 0);
  const rankOf = (edge: ManhattanEdge): number => distanceFrom(box, edge) + distanceFrom(middle, edge) / 4;
  return edges
    .filter((edge) => distanceFrom(box, edge) < EDGE_REACH * resolutionDbu)
    .sort((a, b) => rankOf(a) - rankOf(b));
}

export function partBeside(
  box: Box,
  edge: ManhattanEdge,
  resolutionDbu: number,
  minLength: number,
  grid: number,
): ManhattanEdge {
  const { left, bottom, right, top } = growBox(box, OVERHANG * resolutionDbu);
  const [from, to] = edge.axis === 'x' ? [bottom, top] : [left, right];
  return segmentOf(edge, from, to, minLength, grid);
}
