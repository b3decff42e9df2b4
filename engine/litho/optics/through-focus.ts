// The image at a few points, at any defocus. SOCS kernels would have to be found anew for each focus setting, so this
// is Abbe's sum over the source instead, on a small block of the mask that is taken as periodic.
import type { Point } from '../../base/geometry/box.js';
import { rasterResponse } from '../../base/kernels/filters.js';
import { pairwise } from '../../base/kernels/pairwise.js';
import { RingSums, type Wave } from '../../base/kernels/ring-sums.js';
import { emptyRows, type Rows } from '../../base/kernels/rows.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import { isEvenInFocus, type Projector } from '../process/process.js';
import type { Imager } from './imager.js';
import type { ImagingModel } from './imaging-model.js';
import { beamsAt, clearIntensity, defocusPhase, fieldsOf, isPlain, lensAt } from './pupil.js';
import { quadrantPoints, sourcePoints } from './source.js';

/** About 10 λ/NA. */
const BLOCK = 48;
/** The spectrum is a square table over the frequencies from -BAND to BAND, in cycles per block. */
const BAND = BLOCK / 2 - 1;
const SIDE = 2 * BAND + 1;
/** Five points, in standard deviations, that have a Gaussian's second and fourth moments along both axes. */
const BLUR_TAPS = [
  { x: 0, y: 0, weight: 1 / 3 },
  ...[Math.sqrt(3), -Math.sqrt(3)].flatMap((at) => [
    { x: at, y: 0, weight: 1 / 6 },
    { x: 0, y: at, weight: 1 / 6 },
  ]),
];

/** The block fades to its mean along its border, where a step from one copy to the next would scatter light. */
const FADE = 8;
const TAPER = Float64Array.from(
  { length: BLOCK },
  (_, i) => Math.sin((Math.PI / 2) * Math.min(1, (Math.min(i, BLOCK - 1 - i) + 0.5) / FADE)) ** 2,
);

/** The three nearest whole numbers, weighted as in quadratic interpolation, which does not widen the source. */
function sharesOf(at: number): [place: number, share: number][] {
  const nearest = Math.round(at);
  const off = at - nearest;
  return [
    [nearest - 1, (off * (off - 1)) / 2],
    [nearest, 1 - off * off],
    [nearest + 1, (off * (off + 1)) / 2],
  ];
}

/** The source, shared out to the lattice of frequencies. Keys are offsets into the spectrum. */
function sourceOnLattice(projector: Projector, pupilRadius: number): Map<number, number> {
  const weights = new Map<number, number>();
  // Of a plain projector's source, the right half is enough.
  const isHalf = isPlain(projector);
  for (const { x, y, weight } of (isHalf ? quadrantPoints : sourcePoints)(projector.source)) {
    for (const [column, across] of sharesOf(x * pupilRadius)) {
      for (const [row, up] of sharesOf(y * pupilRadius)) {
        const offsets = isHalf ? [Math.abs(column) + row * SIDE, Math.abs(column) - row * SIDE] : [column + row * SIDE];
        for (const offset of offsets)
          weights.set(offset, (weights.get(offset) ?? 0) + (weight / offsets.length) * across * up);
      }
    }
  }
  return weights;
}

/** The frequency at an offset from the middle of a spectrum, in radii of the pupil. */
function frequencyAt(offset: number, pupilRadius: number): Point {
  const row = Math.round(offset / SIDE);
  return { x: (offset - row * SIDE) / pupilRadius, y: row / pupilRadius };
}

function wavesOf(projector: Projector, pupil: Int32Array, pupilRadius: number): Wave[] {
  const source = [...sourceOnLattice(projector, pupilRadius)];
  if (isPlain(projector)) return source.map(([offset, weight]) => ({ offset, weight }));
  const clear = clearIntensity(projector);
  const lenses = Array.from(pupil, (at) => lensAt(projector, 0, frequencyAt(at - BAND * SIDE - BAND, pupilRadius)));
  return source.flatMap(([offset, weight]) =>
    beamsAt(projector, { ...frequencyAt(offset, pupilRadius), weight }).flatMap((beam) => {
      const fields = lenses.map((lens) => fieldsOf(lens, beam));
      return fields[0].map((_, component) => ({
        offset,
        weight: beam.weight / clear,
        factors: Float64Array.from(
          lenses.flatMap(([re, im], i) => [re * fields[i][component], im * fields[i][component]]),
        ),
      }));
    }),
  );
}

