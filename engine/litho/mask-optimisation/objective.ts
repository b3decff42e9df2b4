// What a mask is optimised for: the area that misprints at the nominal corner, plus that of the PV band.
// Two more terms hold widths and spaces above a scan's limits, and keep SRAFs from printing.
import { onGrid, type Grid } from '../../base/geometry/grid.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { sigmoid } from '../../base/sigmoid.js';
import type { Exposure } from '../exposure.js';
import type { AdjointImager } from '../optics/adjoint-imager.js';
import { imageReading, type Resampling } from '../optics/resampling.js';
import type { Corner } from '../process/process.js';
import type { MaskTargets } from './targets.js';

export interface LossAndGradient {
  /** In square pixels. */
  readonly loss: number;
  /** ∂loss/∂coverage. */
  readonly gradient: Float32Array;
}

const PV_BAND_WEIGHT = 0.7;
/** A softer print's band counts less. At full weight it would pay to leave small shapes out, before they ever print. */
const [FULL_BAND_STEEPNESS, FULL_LOBE_STEEPNESS] = [14, 50];
/** Times the cell's side in pixels. A steeper print would switch between two samples, and give a ragged gradient. */
const MAX_STEEPNESS = 6.5;
/** A scan warns of a side lobe 15 % short of the threshold. */
const LOBE_MARGIN = 0.22;
const [CD_WEIGHT, LOBE_WEIGHT] = [2, 0.5];
/** Past this, a sigmoid is 0 or 1 for all purposes. */
const SATURATED = 12;
const softStep = (logit: number): number => (logit > SATURATED ? 1 : logit < -SATURATED ? 0 : sigmoid(logit));

export class Objective {
  private readonly reading: Resampling;
  private readonly targets: Record<keyof MaskTargets, Float32Array>;
  private readonly cellArea: number;

  constructor(
    private readonly imager: AdjointImager,
    private readonly exposure: Exposure,
    targets: MaskTargets,
    grid: Grid,
  ) {
    this.reading = imageReading(grid, exposure.imager.model.interpolation);
    const shares = Object.entries(targets).map(([name, outlines]) => [name, onGrid(outlines as Polygons, grid)]);
    this.targets = Object.fromEntries(shares) as Record<keyof MaskTargets, Float32Array>;
    this.cellArea = grid.step ** 2;
  }

  /** With the print Z = sigmoid(steepness · (I / threshold − 1)), the loss is Σ |Z − target| + w Σ (Z outer − Z inner). */
  evaluate(coverage: Float32Array, steepness: number): LossAndGradient {
    const { cellArea } = this;
    const { target, mustPrint, mustClear, nearTarget, deepInTarget } = this.targets;
    const { nominal, thinnest, thickest, polarity, threshold } = this.exposure;
    const images = this.imager.expose(coverage).map((image) => this.reading.toFine(image));
    const slopes = images.map((image) => new Float32Array(image.length));
    const sharpness = Math.min(steepness, MAX_STEEPNESS / Math.sqrt(cellArea));
    const gain = (polarity * sharpness) / threshold;
    const logitAt = ({ focus, dose }: Corner, at: number): number => gain * (dose * images[focus][at] - threshold);
    const extreme = (corners: readonly Corner[], sign: number, at: number): Corner => {
      let found = corners[0];
      for (let i = 1; i < corners.length; i++)
        if (sign * logitAt(corners[i], at) > sign * logitAt(found, at)) found = corners[i];
      return found;
    };
    /** Returns weight · Z, and adds its slope. */
    const term = (corner: Corner, at: number, weight: number, shift = 0): number => {
      const print = softStep(logitAt(corner, at) + shift);
      slopes[corner.focus][at] += cellArea * weight * gain * corner.dose * print * (1 - print);
      return weight * print;
    };
    const band = PV_BAND_WEIGHT * Math.min(1, steepness / FULL_BAND_STEEPNESS) ** 2;
    const lobeShift = LOBE_MARGIN * sharpness;
    // A soft print reaches far from its edges, and would pass for side lobes.
    const [lobe, cdWeight] = [LOBE_WEIGHT, CD_WEIGHT].map((weight) => weight * (sharpness / FULL_LOBE_STEEPNESS) ** 2);
    let loss = 0;
    for (let at = 0; at < target.length; at++) {
      loss += target[at] + term(nominal, at, 1 - 2 * target[at]);
      const outer = extreme(thickest, 1, at);
      const inner = extreme(thinnest, -1, at);
      loss += term(outer, at, band + cdWeight * mustClear[at]) + term(inner, at, -band - cdWeight * mustPrint[at]);
      if (nearTarget[at] === 0) loss += term(outer, at, lobe, lobeShift);
      else if (deepInTarget[at] === 1) loss += term(inner, at, -lobe, -lobeShift);
    }
    return {
      loss: cellArea * loss,
      gradient: this.imager.gradient(slopes.map((slope) => this.reading.toCoarse(slope))),
    };
  }
}
