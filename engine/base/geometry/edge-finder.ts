import Flatbush from 'flatbush';
import type { Box } from './box.js';
import type { Polygons } from './polygons.js';

/** Building an index costs about as much as this many looks at every edge. */
const LOOKS_BEFORE_INDEX = 16;

/** Finds the edges of some outlines near a place. It builds an index once it has been asked often. */
export class EdgeFinder {
  /** Each edge as x0, y0, x1, y1. */
  private readonly ends: Float64Array;
  private index?: Flatbush;
  private looks = 0;

  constructor({ xy, starts }: Polygons) {
    const ends = (this.ends = new Float64Array(2 * xy.length));
    for (let ring = 0; ring + 1 < starts.length; ring++) {
      const end = 2 * starts[ring + 1];
      for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
        ends[2 * to] = xy[from];
        ends[2 * to + 1] = xy[from + 1];
        ends[2 * to + 2] = xy[to];
        ends[2 * to + 3] = xy[to + 1];
      }
    }
  }

  /** Adds x0, y0, x1, y1 of each edge whose box touches the given one, in no set order. */
  collect({ left, bottom, right, top }: Box, found: number[]): void {
    const { ends } = this;
    const take = (at: number): unknown => found.push(ends[at], ends[at + 1], ends[at + 2], ends[at + 3]);
    if (++this.looks > LOOKS_BEFORE_INDEX && ends.length > 0) {
      for (const edge of (this.index ??= this.indexed()).search(left, bottom, right, top)) take(4 * edge);
      return;
    }
    for (let at = 0; at < ends.length; at += 4) {
      if (Math.min(ends[at], ends[at + 2]) > right || Math.max(ends[at], ends[at + 2]) < left) continue;
      if (Math.min(ends[at + 1], ends[at + 3]) <= top && Math.max(ends[at + 1], ends[at + 3]) >= bottom) take(at);
    }
  }

  private indexed(): Flatbush {
    const { ends } = this;
    const index = new Flatbush(ends.length / 4);
    for (let at = 0; at < ends.length; at += 4) {
      const [x0, y0, x1, y1] = [ends[at], ends[at + 1], ends[at + 2], ends[at + 3]];
      index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
    }
    index.finish();
    return index;
  }
}
