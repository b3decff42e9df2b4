// Simulates a layer with edits in the windows of a scan, so that the results are those that a fresh scan will have.
import { createHash } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { growBox, holdsPoint, moveBox, overlap, type Box } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import { Recent } from '../../base/recent.js';
import type { LayerToCheck } from '../../detectors/index.js';
import {
  coreOf,
  tilesUnder,
  windowOf,
  type OpenLayer,
  type ShapeEdits,
  type Tile,
  type WindowPlan,
} from '../../layout/index.js';
import { prepareSimulator, Simulator, type Neighbours, type Survey } from '../../litho/index.js';
import { moveSpot, type Spot } from '../../report/index.js';
import { NeighbourPrints } from '../simulate/neighbour-prints.js';
import type { EditedMasks } from './edited-masks.js';
import type { LayerStack } from './layer-stack.js';
import type { Place, Risk } from './risks.js';

/** In λ/NA: how far from a change the print is judged. */
export const JUDGED_REACH = 2.5;
const MAX_KEPT_WINDOWS = 512;

/** A layer's simulator, with those of the layers that it is checked against. It serves any top cell. */
export class LayerSimulator {
  readonly layer: string;
  readonly mask: string;
  readonly simulator: Simulator;
  readonly plan: WindowPlan;
  /** Those of `Neighbours.outlines`. */
  readonly otherMasks: readonly string[];
  /** λ/NA. */
  readonly resolutionDbu: number;
  private readonly toCheck: LayerToCheck;
  private prints?: NeighbourPrints;

  constructor(
    { layer, mask, toCheck }: OpenLayer & { toCheck: LayerToCheck },
    private readonly stack: LayerStack,
  ) {
    [this.layer, this.mask, this.toCheck] = [layer, mask, { ...toCheck, stack: stack.checks.get(layer) }];
    const { setup, plan, otherMasks } = prepareSimulator(this.toCheck);
    [this.simulator, this.plan, this.otherMasks] = [new Simulator(setup), plan, otherMasks];
    this.resolutionDbu = this.simulator.printer.unit * this.simulator.printer.pixelDbu;
  }

  get neighbourPrints(): NeighbourPrints {
    return (this.prints ??= new NeighbourPrints(this.toCheck, (name) => this.stack.layerOf(name).toCheck));
  }

  /** All in the window's database units. Passing spots above `floor` are kept, and the places in `ranked` are ranked. */
  survey({ outlines, neighbours }: WindowShapes, area: Box, floor: number, ranked?: Box): Survey {
    return this.simulator.survey(outlines, {
      area: this.simulator.printer.boxToPixels(area),
      interest: { floor: () => floor, note: () => undefined },
      neighbours,
      ranked: ranked && [ranked],
    });
  }
}

export interface WindowShapes {
  readonly outlines: Polygons;
  readonly neighbours: Neighbours;
}

/** Measured from the window's corner. A window has thousands of risks, so they are rows of x, y and widening. */
interface WindowReading {
  readonly failing: readonly Spot[];
  readonly risksByKind: readonly (readonly [string, Float32Array])[];
}

/** A place that a scan counts as a weak spot or as a twin of one. */
export interface RankedPlace extends Place {
  readonly score: number;
  readonly family: string;
}

/** Boxes and results are in the coordinates of the masks' top cell. */
export class PrintedLayer {
  private readonly readings = new Recent<WindowReading>(MAX_KEPT_WINDOWS);

  constructor(
    readonly model: LayerSimulator,
    private readonly masks: EditedMasks,
  ) {}

  neighboursAt(window: Box, edits: ShapeEdits): Neighbours {
    return this.model.neighbourPrints.at(window, this.masks.with(edits));
  }

  /** The drawn shapes of the other masks that this layer's checks look at. */
  otherOutlinesIn(box: Box, edits: ShapeEdits): Polygons[] {
    return this.model.otherMasks.map((mask) => this.outlinesIn(mask, box, edits));
  }

