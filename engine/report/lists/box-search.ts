import Flatbush from 'flatbush';
import type { Box } from '../../base/geometry/box.js';
import type { Sequence } from './sequence.js';

/** As a `BoxIndex` of boxes that are not all held. Gives the rows of those that touch a box, in no fixed order. */
export type BoxSearch = (box: Box) => number[];

export function boxSearchOf(boxes: Sequence<Box>): BoxSearch {
  if (boxes.length === 0) return () => [];
  const tree = new Flatbush(boxes.length);
  for (const { left, bottom, right, top } of boxes) tree.add(left, bottom, right, top);
  tree.finish();
  return ({ left, bottom, right, top }) => tree.search(left, bottom, right, top);
}
