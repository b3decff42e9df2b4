import { boxPolygon, combine, within } from '../../base/geometry/booleans.js';
import { boxArea, growBox, type Box } from '../../base/geometry/box.js';
import { boxOfGrid, gridIn, onGrid, type Grid } from '../../base/geometry/grid.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { signedDistance } from '../../base/geometry/signed-distance.js';
import { roundBox } from '../../base/geometry/transform.js';
import { AdjointImager } from '../optics/adjoint-imager.js';
import { rastering } from '../optics/resampling.js';
import type { WindowPrinter } from '../window-printer.js';
import { Objective, type LossAndGradient } from './objective.js';
import type { MaskTargets } from './targets.js';

/** In λ/NA. The print counts this far around the clip too, so that the neighbours do not get worse. */
export const GUARD_BAND = 1;
/** In pixels. */
const MIN_STEP = 1 / 8;
/** A larger clip gets coarser cells, to bound the time. */
const MAX_CELLS = 500_000;

const stepWithinBudget = (step: number, area: Box): number => Math.max(step, Math.sqrt(boxArea(area) / MAX_CELLS));

/** The part of a mask that may change, as cells that are each between empty (0) and covered (1). */
export interface GreyMask {
  readonly grid: Grid;
  /** From each cell to the target's outline, in pixels. Negative inside. */
  readonly distance: Float32Array;
  /** The gradient is with respect to the cells. */
  evaluate(cells: Float32Array, steepness: number): LossAndGradient;
}

/** One clip in one window. Outlines are in the window's database units, where booleans are exact. Grids are in pixels. */
export class MaskProblem {
  readonly clip: Box;
  private readonly imager: AdjointImager;

  /** Outside the clip, the mask stays as the quick OPC made it. */
  constructor(
    readonly printer: WindowPrinter,
    readonly drawn: Polygons,
    clip: Box,
    readonly quickMask: Polygons,
    private readonly targets: MaskTargets,
    private readonly onStep: () => void,
  ) {
    this.clip = printer.boxToPixels(clip);
    this.imager = new AdjointImager(printer.exposure.imager.model);
  }

  /** A grey mask of cells about `step` wide, in whole database units. The print is sampled every `sampleStep`. */
  greyMask(step: number, sampleStep = MIN_STEP): GreyMask {
    const { pixelDbu, exposure, unit } = this.printer;
    const judged = growBox(this.clip, GUARD_BAND * unit);
    const objective = new Objective(
      this.imager,
      exposure,
      this.targets,
      gridIn(judged, stepWithinBudget(sampleStep, judged)),
    );
    const wanted = stepWithinBudget(step, this.clip);
    const grid = gridIn(this.clip, Math.max(1, Math.round(wanted * pixelDbu)) / pixelDbu);
    const raster = rastering(grid, exposure.imager.model.footprint);
    const fixed = this.imager.coverageOf(this.printer.toPixels(this.outside(grid)));
    const inside = onGrid(this.targets.target, grid).map((share) => 0.5 - share);
    return {
      grid,
      distance: signedDistance(inside, grid).map((cells) => cells * grid.step),
      evaluate: (cells, steepness) => {
        const coverage = raster.toCoarse(cells);
        for (let at = 0; at < coverage.length; at++) coverage[at] += fixed[at];
        const { loss, gradient } = objective.evaluate(coverage, steepness);
        this.onStep();
        return { loss, gradient: raster.toFine(gradient) };
      },
    };
  }

  /** The whole window's mask, with these shapes on the grid. */
  maskWith(shapes: Polygons, grid: Grid): Polygons {
    return combine(within(shapes, this.extentOf(grid)), 'or', this.outside(grid));
  }

  /** In database units. */
  extentOf(grid: Grid): Box {
    const { left, bottom, right, top } = boxOfGrid(grid);
    const [from, to] = [this.printer.toDbu({ x: left, y: bottom }), this.printer.toDbu({ x: right, y: top })];
    return roundBox({ left: from.x, bottom: from.y, right: to.x, top: to.y });
  }

  private outside(grid: Grid): Polygons {
    return combine(this.quickMask, 'not', boxPolygon(this.extentOf(grid)));
  }
}

export interface MaskOptimiser {
  /** How often `solve` evaluates the objective. */
  readonly steps: number;
  /** The whole window's mask. */
  solve(problem: MaskProblem): Polygons;
}

/** Goes from one value to another by equal factors, as `share` goes from 0 to 1. */
export const geometricRamp = ([from, to]: readonly number[], share: number): number => from * (to / from) ** share;
