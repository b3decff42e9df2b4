// Cuts a layer into pages, and opens it again with none of them loaded.
// A flatbush keeps its leaves along a Hilbert curve. Items are stored in that order, so a page covers a small area, and
// a search still finds the same shapes in the same order.
import Flatbush from 'flatbush';
import type { LayerGeometry } from '../layer-geometry.js';
import { LayerTree } from '../layer-tree.js';
import { PLACEMENT_WIDTH } from '../layout.js';
import { LIMITS, pastLimit } from '../limits.js';
import type { Outlines } from '../outlines.js';
import { ONCE, REPETITION_WIDTH } from '../repetitions.js';
import { sharedArray, sharedCopy } from '../row-buffer.js';
import { WindowLoad } from '../window-load.js';
import { PAGE_WIDTH } from './pages.js';
import type { SectionWriter } from './sections.js';

/** A multiple of the flatbush's node size, so that a node's leaves lie in one page. */
const PAGE_ITEMS = 1024;
const FLATBUSH_HEAD_BYTES = 8;
const [INDEXES, ITEMS, XY, STARTS, BOXES, AREAS, REPETITIONS] = [0, 1, 2, 3, 4, 5, 6];

type Numbers = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float64Array;
type Segment = readonly [target: number, byteOffset: number, values: Numbers];

/** Each page has its own copy of the outlines and repetitions that it uses, so they are numbered anew. */
interface Counts {
  outlines: number;
  points: number;
  repetitions: number;
}

/** What is read at once. */
export interface StoredGeometry extends Omit<
  LayerGeometry,
  'items' | 'indexes' | 'outlines' | 'repetitions' | 'pages'
> {
  readonly counts: Counts;
  readonly table: Float64Array;
  readonly cellStarts: Int32Array;
  readonly loads: Float64Array;
}

/** The parts of a cell's flatbush. In `boxes` and `numbers`, the leaves come first. */
function flatbushOf(
  { indexes, indexStarts }: LayerGeometry,
  cell: number,
): { head: Uint8Array; boxes: Int32Array; numbers: Uint16Array | Uint32Array } {
  const [{ buffer }, start] = [indexes, indexStarts[cell]];
  const { numItems, nodeSize, IndexArrayType } = Flatbush.from(buffer, start);
  let [nodes, level] = [numItems, numItems];
  do nodes += level = Math.ceil(level / nodeSize);
  while (level > 1);
  const boxes = new Int32Array(buffer, start + FLATBUSH_HEAD_BYTES, 4 * nodes);
  const numbers = new IndexArrayType(buffer as ArrayBuffer, boxes.byteOffset + boxes.byteLength, nodes);
  return { head: new Uint8Array(buffer, start, FLATBUSH_HEAD_BYTES), boxes, numbers };
}

function outlineSegments({ xy, starts, boxes, areas }: Outlines, used: readonly number[], counts: Counts): Segment[] {
  const [first, firstPoint] = [counts.outlines, counts.points];
  const ownStarts = new Int32Array(used.length + 1).fill(firstPoint);
  used.forEach((outline, i) => (ownStarts[i + 1] = counts.points += starts[outline + 1] - starts[outline]));
  if (counts.points > 2 * LIMITS.points) throw pastLimit('points in the index', 2 * LIMITS.points);
  counts.outlines += used.length;
  const [ownXy, ownBoxes] = [new Int32Array(2 * (counts.points - firstPoint)), new Int32Array(4 * used.length)];
  used.forEach((outline, i) => {
    ownXy.set(xy.subarray(2 * starts[outline], 2 * starts[outline + 1]), 2 * (ownStarts[i] - firstPoint));
    ownBoxes.set(boxes.subarray(4 * outline, 4 * outline + 4), 4 * i);
  });
  return [
    [XY, 8 * firstPoint, ownXy],
    [STARTS, 4 * first, ownStarts],
    [BOXES, 16 * first, ownBoxes],
    [AREAS, 8 * first, Float64Array.from(used, (outline) => areas[outline])],
  ];
}

/** The items in `rows`, which become the rows from `firstRow` on, and all that they refer to. */
function itemSegments(geometry: LayerGeometry, rows: readonly number[], firstRow: number, counts: Counts): Segment[] {
  const [outlines, repetitions] = [new Map<number, number>(), new Map<number, number>()];
  const renumbered = (numbers: Map<number, number>, old: number, first: number): number =>
    numbers.get(old) ?? first + numbers.set(old, first + numbers.size).size - 1;
  const items = new Int32Array(PLACEMENT_WIDTH * rows.length);
  rows.forEach((row, i) => {
    const at = PLACEMENT_WIDTH * i;
    for (let k = 0; k < PLACEMENT_WIDTH; k++) items[at + k] = geometry.items[PLACEMENT_WIDTH * row + k];
    if (items[at] >= 0) items[at] = renumbered(outlines, items[at], counts.outlines);
    if (items[at + 3] !== ONCE) items[at + 3] = renumbered(repetitions, items[at + 3], counts.repetitions);
  });
  const rowOf = (repetition: number): Float64Array =>
    geometry.repetitions.table.subarray(REPETITION_WIDTH * repetition, REPETITION_WIDTH * (repetition + 1));
  const table = Float64Array.from([...repetitions.keys()].flatMap((repetition) => [...rowOf(repetition)]));
  const tableOffset = 8 * REPETITION_WIDTH * counts.repetitions;
  counts.repetitions += repetitions.size;
  return [
    [ITEMS, 4 * PLACEMENT_WIDTH * firstRow, items],
    [REPETITIONS, 0, rowOf(ONCE)],
    [REPETITIONS, tableOffset, table],
    ...outlineSegments(geometry.outlines, [...outlines.keys()], counts),
  ];
}

