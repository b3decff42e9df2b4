// From edits of shapes to edits of the file's elements. An element is one row of a layer, and may be an array.
import { groupBy } from '../../base/collections.js';
import { holdsPoint } from '../../base/geometry/box.js';
import { gridRings } from '../drawing.js';
import { PLACEMENT_WIDTH, type Layout } from '../layout.js';
import { forEachMember, membersBox } from '../repetitions.js';
import { NEW_SHAPE, type ShapeEdit, type ShapeEdits } from './shape-edits.js';

export interface Replacement {
  /** The offsets of the array's members that stay, as `[x0, y0, x1, y1, …]`. */
  readonly kept: readonly number[];
  /** What the edited members become. */
  readonly rings: readonly (readonly number[])[];
}

export interface ElementEdit {
  readonly layer: number;
  readonly datatype: number;
  /** Absent if the element stays as it is. */
  readonly replacement?: Replacement;
  /** New shapes of the cell, which go before its first element on their layer. They have no properties. */
  readonly inserted?: readonly (readonly number[])[];
}

function editOfRow({ repetitions }: Layout, row: Int32Array, edits: readonly ShapeEdit[]): Replacement | undefined {
  const [, x, y, repetition] = row;
  const around = membersBox(repetitions, repetition, x, y);
  if (!edits.some((edit) => holdsPoint(around, edit))) return undefined;
  const byPlace = new Map(edits.map((edit) => [`${edit.x} ${edit.y}`, edit]));
  const kept: number[] = [];
  const changed: ShapeEdit[] = [];
  forEachMember(repetitions, repetition, (dx, dy) => {
    const edit = byPlace.get(`${x + dx} ${y + dy}`);
    if (edit) changed.push(edit);
    else kept.push(dx, dy);
  });
  return changed.length > 0 ? { kept, rings: changed.flatMap(({ rings }) => [...gridRings(rings)]) } : undefined;
}

/** Call it for each shape as the file is read again. It gives that element's edit, if it has one. */
export type NextEdit = (layer: number, datatype: number) => ElementEdit | undefined;

export function editsInFileOrder(layout: Layout, edits: ShapeEdits): NextEdit {
  const cells = new Map(layout.cells.map(({ name }, cell) => [name, cell]));
  const layers = new Map<string, { next: number; rows: Map<number, Omit<ElementEdit, 'layer' | 'datatype'>> }>();
  for (const [layer, ofLayer] of groupBy(edits.all, (edit) => edit.layer)) {
    const rows = new Map();
    layers.set(layer, { next: 0, rows });
    for (const [cell, ofCell] of groupBy(ofLayer, (edit) => edit.cell)) {
      const { shapes, rowsByCell } = layout.layers.get(layer) ?? {};
      const { first = 0, end = 0 } = rowsByCell?.get(cells.get(cell) ?? -1) ?? {};
      const byOutline = groupBy(ofCell, ({ outline }) => outline);
      for (let row = first; shapes && row < end; row++) {
        const own = byOutline.get(shapes[PLACEMENT_WIDTH * row]);
        const edit = own && editOfRow(layout, shapes.subarray(PLACEMENT_WIDTH * row, PLACEMENT_WIDTH * (row + 1)), own);
        if (edit) rows.set(row, { replacement: edit });
      }
      const inserted = byOutline.get(NEW_SHAPE)?.flatMap(({ rings }) => [...gridRings(rings)]);
      if (inserted) rows.set(first, { ...rows.get(first), inserted });
    }
  }
  return (layer, datatype) => {
    const edited = layers.get(`${layer}/${datatype}`);
    const edit = edited?.rows.get(edited.next++);
    return edit && { ...edit, layer, datatype };
  };
}
