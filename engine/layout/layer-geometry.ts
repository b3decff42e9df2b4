import Flatbush from 'flatbush';
import { sweepBox, type Box } from '../base/geometry/box.js';
import { roundBox } from '../base/geometry/transform.js';
import { InputError } from '../base/io/input-error.js';
import { countText, quoteName, shortList } from '../base/text.js';
import { HierarchyTotals } from './hierarchy-totals.js';
import { cellsUnder } from './hierarchy.js';
import { PLACEMENT_WIDTH, type LayerShapes, type Layout, type Placements } from './layout.js';
import { FormatError, LIMITS, locate, pastLimit } from './limits.js';
import { checkCoordinate, outlineBox, type Outlines } from './outlines.js';
import type { Pages } from './paging/pages.js';
import { remembered } from './paging/remembered.js';
import { forEachMember, isLattice, memberCount, membersBox, ONCE, type Repetitions } from './repetitions.js';
import { sharedArray, sharedCopy } from './row-buffer.js';
import { cellName, layersIn } from './select.js';

/**
 * One layer of one cell's tree, indexed for `LayerView`. All arrays are in shared memory, so posting it to a worker
 * copies no geometry. Only cells that hold something of the layer are kept; they are numbered anew, the top one last.
 */
export interface LayerGeometry {
  readonly source: string;
  readonly layer: string;
  readonly dbuUm: number;
  /** Of this layer, in dbu. */
  readonly bounds: Box;
  /** Of all layers, in dbu. */
  readonly cellBounds: Box;
  /** As if flattened. */
  readonly shapeCount: number;
  readonly outlines: Outlines;
  readonly repetitions: Repetitions;
  /** Shapes and instances. `what` is an outline, or `~reference`; `repetition` is `ONCE` or a lattice. */
  readonly items: Placements;
  /** Each cell's first row in `items`, and then the end. */
  readonly itemStarts: Int32Array;
  /** Rows of: the cell; xx, xy, yx and yy of the orientation; the box of the cell so oriented. */
  readonly references: Float64Array;
  /** A flatbush over each cell's items, from the byte `indexStarts[cell]`. */
  readonly indexes: Uint8Array;
  readonly indexStarts: Float64Array;
  /** The cells' names in UTF-8, from the byte `nameStarts[cell]`. */
  readonly names: Uint8Array;
  readonly nameStarts: Float64Array;
  /** Present if it comes from an index. Items, outlines and repetitions are then zeros until `LayerTree.itemsIn` finds them. */
  readonly pages?: Pages;
}

export const REFERENCE_WIDTH = 9;

/** Up to this size, indexing an array's members one by one is quicker than solving for them in every query. */
const SMALL_ARRAY = 8;

const totalsByLayout = new WeakMap<Layout, HierarchyTotals>();

function totalsOfAllLayers(layout: Layout): HierarchyTotals {
  const totals =
    totalsByLayout.get(layout) ?? new HierarchyTotals(layout, [...layout.layers.values()], 'shapes with area');
  totalsByLayout.set(layout, totals);
  return totals;
}

export const GEOMETRY_QUESTION = 'geometry ';

export const layerGeometry = (layout: Layout, cell: number, layer: string): LayerGeometry =>
  remembered(layout, `${GEOMETRY_QUESTION}${cell} ${layer}`, () => buildGeometry(layout, cell, layer));

function buildGeometry(layout: Layout, cell: number, layer: string): LayerGeometry {
  const tree = cellsUnder(layout, cell);
  const shapes = layout.layers.get(layer);
  const totals = new HierarchyTotals(layout, shapes ? [shapes] : [], 'shapes with area');
  const { count, box } = totals.of(cell);
  const place = `layer ${layer} of the cell ${quoteName(cellName(layout, cell))}`;
  if (!shapes || count === 0) {
    const present = layersIn(layout, cell);
    const hint = present.length > 0 ? `Layers with shapes: ${shortList(present, 60)}.` : 'Nor has any other layer.';
    throw new InputError(`${layout.source}: ${place} has no shapes. ${hint}`);
  }

  try {
    const cells = tree.filter((member) => totals.of(member).count > 0);
    const names = cells.map((member) => Buffer.from(cellName(layout, member)));
    const [nameBytes, nameStarts] = packBytes(names, 1);
    return {
      source: layout.source,
      layer,
      dbuUm: layout.dbuUm,
      bounds: roundBox(box),
      cellBounds: roundBox(totalsOfAllLayers(layout).of(cell).box),
      shapeCount: count,
      outlines: layout.outlines,
      repetitions: layout.repetitions,
      ...indexCells(layout, shapes, cells, totals),
      names: nameBytes,
      nameStarts,
    };
  } catch (error) {
    throw locate(error, layout.source, place);
  }
}

/** Around what an item places, before it is shifted and repeated. */
export function itemBox({ outlines, references }: Pick<LayerGeometry, 'outlines' | 'references'>, what: number): Box {
  if (what >= 0) return outlineBox(outlines, what);
  const at = REFERENCE_WIDTH * ~what + 5;
  return { left: references[at], bottom: references[at + 1], right: references[at + 2], top: references[at + 3] };
}

