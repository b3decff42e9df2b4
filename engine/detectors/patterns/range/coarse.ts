// The coarse search looks only along horizontal grid lines, spaced by a slice's minimum thickness. Each slice of a
// match crosses such a line, so no match is lost.
import type { Box } from '../../../base/geometry/box.js';
import { UNSURE, type Slabs } from '../../../base/geometry/slabs.js';
import type { CuttingSlice } from './cutting-slices.js';
import { propagateBounds, type EdgeBounds } from './range-graph.js';

/** The edges at which a row changes its state. */
export function changesIn({ axes: [x], rows }: CuttingSlice, row: number): number[] {
  return x.lines.filter((_, line) => line > 0 && line < rows[row].length && rows[row][line] !== rows[row][line - 1]);
}

const minThickness = ({ axes: [, { graph, lines }] }: CuttingSlice, row: number): number =>
  -graph[lines[row + 1]][lines[row]];

/** The most selective row: the one with the most edges, and then the thickest. */
export function keyRowOf(slicing: CuttingSlice): { row: number; merit: number } {
  const merits = slicing.rows.map((_, row) => changesIn(slicing, row).length + 1 - 1 / minThickness(slicing, row));
  const merit = Math.max(...merits);
  return { row: merits.indexOf(merit), merit };
}

/** A place where the layout matches the key row. */
export interface CoarseHit {
  /** Where the pattern's edges can lie along x. */
  readonly bounds: EdgeBounds;
  /** A box that holds every match that this hit can be part of. */
  readonly around: Box;
}

const meetsGrid = ({ ys }: Slabs, slab: number, step: number): boolean =>
  Math.ceil(ys[slab] / step) * step < ys[slab + 1];

/** Whether each other row is found on some grid line where it should be, as far as the hit fixes its cells. */
function otherRowsShow(
  slabs: Slabs,
  slicing: CuttingSlice,
  keyRow: number,
  slab: number,
  { low, high }: EdgeBounds,
): boolean {
  const [x, y] = slicing.axes;
  return slicing.rows.every((states, row) => {
    if (row === keyRow) return true;
    const fits = (other: number): boolean =>
      states.every((state, column) => {
        const from = high[x.lines[column]];
        return from >= low[x.lines[column + 1]] || slabs.states[slabs.fragmentAt(other, from)] === state;
      });
    const [lowest, highest] =
      row > keyRow
        ? [slabs.ys[slab + 1], slabs.ys[slab + 1] + y.graph[y.lines[keyRow]][y.lines[row + 1]]]
        : [slabs.ys[slab] - y.graph[y.lines[row]][y.lines[keyRow + 1]], slabs.ys[slab]];
    for (let other = slabs.slabAt(lowest); slabs.ys[other] < highest; other++) {
      if (meetsGrid(slabs, other, minThickness(slicing, row)) && fits(other)) return true;
    }
    return false;
  });
}

export function coarseHitsIn(slabs: Slabs, slicing: CuttingSlice): CoarseHit[] {
  const { xs, ys, states, firsts, ends } = slabs;
  const [x, y] = slicing.axes;
  const { row } = keyRowOf(slicing);
  const changes = changesIn(slicing, row);
  const [left, right] = [x.lines[0], x.lines[x.lines.length - 1]];
  const marks = [left, ...changes, right];
  const minLengths = marks.slice(1).map((edge, i) => -x.graph[edge][marks[i]]);
  // The first and the last fragment may go on beyond the window.
  const maxLengths = marks
    .slice(1)
    .map((edge, i) => (i === 0 || i === changes.length ? Infinity : x.graph[marks[i]][edge]));
  const height = y.graph[y.lines[0]][y.lines[y.lines.length - 1]];
  const step = minThickness(slicing, row);

  const hits: CoarseHit[] = [];
  for (let slab = 1; slab + 2 < ys.length; slab++) {
    if (!meetsGrid(slabs, slab, step)) continue;
    for (let first = firsts[slab]; first + changes.length < ends[slab]; first++) {
      if (states[first] !== slicing.rows[row][0]) continue;
      let fitting = 0;
      for (; fitting < minLengths.length && states[first + fitting] !== UNSURE; fitting++) {
        const length = xs[first + fitting + 1] - xs[first + fitting];
        if (length < minLengths[fitting] || length > maxLengths[fitting]) break;
      }
      if (fitting < minLengths.length) continue;
      const known = changes.map((edge, i) => ({ edge, low: xs[first + i + 1], high: xs[first + i + 1] }));
      const bounds = propagateBounds(x.graph, known);
      if (!bounds || !otherRowsShow(slabs, slicing, row, slab, bounds)) continue;
      const around = {
        left: bounds.low[left],
        bottom: ys[slab] - height,
        right: bounds.high[right],
        top: ys[slab + 1] + height,
      };
      hits.push({ bounds, around });
    }
  }
  return hits;
}
