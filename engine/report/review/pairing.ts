// Finds the same fault in two reports.
import { boxAround, growBox, type Box } from '../../base/geometry/box.js';
import { asBox } from '../../base/units.js';
import { classKey } from '../classes.js';
import { boxSearchOf } from '../lists/box-search.js';
import { groupRows } from '../lists/groups.js';
import { itemAt, LazySequence, rowsWhere, selected, type Sequence } from '../lists/sequence.js';
import { TupleNumbering } from '../lists/tuple-numbering.js';
import type { Marker } from '../report.js';
import { placeToleranceOf, SAME_PLACE_UM } from './places.js';

export const UNPAIRED = -1;

export const boxOf = ({ box_um }: Marker): Box => asBox(box_um);
const inCell = ({ cell_x_um = NaN, cell_y_um = NaN }: Marker): Box => boxAround({ x: cell_x_um, y: cell_y_um }, 0);

/** Markers are paired if they have one key and their boxes touch. */
interface Pairing {
  keyOf(marker: Marker): string;
  boxOf(marker: Marker): Box;
}

/**
 * The surest pairing comes first: the same class at the same point, then with touching boxes, then at the same place in
 * a cell that has moved. Last comes the same kind with touching boxes, where shapes nearby were edited.
 */
const PAIRINGS: readonly Pairing[] = [
  { keyOf: classKey, boxOf: (marker) => boxAround({ x: marker.x_um, y: marker.y_um }, SAME_PLACE_UM / 2) },
  { keyOf: classKey, boxOf },
  {
    keyOf: (marker) => `${classKey(marker)}\0${marker.cell}`,
    boxOf: (marker) => growBox(inCell(marker), placeToleranceOf(marker) / 2),
  },
  { keyOf: ({ layer, kind, pattern }) => JSON.stringify([layer, kind, pattern]), boxOf },
];

/** Gives each marker out once. The instances of a cell all share one box, and are searched as one stack. */
function takerAmong(markers: Sequence<Marker>, { boxOf }: Pairing): (box: Box) => number {
  const stacks = new TupleNumbering(4, markers.length);
  const tops = new Int32Array(markers.length).fill(UNPAIRED);
  const below = tops.map((_, row) => {
    const { left, bottom, right, top } = boxOf(itemAt(markers, row));
    const stack = stacks.add([left, bottom, right, top]);
    const covered = tops[stack];
    tops[stack] = row;
    return covered;
  });
  const boxOfStack = (stack: number): Box => {
    const [left, bottom, right, top] = stacks.tupleOf(stack);
    return { left, bottom, right, top };
  };
  const touching = boxSearchOf(new LazySequence(stacks.count, boxOfStack));
  return (box) => {
    let first = Infinity;
    for (const stack of touching(box)) if (tops[stack] !== UNPAIRED) first = Math.min(first, stack);
    if (first === Infinity) return UNPAIRED;
    const row = tops[first];
    tops[first] = below[row];
    return row;
  };
}

export interface Pairs {
  /** For each later marker, the row of the earlier one that is the same fault, or UNPAIRED. None is used twice. */
  readonly earlierOf: Int32Array;
  readonly laterOf: Int32Array;
}

export function pairUp(earlier: Sequence<Marker>, later: Sequence<Marker>): Pairs {
  const [laterOf, earlierOf] = [earlier, later].map(({ length }) => new Int32Array(length).fill(UNPAIRED));
  for (const pairing of PAIRINGS) {
    const [freeOlds, freeNews] = [laterOf, earlierOf].map((partners) =>
      rowsWhere(partners.length, (row) => partners[row] === UNPAIRED),
    );
    if (freeOlds.length === 0 || freeNews.length === 0) break;
    const keyOf = (marker: Marker): string | undefined =>
      Number.isNaN(pairing.boxOf(marker).left) ? undefined : pairing.keyOf(marker);
    const [olds, news] = [groupRows(selected(earlier, freeOlds), keyOf), groupRows(selected(later, freeNews), keyOf)];
    for (const key of news.numbering.keys) {
      const oldRows = olds.rowsWith(key).map((i) => freeOlds[i]);
      if (oldRows.length === 0) continue;
      const take = takerAmong(selected(earlier, oldRows), pairing);
      for (const i of news.rowsWith(key)) {
        const taken = take(pairing.boxOf(itemAt(later, freeNews[i])));
        if (taken === UNPAIRED) continue;
        earlierOf[freeNews[i]] = oldRows[taken];
        laterOf[oldRows[taken]] = freeNews[i];
      }
    }
  }
  return { earlierOf, laterOf };
}