type Visit = (what: number, x: number, y: number, repetition: number) => void;

function indexCells(
  layout: Layout,
  { shapes, rowsByCell }: LayerShapes,
  cells: readonly number[],
  totals: HierarchyTotals,
): Pick<LayerGeometry, 'items' | 'itemStarts' | 'references' | 'indexes' | 'indexStarts'> {
  const { outlines, repetitions, instances } = layout;
  const { references, renumbered } = packReferences(layout, cells, totals);
  const staysArray = (repetition: number): boolean =>
    repetition === ONCE || (isLattice(repetitions, repetition) && memberCount(repetitions, repetition) > SMALL_ARRAY);

  function forEachPlaced(cell: number, visit: Visit): void {
    const { first, end } = rowsByCell.get(cell) ?? { first: 0, end: 0 };
    for (let at = PLACEMENT_WIDTH * first; at < PLACEMENT_WIDTH * end; at += PLACEMENT_WIDTH) {
      if (outlines.areas[shapes[at]] > 0) visit(shapes[at], shapes[at + 1], shapes[at + 2], shapes[at + 3]);
    }
    const rows = layout.cells[cell].instanceRows;
    for (let at = PLACEMENT_WIDTH * rows.first; at < PLACEMENT_WIDTH * rows.end; at += PLACEMENT_WIDTH) {
      const reference = renumbered.get(instances[at]);
      if (reference !== undefined) visit(~reference, instances[at + 1], instances[at + 2], instances[at + 3]);
    }
  }

  const itemStarts = sharedArray(Int32Array, cells.length + 1);
  let itemCount = 0;
  for (const [index, cell] of cells.entries()) {
    checkReach(cellName(layout, cell), totals.of(cell).box);
    forEachPlaced(cell, (_what, _x, _y, repetition) => {
      itemCount += staysArray(repetition) ? 1 : memberCount(repetitions, repetition);
    });
    if (itemCount > LIMITS.indexed) throw pastLimit('shapes and instances outside regular arrays', LIMITS.indexed);
    itemStarts[index + 1] = itemCount;
  }

  const items = sharedArray(Int32Array, PLACEMENT_WIDTH * itemCount);
  const parts = { outlines, references };
  let at = 0;
  const trees = cells.map((cell, index) => {
    const tree = new Flatbush(itemStarts[index + 1] - itemStarts[index], 32, Int32Array);
    const add: Visit = (what, x, y, repetition) => {
      checkCoordinate(x);
      checkCoordinate(y);
      items[at++] = what;
      items[at++] = x;
      items[at++] = y;
      items[at++] = repetition;
      const box = sweepBox(itemBox(parts, what), membersBox(repetitions, repetition, x, y));
      tree.add(Math.floor(box.left), Math.floor(box.bottom), Math.ceil(box.right), Math.ceil(box.top));
    };
    forEachPlaced(cell, (what, x, y, repetition) => {
      if (staysArray(repetition)) add(what, x, y, repetition);
      else forEachMember(repetitions, repetition, (dx, dy) => add(what, x + dx, y + dy, ONCE));
    });
    tree.finish();
    return new Uint8Array(tree.data);
  });
  const [indexes, indexStarts] = packBytes(trees, 8);
  return { items, itemStarts, references, indexes, indexStarts };
}

function checkReach(name: string, { left, bottom, right, top }: Box): void {
  if (Math.max(-left - 1, -bottom - 1, right, top) <= LIMITS.coordinateDbu) return;
  const limit = countText(LIMITS.coordinateDbu);
  throw new FormatError(`the shapes of ${quoteName(name)} reach past the limit of ±${limit} database units`);
}

function packReferences(
  layout: Layout,
  cells: readonly number[],
  totals: HierarchyTotals,
): { references: Float64Array; renumbered: Map<number, number> } {
  const cellNumbers = new Map(cells.map((cell, index) => [cell, index]));
  const renumbered = new Map<number, number>();
  const rows: number[] = [];
  for (const { reference } of cells.flatMap((cell) => layout.cells[cell].uses)) {
    const { cell, orientation } = layout.references[reference];
    const child = cellNumbers.get(cell);
    if (child === undefined || renumbered.has(reference)) continue;
    const { left, bottom, right, top } = totals.referenceBox(reference);
    renumbered.set(reference, renumbered.size);
    rows.push(child, orientation.xx, orientation.xy, orientation.yx, orientation.yy, left, bottom, right, top);
  }
  return { references: sharedCopy(Float64Array, rows), renumbered };
}

function packBytes(parts: readonly Uint8Array[], alignment: number): [bytes: Uint8Array, starts: Float64Array] {
  const starts = sharedArray(Float64Array, parts.length + 1);
  parts.forEach((part, index) => (starts[index + 1] = starts[index] + Math.ceil(part.length / alignment) * alignment));
  const bytes = sharedArray(Uint8Array, starts[parts.length]);
  parts.forEach((part, index) => bytes.set(part, starts[index]));
  return [bytes, starts];
}