/** For each frequency a row of cosines and one of sines, with the raster's footprint divided out. */
function fourierRows(footprint: Float32Array): Rows {
  const rows = emptyRows(2 * SIDE, BLOCK);
  for (let f = -BAND, at = 0; f <= BAND; f++, at += 2 * BLOCK) {
    const gain = 1 / (BLOCK * rasterResponse(footprint, Math.abs(f) / BLOCK));
    for (let i = 0; i < BLOCK; i++) {
      rows.values[at + i] = gain * Math.cos((2 * Math.PI * f * i) / BLOCK);
      rows.values[at + BLOCK + i] = gain * Math.sin((2 * Math.PI * f * i) / BLOCK);
    }
  }
  return rows;
}

/** As complex pairs, row by row. */
function spectrumOf(block: Rows, fourier: Rows): Float32Array {
  const { values, width } = pairwise(fourier, pairwise(fourier, block));
  const spectrum = new Float32Array(2 * SIDE * SIDE);
  for (let row = 0, to = 0; row < SIDE; row++) {
    for (let column = 0, at = 2 * row * width; column < SIDE; column++, at += 2) {
      spectrum[to++] = values[at] - values[at + width + 1];
      spectrum[to++] = -values[at + 1] - values[at + width];
    }
  }
  return spectrum;
}

export class ThroughFocus {
  private readonly rings: readonly { share: number; phase: number }[];
  private readonly sums: RingSums;
  private readonly fourier: Rows;

  constructor(
    private readonly projector: Projector,
    private readonly model: ImagingModel,
    private readonly blurPixels: number,
  ) {
    const { pixelNm, resolutionNm, footprint } = model;
    const radius = (BLOCK * pixelNm) / resolutionNm;
    const bySquare = new Map<number, number[]>();
    for (let row = -BAND; row <= BAND; row++) {
      for (let column = -BAND; column <= BAND; column++) {
        const square = row * row + column * column;
        if (square >= (radius + 0.5) ** 2) continue;
        bySquare.set(square, [...(bySquare.get(square) ?? []), (row + BAND) * SIDE + column + BAND]);
      }
    }
    let end = 0;
    const pupil = Int32Array.from([...bySquare.values()].flat());
    const ringEnds = Int32Array.from(bySquare.values(), ({ length }) => (end += length));
    this.sums = new RingSums(SIDE, pupil, ringEnds, wavesOf(projector, pupil, radius));
    this.rings = [...bySquare.keys()].map((square) => ({
      share: Math.min(1, radius + 0.5 - Math.sqrt(square)),
      phase: defocusPhase(projector, Math.sqrt(square) / radius),
    }));
    this.fourier = fourierRows(footprint);
  }

  get isEven(): boolean {
    return isEvenInFocus(this.projector);
  }

  /** For the imager's mask: the blurred intensity at points near `middle`, at any defocus from the nominal one. It holds until the next call. */
  imagesAt(imager: Imager, middle: Point, points: readonly Point[]): (defocusNm: number) => number[] {
    const [left, bottom] = [middle.x, middle.y].map((at) =>
      Math.max(0, Math.min(WINDOW_PIXELS - BLOCK, Math.round(at) - BLOCK / 2)),
    );
    const mask = imager.maskBlock(left, bottom, BLOCK);
    const mean = mask.reduce((sum, value) => sum + value, 0) / mask.length;
    const block = mask.map((value, i) => mean + (value - mean) * TAPER[i % BLOCK] * TAPER[Math.floor(i / BLOCK)]);
    const { blurPixels, rings, sums } = this;
    const taps = blurPixels > 0 ? BLUR_TAPS : [{ x: 0, y: 0, weight: 1 }];
    sums.aim(
      spectrumOf({ width: BLOCK, values: block }, this.fourier),
      points.flatMap(({ x, y }) =>
        taps.map((tap) => ({
          x: (x + tap.x * blurPixels - left - 0.5) / BLOCK,
          y: (y + tap.y * blurPixels - bottom - 0.5) / BLOCK,
        })),
      ),
    );
    const { flare } = this.model;
    return (fromNominal) => {
      const defocusNm = fromNominal + (this.projector.focusOffsetNm ?? 0);
      const intensities = sums.intensities(
        Float32Array.from(
          rings.flatMap(({ share, phase }) => [
            share * Math.cos(phase * defocusNm),
            share * Math.sin(phase * defocusNm),
          ]),
        ),
      );
      return points.map((_, point) =>
        taps.reduce(
          (sum, { weight }, tap) => sum + (1 - flare) * weight * intensities[point * taps.length + tap],
          flare,
        ),
      );
    };
  }
}
