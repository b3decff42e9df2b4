// Turns moves of the flattened outlines into edits of the shapes that draw them, in their own cells.
import { boxPolygon, combine, within } from '../../base/geometry/booleans.js';
import { joinBoxes, moveBox, type Box } from '../../base/geometry/box.js';
import { packRings, scaleToWhole, totalArea, unpackRings } from '../../base/geometry/polygons.js';
import { boundsOf, toSimpleRings } from '../../base/geometry/simple-rings.js';
import { determinant, IDENTITY, invert, keepsAxes, keepsGrid, transformBox } from '../../base/geometry/transform.js';
import {
  EditedView,
  inTopCell,
  NEW_SHAPE,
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
  if (outline === NEW_SHAPE) return 0;
  const drawn = moveBox(outlineBox(terms[0].geometry.outlines, outline), x, y);
  const { left, bottom, right, top } = unpackRings(rings).map(boundsOf).reduce(joinBoxes, drawn);
  return Math.max(drawn.left - left, drawn.bottom - bottom, right - drawn.right, top - drawn.top);
}

/** The cell that is to draw what a move would add to a shape further down, if any. */
type PatchHost = (shape: PlacedShape) => string | undefined;

function newShapeFor(move: Move, { layer }: PlacedShape, cell: string): PlacedShape {
  const { left: x, bottom: y } = sweptBox(move);
  return { layer, cell, outline: NEW_SHAPE, x, y, path: [cell], toTop: IDENTITY, rings: packRings([]) };
}

/** Undefined if a move touches a shape in a cell that is locked, magnified or at an odd angle. */
export function editsFor(
  moves: readonly Move[],
  geometry: MaskGeometry,
  before: ShapeEdits,
  isLocked: (path: readonly string[]) => boolean,
  hostFor?: PatchHost,
): CellEdits | undefined {
  let edits = before;
  const patches = new Map<string, Patch>();
  for (const move of moves) {
    for (const touched of shapesFor(move, geometry, edits)) {
      if (!isEditable(touched) || isLocked(touched.path)) return undefined;
      const host = addsMaterial(move) ? hostFor?.(touched) : undefined;
      const shape = host === undefined ? touched : newShapeFor(move, touched, host);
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
