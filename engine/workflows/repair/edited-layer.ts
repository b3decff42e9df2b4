import { growBox, moveBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import {
  coreOf,
  EditedView,
  MaskView,
  tilesUnder,
  windowOf,
  type MaskGeometry,
  type ShapeEdits,
  type WindowPlan,
} from '../../layout/index.js';
import type { Simulator } from '../../litho/index.js';
import { moveSpot, type Spot } from '../../report/index.js';
import type { LayoutClip, OwnLayerRules } from './fix-checker.js';
import type { OtherLayers } from './other-layers.js';

/** What stays the same while a layer of one cell is fixed. Lengths are database units. */
export interface RepairContext {
  readonly geometry: MaskGeometry;
  readonly simulator: Simulator;
  readonly plan: WindowPlan;
  readonly rules: OwnLayerRules;
  readonly others: OtherLayers;
}

/** Spots that score less do not guide the search, and cost time to measure. */
export const MIN_SCORE = 0.6;

/** A layer with some edits applied. Boxes are in the coordinates of the context's cell. */
export class EditedLayer {
  readonly view: MaskView;

  constructor(
    private readonly context: RepairContext,
    readonly edits: ShapeEdits,
  ) {
    this.view = new MaskView(context.geometry, (layer) => new EditedView(layer, edits));
  }

  /** Simulates the same windows as a scan, so that the spots are those that a fresh scan will find. */
  spotsIn(area: Box, floor = MIN_SCORE): Spot[] {
    const { plan, simulator } = this.context;
    return [...tilesUnder(area, plan)].flatMap((tile) => {
      const [window, part] = [windowOf(tile, plan), overlap(growBox(coreOf(tile, plan), plan.linkDbu / 2), area)];
      const spots = part
        ? simulator.spotsIn(this.view.outlinesIn(window), moveBox(part, -window.left, -window.bottom), floor)
        : [];
      return spots.map((spot) => moveSpot(spot, window.left, window.bottom));
    });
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
