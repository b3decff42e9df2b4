// The aerial image of the drawn shapes, read at points around a candidate.
import { InputError } from '../../../../base/io/input-error.js';
import {
  MIN_PRESET_PITCH_NM,
  presetForPitch,
  setUpLithography,
  WindowPrinter,
  windowSizeOf,
} from '../../../../litho/index.js';
import { pointOf } from '../../../../ml/index.js';
import { clipExtractor, pitchOf, type Clip } from '../../frameworks/classical/extractors.js';
import type { FeatureExtractor, FeatureScale } from '../../frameworks/classical/method.js';

/** A point that is read, in pitches across and along the width or space, and the weight of its intensity. */
type Probe = readonly [u: number, v: number, weight: number];

const spread = (count: number, step: number): number[] =>
  Array.from({ length: count }, (_, i) => (i - (count - 1) / 2) * step);

/** The paper's 12 points span about one minimum width. */
const LINE = spread(12, 0.05);
const FALLOFF = 1.5;
const PATCH = spread(11, 0.5).flatMap((u) =>
  spread(9, 0.6).map((v): Probe => [u, v, Math.exp(-(u * u + v * v) / (2 * FALLOFF ** 2))]),
);

export const PROBES: Readonly<Record<string, readonly Probe[]>> = {
  patch: PATCH,
  lines: [...LINE.map((u): Probe => [u, 0, 1]), ...LINE.map((v): Probe => [0, v, 1])],
};

const ATTENUATED = 0.06;
/** The distance between candidates, and the probes' reach, in pitches. */
const [STEP, REACH] = [0.5, 3];
/** The limit on the probes' unit, in λ/NA. A coarse layer's pitch is further than light reaches. */
const MAX_UNIT = 1;

/** A row is the intensities, and then 1 for a width or 0 for a space. */
export function intensityExtractor(scale: FeatureScale): FeatureExtractor<Clip> {
  const { pitchNm, dbuNm, variant = 'patch' } = scale;
  const preset = presetForPitch(pitchNm);
  if (!preset) {
    throw new InputError(
      `litho-aware has no optics for a pitch of ${pitchNm} nm, as no preset prints below ${MIN_PRESET_PITCH_NM} nm. Choose another detector.`,
    );
  }
  const process = { ...preset, absorberTransmission: ATTENUATED };
  const lithography = setUpLithography({ label: 'The layer', scale, process }, 'scan');
  const printer = new WindowPrinter(lithography, dbuNm);
  const unit = Math.min(pitchOf(scale), (MAX_UNIT * lithography.model.resolutionNm) / dbuNm);
  const { coreDbu, haloDbu } = windowSizeOf(lithography.model, dbuNm);
  const inset = Math.ceil(REACH * unit);
  const probes = PROBES[variant];
  const points = new Float64Array(2 * probes.length);

  return clipExtractor(
    scale,
    { coreDbu: coreDbu - 2 * inset, haloDbu: haloDbu + inset },
    {
      step: STEP,
      learnsMirrors: true,
      describer(outlines) {
        const { imager, nominal } = printer.exposure;
        printer.printAsDrawn(outlines, nominal.focus);
        return (clip, row) => {
          for (let i = 0; i < probes.length; i++) {
            const { x, y } = pointOf(clip, probes[i][0] * unit, probes[i][1] * unit);
            points[2 * i] = printer.toPixel(x);
            points[2 * i + 1] = printer.toPixel(y);
          }
          const intensities = imager.intensities(nominal.focus, points);
          for (let i = 0; i < probes.length; i++) row[i] = intensities[i] * probes[i][2];
          row[probes.length] = +clip.isSolid;
        };
      },
    },
  );
}
