import type { Box, Point } from '../base/geometry/box.js';
import type { Lithography } from './lithography.js';
import type { CutLine, Imager, Ray } from './optics/imager.js';
import type { Corner } from './process/process.js';

type Resist = Pick<Lithography, 'corners' | 'threshold' | 'tone' | 'edgeBias'>;

/** The etch bias: a print grows by `bias` at each edge, but a feature that the resist lost stays lost. */
function biased(line: CutLine, bias: number): CutLine {
  return {
    printedLength(drawn, reach) {
      const length = line.printedLength(drawn, reach);
      return length > 0 ? Math.max(0, length + 2 * bias) : length;
    },
    printsOver: (length, drawn) => line.printsOver(Math.max(0, length - 2 * bias), drawn),
    distanceToPrint: (reach) => Math.max(0, line.distanceToPrint(reach) - bias),
  };
}

/** A threshold resist on an imager: where the drawn material comes out, at each corner of the process. */
export class Exposure {
  readonly corners: readonly Corner[];
  readonly threshold: number;
  readonly edgeBias: number;
  readonly nominal: Corner;
  /** How far the corners' doses are from the nominal one, as a share of it. */
  readonly doseRange: number;
  /** The corners whose prints make the PV band. */
  readonly bandCorners: readonly Corner[];
  /** 1 if light makes the drawn material, -1 if shadow does. */
  readonly polarity: number;
  /** At each focus setting, the corner that leaves the least of the drawn material, and the one that leaves the most. */
  readonly thinnest: readonly Corner[];
  readonly thickest: readonly Corner[];
  /** The focus of each of those. */
  readonly focusSettings: readonly number[];

  constructor(
    readonly imager: Imager,
    { corners, threshold, tone, edgeBias }: Resist,
  ) {
    [this.corners, this.threshold, this.edgeBias] = [corners, threshold, edgeBias];
    this.nominal = corners[0];
    this.doseRange = Math.max(...corners.map(({ dose }) => Math.abs(dose / corners[0].dose - 1)));
    this.bandCorners = corners.length > 2 ? corners.slice(1) : corners;
    this.polarity = tone === 'dark-field' ? 1 : -1;
    const extremes = (sign: number): Corner[] =>
      corners
        .toSorted((a, b) => a.focus - b.focus || sign * this.polarity * (a.dose - b.dose))
        .filter((corner, i, sorted) => corner.focus !== sorted[i - 1]?.focus);
    this.thinnest = extremes(1);
    this.thickest = extremes(-1);
    this.focusSettings = this.thinnest.map(({ focus }) => focus);
  }

  /** How far the image is past the threshold: positive where the drawn material prints, before the bias. */
  excess(corner: Corner, x: number, y: number): number {
    return this.polarity * (corner.dose * this.imager.intensity(corner.focus, x, y) - this.threshold);
  }

  /** Pixels near the saddles at which a shape may print narrower than `width`, or a space than `space`. */
  unsafeSaddles(thinnest: Corner, thickest: Corner, area: Box, width: number, space: number): Point[] {
    return this.imager.unsafeSaddles(thinnest.focus, area, {
      sign: this.polarity,
      shapeLevel: this.threshold / thinnest.dose,
      width: Math.max(0, width - 2 * this.edgeBias),
      spaceLevel: this.threshold / thickest.dose,
      space: Math.max(0, space + 2 * this.edgeBias),
    });
  }

  /**
   * How far the printed edge lies along a ray that starts near it and points out of the material. Infinite, with the
   * sign of the search, if there is none within reach that way.
   */
  edgeOffset({ focus, dose }: Corner, ray: Ray, inwards: number, outwards: number): number {
    const { imager, polarity, threshold, edgeBias } = this;
    const beyond = imager.cutLine(focus, ray, -polarity * dose, -polarity * threshold).distanceToPrint(outwards);
    if (beyond > 0) return edgeBias + beyond;
    const back = { x: ray.x, y: ray.y, dx: -ray.dx, dy: -ray.dy };
    return edgeBias - imager.cutLine(focus, back, polarity * dose, polarity * threshold).distanceToPrint(inwards);
  }

  /** Measures the drawn material (`sign` 1) or a space in it (-1) along a line. */
  cutLine(corner: Corner, ray: Ray, sign: number): CutLine {
    const direction = sign * this.polarity;
    const line = this.imager.cutLine(corner.focus, ray, direction * corner.dose, direction * this.threshold);
    return this.edgeBias === 0 ? line : biased(line, sign * this.edgeBias);
  }
}
