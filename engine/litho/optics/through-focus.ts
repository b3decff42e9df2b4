// The image at a few points, at any defocus. SOCS kernels would have to be found anew for each focus setting, so this
// is Abbe's sum over the source instead, on a small block of the mask that is taken as periodic.
import type { Point } from '../../base/geometry/box.js';
import { rasterResponse } from '../../base/kernels/filters.js';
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

const COSINES = Float64Array.from({ length: BLOCK }, (_, i) => Math.cos((2 * Math.PI * i) / BLOCK));
const SINES = Float64Array.from({ length: BLOCK }, (_, i) => Math.sin((2 * Math.PI * i) / BLOCK));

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

/** One coherent image: a point of the source, and one component of the field of one of its beams. */
interface Wave {
  readonly offset: number;
  readonly weight: number;
  /** What the lens does to each frequency of the pupil, as complex factors. Absent if it is plain. */
  readonly factors?: Float64Array;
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

/** Transforms each row of a complex table of `BLOCK` columns to `SIDE` frequencies, and transposes it. */
function transformRows(table: Float64Array, gains: readonly number[]): Float64Array {
  const rows = table.length / 2 / BLOCK;
  const result = new Float64Array(2 * SIDE * rows);
  for (let row = 0; row < rows; row++) {
    for (let f = -BAND; f <= BAND; f++) {
      let re = 0;
      let im = 0;
      for (let i = 0, turn = 0; i < BLOCK; i++, turn = (turn + f + BLOCK) % BLOCK) {
        const at = 2 * (row * BLOCK + i);
        re += table[at] * COSINES[turn] + table[at + 1] * SINES[turn];
        im += table[at + 1] * COSINES[turn] - table[at] * SINES[turn];
      }
      result[2 * ((f + BAND) * rows + row)] = re * gains[Math.abs(f)];
      result[2 * ((f + BAND) * rows + row) + 1] = im * gains[Math.abs(f)];
    }
  }
  return result;
}

/** The spectrum with the phases that it has at a point of the block. */
function shiftedTo(spectrum: Float64Array, x: number, y: number): Float64Array {
  const turns = (at: number, part: (angle: number) => number): number[] =>
    Array.from({ length: SIDE }, (_, i) => part((2 * Math.PI * (i - BAND) * at) / BLOCK));
  const [cosX, sinX, cosY, sinY] = [turns(x, Math.cos), turns(x, Math.sin), turns(y, Math.cos), turns(y, Math.sin)];
  const shifted = new Float64Array(spectrum.length);
  for (let row = 0, at = 0; row < SIDE; row++) {
    for (let column = 0; column < SIDE; column++, at += 2) {
      const cosine = cosX[column] * cosY[row] - sinX[column] * sinY[row];
      const sine = sinX[column] * cosY[row] + cosX[column] * sinY[row];
      shifted[at] = spectrum[at] * cosine - spectrum[at + 1] * sine;
      shifted[at + 1] = spectrum[at] * sine + spectrum[at + 1] * cosine;
    }
  }
  return shifted;
}

export class ThroughFocus {
  private readonly waves: readonly Wave[];
  /** Defocus gives one phase to all the frequencies on a ring of the pupil, so those are summed once. */
  private readonly rings: readonly { share: number; phase: number }[];
  /** The pupil's frequencies as offsets into a spectrum, ring by ring, and where each ring ends. */
  private readonly pupil: Int32Array;
  private readonly ringEnds: Int32Array;
  private readonly gains: readonly number[];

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
    this.pupil = Int32Array.from([...bySquare.values()].flat());
    this.ringEnds = Int32Array.from(bySquare.values(), ({ length }) => (end += length));
    this.waves = wavesOf(projector, this.pupil, radius);
    this.rings = [...bySquare.keys()].map((square) => ({
      share: Math.min(1, radius + 0.5 - Math.sqrt(square)),
      phase: defocusPhase(projector, Math.sqrt(square) / radius),
    }));
    this.gains = Array.from({ length: BAND + 1 }, (_, f) => 1 / (BLOCK * rasterResponse(footprint, f / BLOCK)));
  }

