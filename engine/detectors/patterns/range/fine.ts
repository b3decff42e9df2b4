// The fine search takes each block of the layout that a coarse hit allows, and looks for the slices at full resolution.
import type { Box } from '../../../base/geometry/box.js';
import type { Slabs } from '../../../base/geometry/slabs.js';
import { changesIn, type CoarseHit } from './coarse.js';
import type { CuttingSlice } from './cutting-slices.js';
import { propagateBounds, type EdgeBounds, type EdgeBound } from './range-graph.js';
import { occurrences, sliceCode } from './slice-codes.js';

interface Slice {
  readonly bottom: number;
  top: number;
  readonly states: readonly number[];
  readonly changes: readonly number[];
}

/** Equal neighbouring rows are one slice. */
function slicesOf(slabs: Slabs, { left, bottom, right, top }: Box): Slice[] {
  const slices: Slice[] = [];
  const areEqual = (a: readonly number[], b: readonly number[]): boolean =>
    a.length === b.length && a.every((value, i) => value === b[i]);
  for (let slab = slabs.slabAt(bottom); slabs.ys[slab] < top; slab++) {
    const first = slabs.fragmentAt(slab, left);
    const [states, changes] = [[slabs.states[first]], [] as number[]];
    for (let at = first + 1; slabs.xs[at] < right; at++) {
      states.push(slabs.states[at]);
      changes.push(slabs.xs[at]);
    }
    const [below, end] = [slices.at(-1), Math.min(top, slabs.ys[slab + 1])];
    if (below && areEqual(below.states, states) && areEqual(below.changes, changes)) below.top = end;
    else slices.push({ bottom: Math.max(bottom, slabs.ys[slab]), top: end, states, changes });
  }
  return slices;
}

/** For each match, where the edges lie along x and along y. A match may come more than once. */
export function* matchesOf(
  slabs: Slabs,
  slicing: CuttingSlice,
  { bounds, around }: CoarseHit,
): Generator<EdgeBounds[]> {
  const [x, y] = slicing.axes;
  const [leftEdge, rightEdge] = [x.lines[0], x.lines[x.lines.length - 1]];
  const target = slicing.rows.map(sliceCode);
  const inner = [...slabs.piecesIn(around)].map(({ left }) => left).filter((left) => left > around.left);
  const cuts = [...new Set([around.left, ...inner, around.right])].sort((a, b) => a - b);

  for (let first = 0; cuts[first] <= bounds.high[leftEdge]; first++) {
    for (let end = cuts.length - 1; end > first && cuts[end] >= bounds.low[rightEdge]; end--) {
      const slices = slicesOf(slabs, { ...around, left: cuts[first], right: cuts[end] });
      const codes = slices.map(({ states }) => sliceCode(states));
      for (const start of occurrences(target, codes)) {
        const found = slices.slice(start, start + target.length);
        const at = (edge: number, place: number): EdgeBound => ({ edge, low: place, high: place });
        const alongX = propagateBounds(x.graph, [
          { edge: leftEdge, low: cuts[first], high: cuts[first + 1] - 1 },
          { edge: rightEdge, low: cuts[end - 1] + 1, high: cuts[end] },
          ...found.flatMap(({ changes }, row) => changesIn(slicing, row).map((edge, i) => at(edge, changes[i]))),
        ]);
        const [lowest, highest] = [found[0], found[found.length - 1]];
        const alongY = propagateBounds(y.graph, [
          { edge: y.lines[0], low: lowest.bottom, high: lowest.top - 1 },
          { edge: y.lines[found.length], low: highest.bottom + 1, high: highest.top },
          ...found.slice(1).map(({ bottom }, i) => at(y.lines[i + 1], bottom)),
        ]);
        if (alongX && alongY) yield [alongX, alongY];
      }
    }
  }
}
