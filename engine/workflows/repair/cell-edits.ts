// Turns moves of the flattened outlines into edits of the shapes that draw them, in their own cells.
import { boxPolygon, combine, within } from '../../base/geometry/booleans.js';
import { joinBoxes, moveBox, type Box } from '../../base/geometry/box.js';
import { scaleToWhole, totalArea, unpackRings } from '../../base/geometry/polygons.js';
import { boundsOf, toSimpleRings } from '../../base/geometry/simple-rings.js';
import { determinant, invert, keepsAxes, keepsGrid, transformBox } from '../../base/geometry/transform.js';
import {
  EditedView,
  inTopCell,
  outlineBox,
  type MaskGeometry,
  type PlacedShape,
  type ShapeEdit,
  type ShapeEdits,
} from '../../layout/index.js';
import { addsMaterial, sweptBox, type Move } from './moves.js';

/** A box that is added to a cell's layer, or cut from it. In the cell's coordinates. */
export interface Patch {
  readonly cell: string;
  readonly layer: string;
  readonly action: 'add' | 'cut';
  readonly box: Box;
}

export interface CellEdits {
  readonly edits: ShapeEdits;
  readonly patches: readonly Patch[];
}

const isEditable = ({ toTop }: PlacedShape): boolean =>
  keepsAxes(toTop) && keepsGrid(toTop) && Math.abs(determinant(toTop)) === 1;

/** A cut takes from every shape under it. An addition joins the shape along the edge that is highest in the hierarchy. */
function shapesFor(move: Move, { terms }: MaskGeometry, edits: ShapeEdits): PlacedShape[] {
  const box = sweptBox(addsMaterial(move) ? { ...move, by: -move.outwards } : move);
  const touched = terms
    .flatMap(({ operation, geometry }) =>
      operation === 'or' ? new EditedView(geometry, edits).placedShapesNear(box) : [],
    )
    .map((shape) => ({ shape, area: totalArea(within(inTopCell(shape), box)) }))
    .filter(({ area }) => area > 0)
    .sort((a, b) => a.shape.path.length - b.shape.path.length || b.area - a.area)
    .map(({ shape }) => shape);
  return addsMaterial(move) ? touched.slice(0, 1) : touched;
}

function growthOf({ outline, x, y, rings }: ShapeEdit, { terms }: MaskGeometry): number {
  const drawn = moveBox(outlineBox(terms[0].geometry.outlines, outline), x, y);
  const { left, bottom, right, top } = unpackRings(rings).map(boundsOf).reduce(joinBoxes, drawn);
  return Math.max(drawn.left - left, drawn.bottom - bottom, right - drawn.right, top - drawn.top);
}

/** Undefined if a move touches a shape in a cell that is locked, magnified or at an odd angle. */
export function editsFor(
  moves: readonly Move[],
  geometry: MaskGeometry,
  before: ShapeEdits,
  isLocked: (path: readonly string[]) => boolean,
): CellEdits | undefined {
  let edits = before;
  const patches = new Map<string, Patch>();
  for (const move of moves) {
    for (const shape of shapesFor(move, geometry, edits)) {
      if (!isEditable(shape) || isLocked(shape.path)) return undefined;
      const { layer, cell, outline, x, y } = shape;
      const box = transformBox(invert(shape.toTop), sweptBox(move));
      const patch: Patch = { cell, layer, action: addsMaterial(move) ? 'add' : 'cut', box };
      patches.set(JSON.stringify(patch), patch);
      // Two placements of one cell can both lie under a cut.
      const current = edits.at(outline, x, y)?.find((edit) => edit.cell === cell && edit.layer === layer) ?? shape;
      const changed = combine(current.rings, addsMaterial(move) ? 'or' : 'not', boxPolygon(box));
      const edit = { layer, cell, outline, x, y, rings: scaleToWhole(toSimpleRings(changed), 1) };
      edits = edits.with([edit], growthOf(edit, geometry));
    }
  }
  return { edits, patches: [...patches.values()] };
}
