// The coarse search looks only along level grid lines, as far apart as a slice is at least thick. Every match
// crosses one with each slice, so none is lost.
import type { Box } from '../../../base/geometry/box.js';
import { UNSURE, type Slabs } from '../../../base/geometry/slabs.js';
import type { CuttingSlice } from './cutting-slices.js';
import { boundsOf, type Bounds } from './range-graph.js';

/** The edges at which a row changes its state. */
export function changesIn({ axes: [x], rows }: CuttingSlice, row: number): number[] {
  return x.lines.filter((_, line) => line > 0 && line < rows[row].length && rows[row][line] !== rows[row][line - 1]);
}

const leastThickness = ({ axes: [, { graph, lines }] }: CuttingSlice, row: number): number =>
  -graph[lines[row + 1]][lines[row]];

/** The row that tells most: the one with the most edges, and then the thickest. */
export function leadingRow(slicing: CuttingSlice): { row: number; merit: number } {
  const merits = slicing.rows.map((_, row) => changesIn(slicing, row).length + 1 - 1 / leastThickness(slicing, row));
  const merit = Math.max(...merits);
  return { row: merits.indexOf(merit), merit };
}

export interface Lead {
  /** Of the edges along x. */
  readonly bounds: Bounds;
  /** It holds every match that the lead is part of. */
  readonly around: Box;
}

const meetsGrid = ({ ys }: Slabs, slab: number, step: number): boolean =>
  Math.ceil(ys[slab] / step) * step < ys[slab + 1];

/** Whether each row shows on some grid line where it should, as far as the lead fixes its cells. */
function otherRowsShow(
  slabs: Slabs,
  slicing: CuttingSlice,
  leading: number,
  slab: number,
  { low, high }: Bounds,
): boolean {
  const [x, y] = slicing.axes;
  return slicing.rows.every((states, row) => {
    if (row === leading) return true;
    const fits = (other: number): boolean =>
      states.every((state, column) => {
        const from = high[x.lines[column]];
        return from >= low[x.lines[column + 1]] || slabs.states[slabs.fragmentAt(other, from)] === state;
      });
    const [lowest, highest] =
      row > leading
        ? [slabs.ys[slab + 1], slabs.ys[slab + 1] + y.graph[y.lines[leading]][y.lines[row + 1]]]
        : [slabs.ys[slab] - y.graph[y.lines[row]][y.lines[leading + 1]], slabs.ys[slab]];
    for (let other = slabs.slabAt(lowest); slabs.ys[other] < highest; other++) {
      if (meetsGrid(slabs, other, leastThickness(slicing, row)) && fits(other)) return true;
    }
    return false;
  });
}

export function leadsIn(slabs: Slabs, slicing: CuttingSlice): Lead[] {
  const { xs, ys, states, firsts, ends } = slabs;
  const [x, y] = slicing.axes;
  const { row } = leadingRow(slicing);
  const changes = changesIn(slicing, row);
  const [left, right] = [x.lines[0], x.lines[x.lines.length - 1]];
  const marks = [left, ...changes, right];
  const least = marks.slice(1).map((edge, i) => -x.graph[edge][marks[i]]);
  // The first and the last fragment may go on beyond the window.
  const most = marks.slice(1).map((edge, i) => (i === 0 || i === changes.length ? Infinity : x.graph[marks[i]][edge]));
  const height = y.graph[y.lines[0]][y.lines[y.lines.length - 1]];
  const step = leastThickness(slicing, row);

  const leads: Lead[] = [];
  for (let slab = 1; slab + 2 < ys.length; slab++) {
    if (!meetsGrid(slabs, slab, step)) continue;
    for (let first = firsts[slab]; first + changes.length < ends[slab]; first++) {
      if (states[first] !== slicing.rows[row][0]) continue;
      let fitting = 0;
      for (; fitting < least.length && states[first + fitting] !== UNSURE; fitting++) {
        const length = xs[first + fitting + 1] - xs[first + fitting];
        if (length < least[fitting] || length > most[fitting]) break;
      }
      if (fitting < least.length) continue;
      const pins = changes.map((edge, i) => ({ edge, low: xs[first + i + 1], high: xs[first + i + 1] }));
      const bounds = boundsOf(x.graph, pins);
      if (!bounds || !otherRowsShow(slabs, slicing, row, slab, bounds)) continue;
      const around = {
        left: bounds.low[left],
        bottom: ys[slab] - height,
        right: bounds.high[right],
        top: ys[slab + 1] + height,
      };
      leads.push({ bounds, around });
    }
  }
  return leads;
}
