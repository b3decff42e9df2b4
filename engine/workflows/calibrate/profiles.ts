// The image along each measured line, computed once for a ladder of blurs. The fit then only moves a threshold.
import { groupBy } from '../../base/collections.js';
import { placePolygons } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { interpolationTable } from '../../base/kernels/filters.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import {
  AdjointImager,
  buildImagingModel,
  imageReading,
  isEvenInFocus,
  KEPT_ENERGY,
  MAX_BLUR,
  maxDefocusNm,
  resolutionNm,
  type Optics,
  type Process,
} from '../../litho/index.js';
import type { MeasuredClip } from './measured-clips.js';
import type { Measurement } from './measurements.js';

/** In λ/NA: how far around a feature its shapes are imaged, and the widest that can be measured. */
export const [CLIP_REACH, MAX_FEATURE_SIZE] = [18, 14];
const BLURS = 16;
const STEP_PIXELS = 1 / 8;
const MAX_FOCUS_SETTINGS = 9;

export const maxBlurNm = ({ optics }: Process): number => MAX_BLUR * resolutionNm(optics);

export class Profile {
  constructor(
    /** The intensities for each blur of the ladder. The feature's middle is the middle sample. */
    private readonly lines: readonly Float32Array[],
    /** 1 if the measured feature is bright. */
    private readonly sign: number,
    private readonly stepNm: number,
    private readonly blurStepNm: number,
  ) {}

  /** The CD in a resist that switches at the intensity `level`. */
  sizeNm(level: number, blurNm: number): number {
    const position = Math.min(BLURS - 1.0001, blurNm / this.blurStepNm);
    const index = Math.floor(position);
    // An image changes with the square of a small blur.
    const share = (position ** 2 - index ** 2) / (2 * index + 1);
    const [sharp, soft] = [this.lines[index], this.lines[index + 1]];
    const excess = (at: number): number => this.sign * (sharp[at] + share * (soft[at] - sharp[at]) - level);
    const middle = sharp.length >> 1;
    if (excess(middle) <= 0) return 0;
    const edge = (way: number): number => {
      let steps = 1;
      while (steps < middle && excess(middle + way * steps) > 0) steps++;
      const [inside, outside] = [excess(middle + way * (steps - 1)), excess(middle + way * steps)];
      return outside > 0 ? steps : steps - 1 + inside / (inside - outside);
    };
    return (edge(1) + edge(-1)) * this.stepNm;
  }
}

/** A measurement's defocus, without its sign if that does not matter. */
export const focusOf = ({ optics }: Process, { defocusNm }: Measurement): number =>
  optics.kind === 'projector' && !isEvenInFocus(optics.projector) ? defocusNm : Math.abs(defocusNm);

function opticsAt({ optics, name }: Process, defocusNm: number, origin: string): Optics {
  if (optics.kind === 'tables') {
    if (defocusNm === 0) return { ...optics, kernels: optics.kernels.slice(0, 1) };
    throw new InputError(`${origin}: ${name} is given as kernels, so it has no defocus. Keep the rows at best focus.`);
  }
  const deepest = Math.floor(maxDefocusNm(optics.projector));
  if (Math.abs(defocusNm) <= deepest) return { ...optics, defocusNm: [defocusNm] };
  throw new InputError(`${origin}: with ${name}, defocus_nm can be at most ${deepest} either way.`);
}

/** The process with a plain resist, and with one focus setting: the measurement's. */
export function atFocusOf(process: Process, measurement: Measurement): Process {
  const optics = opticsAt(process, focusOf(process, measurement), measurement.origin);
  // Kernels are remembered by the file's hash, and this is only a part of the file.
  return { ...process, optics, resistTerms: undefined, sha256: `${process.sha256} in focus` };
}

export function profilesOf(
  process: Process,
  measurements: readonly Measurement[],
  clipOf: (measurement: Measurement, reachNm: number) => MeasuredClip,
  onDone: () => void,
): Profile[] {
  const unitNm = resolutionNm(process.optics);
  const blurStepNm = maxBlurNm(process) / (BLURS - 1);
  const byFocus = [...groupBy(measurements, (measurement) => focusOf(process, measurement)).values()];
  if (byFocus.length > MAX_FOCUS_SETTINGS) {
    throw new InputError(
      `${byFocus[MAX_FOCUS_SETTINGS][0].origin}: at most ${MAX_FOCUS_SETTINGS} values of defocus_nm are read. Round them.`,
    );
  }
  const profiles = new Map<Measurement, Profile>();
  let filters: Float32Array[] | undefined;
  for (const rows of byFocus) {
    const model = buildImagingModel(atFocusOf(process, rows[0]), KEPT_ENERGY.reference);
    const imager = new AdjointImager(model);
    filters ??= Array.from({ length: BLURS }, (_, index) => interpolationTable((index * blurStepNm) / model.pixelNm));
    for (const measurement of rows) {
      const { shapes, direction, drawnNm } = clipOf(measurement, CLIP_REACH * unitNm);
      if (drawnNm > MAX_FEATURE_SIZE * unitNm) {
        throw new InputError(
          `${measurement.origin}: the ${measurement.kind} is wider than the ${Math.floor(MAX_FEATURE_SIZE * unitNm)} nm that ${process.name} can be fitted to.`,
        );
      }
      const middle = WINDOW_PIXELS / 2;
      const [image] = imager.expose(imager.coverageOf(placePolygons(shapes, 1 / model.pixelNm, middle, middle)));
      const samples = 2 * Math.ceil((drawnNm / 2 + unitNm) / model.pixelNm / STEP_PIXELS) + 1;
      const [columns, count] = direction === 'x' ? [samples, 1] : [1, samples];
      const [left, bottom] = [columns, count].map((cells) => middle - (cells * STEP_PIXELS) / 2);
      const grid = { left, bottom, step: STEP_PIXELS, columns, rows: count };
      const sign = (measurement.kind === 'width') === (process.tone === 'dark-field') ? 1 : -1;
      const lines = filters.map((filter) => imageReading(grid, filter).toFine(image));
      profiles.set(measurement, new Profile(lines, sign, STEP_PIXELS * model.pixelNm, blurStepNm));
      onDone();
    }
  }
  return measurements.flatMap((measurement) => profiles.get(measurement) ?? []);
}