function boxAroundAll(boxes: Int32Array): number[] {
  const around = [...boxes.subarray(0, 4)];
  for (let at = 4; at < boxes.length; at++) around[at & 3] = (at & 2 ? Math.max : Math.min)(around[at & 3], boxes[at]);
  return around;
}

export function* writePages(geometry: LayerGeometry, file: SectionWriter): Generator<Uint8Array, StoredGeometry> {
  const { items: _, indexes: __, outlines: ___, repetitions: ____, ...rest } = geometry;
  const { itemStarts } = geometry;
  const counts = { outlines: 0, points: 0, repetitions: 1 };
  const table: number[] = [];
  const cellStarts = new Int32Array(itemStarts.length);
  const inPlace = (part: Numbers): Segment => [INDEXES, part.byteOffset, part];
  for (let cell = 0; cell < itemStarts.length - 1; cell++) {
    const { head, boxes, numbers } = flatbushOf(geometry, cell);
    const count = itemStarts[cell + 1] - itemStarts[cell];
    for (let first = 0; first < count; first += PAGE_ITEMS) {
      const end = Math.min(count, first + PAGE_ITEMS);
      const [ownBoxes, leaves] = [boxes.subarray(4 * first, 4 * end), numbers.subarray(first, end)];
      const rows = Array.from(leaves, (item) => itemStarts[cell] + item);
      const segments: Segment[] = [
        ...(first === 0 ? [head, boxes.subarray(4 * count), numbers.subarray(count)].map(inPlace) : []),
        inPlace(ownBoxes),
        [INDEXES, leaves.byteOffset, leaves.map((_, i) => first + i)],
        ...itemSegments(geometry, rows, itemStarts[cell] + first, counts),
      ];
      const places = segments.flatMap(([target, offset, { byteLength }]) => [target, offset, byteLength]);
      const parts = [Float64Array.of(segments.length, ...places), ...segments.map(([, , values]) => values)];
      table.push(...(yield* file.add(...parts)), ...boxAroundAll(ownBoxes));
    }
    cellStarts[cell + 1] = table.length / PAGE_WIDTH;
  }
  const loads = Float64Array.from(
    new WindowLoad(new LayerTree(geometry)).loads.flatMap((one) => [one.elements, one.points]),
  );
  return { ...rest, counts, table: Float64Array.from(table), cellStarts, loads };
}

export function openPages(stored: StoredGeometry, path: string, source: string): LayerGeometry {
  const { counts, table, cellStarts, loads, ...rest } = stored;
  const indexes = sharedArray(Uint8Array, rest.indexStarts[cellStarts.length - 1]);
  const items = sharedArray(Int32Array, PLACEMENT_WIDTH * rest.itemStarts[cellStarts.length - 1]);
  const outlines = {
    xy: sharedArray(Int32Array, 2 * counts.points),
    starts: sharedArray(Int32Array, counts.outlines + 1),
    boxes: sharedArray(Int32Array, 4 * counts.outlines),
    areas: sharedArray(Float64Array, counts.outlines),
  };
  const repetitions = {
    table: sharedArray(Float64Array, REPETITION_WIDTH * counts.repetitions),
    offsets: sharedArray(Int32Array, 0),
  };
  const { xy, starts, boxes, areas } = outlines;
  return {
    ...rest,
    ...{ source, indexes, items, outlines, repetitions },
    itemStarts: sharedCopy(Int32Array, rest.itemStarts),
    references: sharedCopy(Float64Array, rest.references),
    indexStarts: sharedCopy(Float64Array, rest.indexStarts),
    names: sharedCopy(Uint8Array, rest.names),
    nameStarts: sharedCopy(Float64Array, rest.nameStarts),
    pages: {
      path,
      table: sharedCopy(Float64Array, table),
      cellStarts: sharedCopy(Int32Array, cellStarts),
      isLoaded: sharedArray(Uint8Array, table.length / PAGE_WIDTH),
      targets: [indexes, items, xy, starts, boxes, areas, repetitions.table].map(({ buffer }) => buffer),
      loads: sharedCopy(Float64Array, loads),
    },
  };
}
