import type { CutLine, Imager, Ray } from './imager.js';
import type { Corner, Tone } from './process.js';

/** A threshold resist on an imager: where the drawn material comes out, at each corner of the process. */
export class Exposure {
  readonly nominal: Corner;
  /** 1 if light makes the drawn material, -1 if shadow does. */
  readonly polarity: number;
  /** At each focus setting, the corner that leaves the least of the drawn material, and the one that leaves the most. */
  readonly thinnest: readonly Corner[];
  readonly thickest: readonly Corner[];

  constructor(
    readonly imager: Imager,
    readonly corners: readonly Corner[],
    readonly threshold: number,
    tone: Tone,
  ) {
    this.nominal = corners[0];
    this.polarity = tone === 'dark-field' ? 1 : -1;
    const extremes = (sign: number): Corner[] =>
      corners
        .toSorted((a, b) => a.focus - b.focus || sign * this.polarity * (a.dose - b.dose))
        .filter((corner, i, sorted) => corner.focus !== sorted[i - 1]?.focus);
    this.thinnest = extremes(1);
    this.thickest = extremes(-1);
  }

  /** How far the image is past the threshold: positive where the drawn material prints. */
  excess(corner: Corner, x: number, y: number): number {
    return this.polarity * (corner.dose * this.imager.intensity(corner.focus, x, y) - this.threshold);
  }

  /** Measures the drawn material (`sign` 1) or a space in it (-1) along a line. */
  cutLine(corner: Corner, ray: Ray, sign: number): CutLine {
    const direction = sign * this.polarity;
    return this.imager.cutLine(corner.focus, ray, direction * corner.dose, direction * this.threshold);
  }
}
