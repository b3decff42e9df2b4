import { growBox, moveBox, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { EditedView, MaskView, type Layout, type MaskGeometry, type ShapeEdits } from '../../layout/index.js';
import type { LayoutClip, OwnLayerRules } from './fix-checker.js';
import type { OtherLayers } from './other-layers.js';
import type { PrintedLayer } from './printed-layer.js';

/** What stays the same while a layer of one cell is fixed. Lengths are database units. */
export interface RepairContext {
  readonly geometry: MaskGeometry;
  readonly rules: OwnLayerRules;
  /** The manufacturing grid. By default, the grid that the shapes nearby lie on. */
  readonly gridDbu?: number;
  readonly others: OtherLayers;
  readonly printed: PrintedLayer;
  /** The layers that are checked against this one, as poly is against active. */
  readonly dependents: readonly PrintedLayer[];
}

export interface RepairSetup {
  readonly layout: Layout;
  /** The cell that was scanned. */
  readonly cell: number;
  /** Why no edge of this layer may move, if none may. */
  readonly refusal?: string;
  readonly hasMappedRules: boolean;
  isLocked(path: readonly string[]): boolean;
  /** Whether the deck leaves a place of the scanned cell unchecked. */
  isExcluded(place: Point): boolean;
  /** `top` is the checked cell, or another top cell that places an edited one. */
  contextOf(top: number): RepairContext;
}

/** A layer with some edits applied. Boxes are in the coordinates of the context's cell. */
export class EditedLayer {
  readonly view: MaskView;

  constructor(
    private readonly context: Pick<RepairContext, 'geometry' | 'others'>,
    readonly edits: ShapeEdits,
  ) {
    this.view = new MaskView(context.geometry, (layer) => new EditedView(layer, edits));
  }

  /** The shapes of all relevant layers in a box, measured from `origin`. */
  clipOf(box: Box, origin: Point = { x: box.left, y: box.bottom }): LayoutClip {
    const outlinesAround = (margin: number): Polygons => {
      const around = growBox(box, margin);
      return placePolygons(this.view.outlinesIn(around), 1, around.left - origin.x, around.bottom - origin.y);
    };
    return {
      origin,
      clip: moveBox(box, -origin.x, -origin.y),
      outlines: outlinesAround(0),
      others: this.context.others.near(box, origin, this.edits),
      outlinesAround,
    };
  }
}
