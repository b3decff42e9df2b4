import type { Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';

/** One drawn shape: an outline placed in a cell. In an array, one member. */
export interface ShapeName extends Point {
  readonly layer: string;
  readonly cell: string;
  readonly outline: number;
}

/** The outline of a shape that the file does not have. Only a top cell that draws on the layer can be given one. */
export const NEW_SHAPE = -1;

export interface ShapeEdit extends ShapeName {
  /** What the shape becomes, in its cell's coordinates: rings without holes, or none. */
  readonly rings: Polygons;
}

const placeKey = (outline: number, x: number, y: number): string => `${outline} ${x} ${y}`;

/** Changes to a layout's shapes, kept beside it. A value: adding to it gives a new one. */
export class ShapeEdits {
  private knownNew?: readonly ShapeEdit[];

  /** No edited shape reaches further than `growthDbu` past its drawn box. */
  constructor(
    private readonly byPlace: ReadonlyMap<string, readonly ShapeEdit[]> = new Map(),
    readonly growthDbu = 0,
  ) {}

  get all(): ShapeEdit[] {
    return [...this.byPlace.values()].flat();
  }

  get newShapes(): readonly ShapeEdit[] {
    return (this.knownNew ??= this.all.filter(({ outline }) => outline === NEW_SHAPE));
  }

  /**
   * The edits of an outline at a position, in any cell and layer. Nearly always there is none, which saves comparing
   * names.
   */
  at(outline: number, x: number, y: number): readonly ShapeEdit[] | undefined {
    return this.byPlace.get(placeKey(outline, x, y));
  }

  with(edits: readonly ShapeEdit[], growthDbu: number): ShapeEdits {
    const byPlace = new Map(this.byPlace);
    for (const edit of edits) {
      const key = placeKey(edit.outline, edit.x, edit.y);
      const others = byPlace.get(key)?.filter(({ cell, layer }) => cell !== edit.cell || layer !== edit.layer);
      byPlace.set(key, [...(others ?? []), edit]);
    }
    return new ShapeEdits(byPlace, Math.max(this.growthDbu, growthDbu));
  }
}
