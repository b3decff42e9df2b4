import { growBox, overlap, type Box } from '../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';
import { IDENTITY, roundToGrid, transformPolygons, type Transform } from '../../base/geometry/transform.js';
import type { LayerGeometry } from '../layer-geometry.js';
import { LayerView } from '../layer-view.js';
import type { ShapeEdits, ShapeName } from './shape-edits.js';

/** A shape as it lies in the checked cell. */
export interface PlacedShape extends ShapeName {
  /** From the checked cell down to its own. */
  readonly path: readonly string[];
  readonly toTop: Transform;
  /** In its own cell's coordinates, with the edits. */
  readonly rings: Polygons;
}

export function inTopCell({ rings, toTop }: Pick<PlacedShape, 'rings' | 'toTop'>): Polygons {
  const { xy, starts } = transformPolygons(toTop, rings);
  return { xy: xy.map(roundToGrid), starts };
}

/** A layer with some shapes changed. Only `shapesIn` and `placedShapesNear` know of the changes. */
export class EditedView extends LayerView {
  constructor(
    geometry: LayerGeometry,
    private readonly edits: ShapeEdits,
  ) {
    super(geometry);
  }

  override shapesIn(window: Box): Polygons {
    const rings: Float64Array[] = [];
    this.tree.forShapesNear(growBox(window, this.edits.growthDbu), (outline, x, y, toTop, path) => {
      const placed = inTopCell({ rings: this.ringsOf(outline, x, y, path), toTop });
      rings.push(...unpackRings(placed).filter((ring) => overlap(boundsOf(ring), window)));
    });
    for (const shape of this.newShapesNear(window)) rings.push(...unpackRings(shape.rings));
    return placePolygons(packRings(rings), 1, -window.left, -window.bottom);
  }

  placedShapesNear(box: Box): PlacedShape[] {
    const shapes: PlacedShape[] = [];
    this.tree.forShapesNear(growBox(box, this.edits.growthDbu), (outline, x, y, toTop, cells) => {
      const path = cells.map((cell) => this.tree.cellName(cell));
      const rings = this.ringsOf(outline, x, y, cells);
      shapes.push({ layer: this.geometry.layer, cell: path[path.length - 1], outline, x, y, path, toTop, rings });
    });
    return [...shapes, ...this.newShapesNear(box)];
  }

  private newShapesNear(box: Box): PlacedShape[] {
    const top = this.tree.cellName(this.tree.top);
    return this.edits.newShapes
      .filter(({ layer, cell }) => layer === this.geometry.layer && cell === top)
      .filter(({ rings }) => unpackRings(rings).some((ring) => overlap(boundsOf(ring), box)))
      .map((shape) => ({ ...shape, path: [top], toTop: IDENTITY }));
  }

  private ringsOf(outline: number, x: number, y: number, path: readonly number[]): Polygons {
    const edit = this.edits
      .at(outline, x, y)
      ?.find(({ layer, cell }) => layer === this.geometry.layer && cell === this.tree.cellName(path[path.length - 1]));
    if (edit) return edit.rings;
    const { xy, starts } = this.geometry.outlines;
    const ring = Float64Array.from(
      xy.subarray(2 * starts[outline], 2 * starts[outline + 1]),
      (at, i) => at + (i % 2 ? y : x),
    );
    return { xy: ring, starts: Uint32Array.of(0, ring.length / 2) };
  }
}
