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
import type { Neighbourhood, OwnRules } from './harm.js';
import type { OtherLayers } from './other-layers.js';

/** What stays the same while a layer of one cell is fixed. Lengths are database units. */
export interface Workbench {
  readonly geometry: MaskGeometry;
  readonly simulator: Simulator;
  readonly plan: WindowPlan;
  readonly rules: OwnRules;
  readonly others: OtherLayers;
}

/** Lower scores tell the search nothing, and cost time to measure. */
export const LOWEST_SCORE = 0.6;

/** A layer with some edits. Boxes are in the bench's cell. */
export class EditedLayer {
  readonly view: MaskView;

  constructor(
    private readonly bench: Workbench,
    readonly edits: ShapeEdits,
  ) {
    this.view = new MaskView(bench.geometry, (layer) => new EditedView(layer, edits));
  }

  /** Through the very windows of a scan, so that it says what a fresh scan will. */
  spotsIn(area: Box, floor = LOWEST_SCORE): Spot[] {
    const { plan, simulator } = this.bench;
    return [...tilesUnder(area, plan)].flatMap((tile) => {
      const [window, part] = [windowOf(tile, plan), overlap(growBox(coreOf(tile, plan), plan.linkDbu / 2), area)];
      const spots = part
        ? simulator.spotsIn(this.view.outlinesIn(window), moveBox(part, -window.left, -window.bottom), floor)
        : [];
      return spots.map((spot) => moveSpot(spot, window.left, window.bottom));
    });
  }

  /** Measured from `origin`: by default, the box's corner. */
  neighbourhoodOf(box: Box, origin: Point = { x: box.left, y: box.bottom }): Neighbourhood {
    const outlinesAround = (margin: number): Polygons => {
      const around = growBox(box, margin);
      return placePolygons(this.view.outlinesIn(around), 1, around.left - origin.x, around.bottom - origin.y);
    };
    return {
      origin,
      clip: moveBox(box, -origin.x, -origin.y),
      outlines: outlinesAround(0),
      others: this.bench.others.near(box, origin, this.edits),
      outlinesAround,
    };
  }
}
