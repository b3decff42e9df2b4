// Pixel-based inverse lithography (ILT): M = sigmoid(β·P), by gradient descent on P
// (Yang, Lin and Yu, Machine Learning for Mask Synthesis and Verification).
import { mergeWithin } from '../../base/geometry/booleans.js';
import { onGrid, type Grid } from '../../base/geometry/grid.js';
import { packRings, placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { sigmoid } from '../../base/sigmoid.js';
import { spline } from '../optics/resampling.js';
import { Adam } from './adam.js';
import { geometricRamp, type GreyMask, type MaskOptimiser, type MaskProblem } from './problem.js';

/** Each list goes from the first step to the last. */
interface Stage {
  readonly steps: number;
  /** In pixels. */
  readonly cell: number;
  readonly maskSteepness: readonly number[];
  readonly printSteepness: readonly number[];
  readonly rate: readonly number[];
}

/** A soft mask finds where SRAFs belong. A hard one on finer cells then places their edges. */
const ROUGH: Stage = { steps: 80, cell: 1 / 2, maskSteepness: [4, 6], printSteepness: [6, 14], rate: [0.3, 0.15] };
const FINE: Stage = { steps: 100, cell: 1 / 8, maskSteepness: [6, 40], printSteepness: [14, 50], rate: [0.15, 0.02] };

/** In pixels. P is a spline, which keeps specks out of the mask. */
const KNOT_SPACING = 0.6;
/** In λ/NA. Further from the target, the mask stays empty. */
const SRAF_REACH = 2;
/** A saturated knot could never come back. */
const MAX_KNOT = 1.5;
const DAMPING = 0.1;

function descend(problem: MaskProblem, mask: GreyMask, knots: Float32Array, stage: Stage): Float32Array {
  const smooth = spline(mask.grid, KNOT_SPACING, problem.clip);
  const reach = SRAF_REACH * problem.printer.unit;
  const adam = new Adam(knots, DAMPING);
  for (let step = 0; step < stage.steps; step++) {
    const share = step / (stage.steps - 1);
    const steepness = geometricRamp(stage.maskSteepness, share);
    const cells = smooth.toFine(knots);
    for (let at = 0; at < cells.length; at++)
      cells[at] = mask.distance[at] > reach ? 0 : sigmoid(steepness * cells[at]);
    const { gradient } = mask.evaluate(cells, geometricRamp(stage.printSteepness, share));
    for (let at = 0; at < cells.length; at++) gradient[at] *= steepness * cells[at] * (1 - cells[at]);
    adam.step(smooth.toCoarse(gradient), geometricRamp(stage.rate, share));
    for (let i = 0; i < knots.length; i++) knots[i] = Math.max(-MAX_KNOT, Math.min(MAX_KNOT, knots[i]));
  }
  return smooth.toFine(knots).map((level, at) => (mask.distance[at] > reach ? -1 : level));
}

export const ROUGH_STEPS = ROUGH.steps;

/** The first stage alone. Its mask covers the cells whose level is positive. */
export function roughMask(problem: MaskProblem): { mask: GreyMask; levels: Float32Array; knots: Float32Array } {
  const mask = problem.greyMask(ROUGH.cell, ROUGH.cell / 2);
  const smooth = spline(mask.grid, KNOT_SPACING, problem.clip);
  const weights = smooth.toCoarse(mask.distance.map(() => 1));
  const knots = smooth
    .toCoarse(onGrid(problem.printer.toPixels(problem.quickMask), mask.grid).map((share) => share - 0.5))
    .map((sum, i) => sum / (weights[i] || 1));
  return { mask, knots, levels: descend(problem, mask, knots, ROUGH) };
}

function coveredCells({ left, bottom, step, columns, rows }: Grid, levels: Float32Array): Polygons {
  const runs: number[][] = [];
  for (let row = 0; row < rows; row++) {
    for (let start = 0, end = 0; start < columns; start = ++end) {
      while (end < columns && levels[row * columns + end] > 0) end++;
      if (end > start) runs.push([start, row, end, row, end, row + 1, start, row + 1]);
    }
  }
  return placePolygons(
    mergeWithin(packRings(runs), { left: 0, bottom: 0, right: columns, top: rows }),
    step,
    left,
    bottom,
  );
}

export const ilt: MaskOptimiser = {
  steps: ROUGH.steps + FINE.steps,
  solve(problem) {
    const mask = problem.greyMask(FINE.cell);
    const levels = descend(problem, mask, roughMask(problem).knots, FINE);
    return problem.maskWith(problem.printer.polygonsToDbu(coveredCells(mask.grid, levels)), mask.grid);
  },
};