  outlinesIn(mask: string, box: Box, edits: ShapeEdits): Polygons {
    return this.masks.with(edits)(mask)?.outlinesIn(box) ?? packRings([]);
  }

  /** The spots that fail, or score above `floor`. */
  spotsIn(area: Box, edits: ShapeEdits, floor: number): Spot[] {
    const { model } = this;
    return [...tilesUnder(area, model.plan)].flatMap((tile) => {
      const [{ left, bottom }, part] = [windowOf(tile, model.plan), overlap(this.areaOf(tile), area)];
      const spots = part ? model.survey(this.shapesOf(tile, edits), moveBox(part, -left, -bottom), floor).spots : [];
      return spots.map((spot) => moveSpot(spot, left, bottom));
    });
  }

  /** All that fails in one window, and its risks as far as the link distance past its core. */
  read(tile: Tile, edits: ShapeEdits): { failing: Spot[]; risks: Risk[] } {
    const shapes = this.shapesOf(tile, edits);
    const hash = createHash('sha256');
    for (const { starts, xy } of [shapes.outlines, ...shapes.neighbours.outlines]) hash.update(starts).update(xy);
    for (const rows of shapes.neighbours.prints) hash.update(rows);
    const { failing, risksByKind } = this.readings.get(hash.digest('base64'), () => {
      const survey = this.surveyOf(tile, shapes, this.model.plan.linkDbu);
      return {
        failing: survey.spots,
        risksByKind: [...groupBy([...survey.risks()], ({ kind }) => kind)].map(([kind, own]) => [
          kind,
          Float32Array.from(own.flatMap(({ x, y, widening }) => [x, y, widening])),
        ]),
      };
    });
    const { left, bottom } = windowOf(tile, this.model.plan);
    const risks: Risk[] = [];
    for (const [kind, rows] of risksByKind)
      for (let at = 0; at < rows.length; at += 3)
        risks.push({ kind, x: rows[at] + left, y: rows[at + 1] + bottom, widening: rows[at + 2] });
    return { failing: failing.map((spot) => moveSpot(spot, left, bottom)), risks };
  }

  risksIn(area: Box, edits: ShapeEdits): Risk[] {
    return [...tilesUnder(area, this.model.plan)].flatMap((tile) => {
      const part = overlap(coreOf(tile, this.model.plan), area);
      return part ? this.read(tile, edits).risks.filter((risk) => holdsPoint(part, risk)) : [];
    });
  }

  /** The weak places of one window that score at least `minScore`, weakest first. */
  weakPlacesIn(tile: Tile, edits: ShapeEdits, minScore: number): RankedPlace[] {
    const shapes = this.shapesOf(tile, edits);
    const { left, bottom } = windowOf(tile, this.model.plan);
    const places: RankedPlace[] = [];
    for (const place of shapes.outlines.xy.length > 0 ? this.surveyOf(tile, shapes, 0).weakest() : []) {
      if (place.score < minScore) break;
      places.push({
        kind: place.kind,
        x: place.x + left,
        y: place.y + bottom,
        score: place.score,
        family: place.family(),
      });
    }
    return places;
  }

  private surveyOf(tile: Tile, shapes: WindowShapes, rankedPastCore: number): Survey {
    const { model } = this;
    const { left, bottom } = windowOf(tile, model.plan);
    const ranked = growBox(coreOf(tile, model.plan), rankedPastCore);
    return model.survey(shapes, moveBox(this.areaOf(tile), -left, -bottom), Infinity, moveBox(ranked, -left, -bottom));
  }

  private areaOf(tile: Tile): Box {
    return growBox(coreOf(tile, this.model.plan), this.model.plan.linkDbu / 2);
  }

  private shapesOf(tile: Tile, edits: ShapeEdits): WindowShapes {
    const window = windowOf(tile, this.model.plan);
    return { outlines: this.outlinesIn(this.model.mask, window, edits), neighbours: this.neighboursAt(window, edits) };
  }
}