  get isEven(): boolean {
    return isEvenInFocus(this.projector);
  }

  /** For the imager's mask: the blurred intensity at points near `middle`, at any defocus from the nominal one. */
  imagesAt(imager: Imager, middle: Point, points: readonly Point[]): (defocusNm: number) => number[] {
    const [left, bottom] = [middle.x, middle.y].map((at) =>
      Math.max(0, Math.min(WINDOW_PIXELS - BLOCK, Math.round(at) - BLOCK / 2)),
    );
    const block = new Float64Array(2 * BLOCK * BLOCK);
    const mask = imager.maskBlock(left, bottom, BLOCK);
    const mean = mask.reduce((sum, value) => sum + value, 0) / mask.length;
    mask.forEach(
      (value, i) => (block[2 * i] = mean + (value - mean) * TAPER[i % BLOCK] * TAPER[Math.floor(i / BLOCK)]),
    );
    const spectrum = transformRows(transformRows(block, this.gains), this.gains);
    const taps = this.blurPixels > 0 ? BLUR_TAPS : [{ x: 0, y: 0, weight: 1 }];
    const sums = points.map(({ x, y }) =>
      taps.map((tap) =>
        this.ringSums(
          shiftedTo(spectrum, x + tap.x * this.blurPixels - left - 0.5, y + tap.y * this.blurPixels - bottom - 0.5),
        ),
      ),
    );
    const { flare } = this.model;
    return (fromNominal) => {
      const defocusNm = fromNominal + (this.projector.focusOffsetNm ?? 0);
      const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
        Float64Array.from(this.rings, ({ share, phase }) => share * part(phase * defocusNm)),
      );
      return sums.map((ofTaps) =>
        ofTaps.reduce(
          (sum, ofTap, i) => sum + (1 - flare) * taps[i].weight * this.intensity(ofTap, cosines, sines),
          flare,
        ),
      );
    };
  }

  /** The field that each ring passes, for each wave. */
  private ringSums(spectrum: Float64Array): Float64Array {
    const { waves, pupil, ringEnds } = this;
    const sums = new Float64Array(2 * waves.length * ringEnds.length);
    for (let wave = 0, to = 0; wave < waves.length; wave++) {
      const { offset, factors } = waves[wave];
      for (let ring = 0, i = 0; ring < ringEnds.length; ring++) {
        let re = 0;
        let im = 0;
        for (const end = ringEnds[ring]; i < end; i++) {
          const at = 2 * (pupil[i] - offset);
          re += factors ? spectrum[at] * factors[2 * i] - spectrum[at + 1] * factors[2 * i + 1] : spectrum[at];
          im += factors ? spectrum[at + 1] * factors[2 * i] + spectrum[at] * factors[2 * i + 1] : spectrum[at + 1];
        }
        sums[to++] = re;
        sums[to++] = im;
      }
    }
    return sums;
  }

  /** A plain source's other half sees a real mask as this half does at the opposite defocus, so its cross terms cancel. */
  private intensity(sums: Float64Array, cosines: Float64Array, sines: Float64Array): number {
    let total = 0;
    let at = 0;
    for (const { weight, factors } of this.waves) {
      let evenRe = 0;
      let evenIm = 0;
      let oddRe = 0;
      let oddIm = 0;
      for (let ring = 0; ring < cosines.length; ring++, at += 2) {
        evenRe += cosines[ring] * sums[at];
        evenIm += cosines[ring] * sums[at + 1];
        oddRe += sines[ring] * sums[at];
        oddIm += sines[ring] * sums[at + 1];
      }
      const cross = factors ? 2 * (evenIm * oddRe - evenRe * oddIm) : 0;
      total += weight * (evenRe * evenRe + evenIm * evenIm + oddRe * oddRe + oddIm * oddIm + cross);
    }
    return total;
  }
}
