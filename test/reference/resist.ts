// A compact resist model on an endless grating, term by term in real space.
import type { Process } from '../../engine/litho/process/process.js';
import { projectorOf } from './abbe.js';
import { partlyCoherentGrating } from './grating.js';

const SAMPLES = 512;

function blurred(values: number[], sigma: number) {
  if (sigma === 0) return values;
  const reach = Math.ceil(5 * sigma);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-(((i - reach) / sigma) ** 2) / 2));
  const total = weights.reduce((a, b) => a + b);
  return values.map(
    (_, at) => weights.reduce((sum, weight, i) => sum + weight * values[(at + i - reach) & (SAMPLES - 1)], 0) / total,
  );
}

/** The resist's signal, by the distance from the middle of a line. The mask is binary. */
export function gratingSignal(process: Process, pitchNm: number, widthNm: number, focus = 0) {
  const stepNm = pitchNm / SAMPLES;
  const aerial = partlyCoherentGrating({ ...process, blurNm: 0 }, focus, pitchNm, widthNm / pitchNm);
  const image = Array.from({ length: SAMPLES }, (_, i) => aerial(i * stepNm));
  const covered = (i: number) => Math.max(0, Math.min(1, widthNm / 2 / stepNm + 0.5 - Math.min(i, SAMPLES - i)));
  const slopeAt = (i: number) => (image[(i + 1) % SAMPLES] - image.at(i - 1)) / (2 * stepNm);
  const terms = (process.resistTerms ?? [{ of: 'image', weight: 1, blurNm: 0 }]).map(
    ({ of, level, weight, blurNm }) => {
      const valueAt = {
        image: (value) => value,
        constant: () => 1,
        above: (value) => Math.max(0, value - level),
        below: (value) => Math.max(0, level - value),
        slope: (_, i) => Math.abs(slopeAt(i)) * projectorOf(process).resolutionNm,
        mask: (_, i) => (process.tone === 'dark-field' ? covered(i) : 1 - covered(i)),
      }[of];
      return blurred(image.map(valueAt), blurNm / stepNm).map((value: number) => weight * value);
    },
  );
  const signal = blurred(
    image.map((_, i) => terms.reduce((sum, term) => sum + term[i], 0)),
    process.blurNm / stepNm,
  );
  return (xNm: number) => {
    const [at, share] = [Math.floor(xNm / stepNm), (((xNm / stepNm) % 1) + 1) % 1];
    return (1 - share) * signal[at & (SAMPLES - 1)] + share * signal[(at + 1) & (SAMPLES - 1)];
  };
}

export function printedWidth(process: Process, pitchNm: number, widthNm: number, { focus = 0, dose = 1 } = {}) {
  const signal = gratingSignal(process, pitchNm, widthNm, focus);
  let half = 0;
  while (half < pitchNm / 2 && dose * signal(half) > process.threshold === (process.tone === 'dark-field'))
    half += 0.02;
  return 2 * half + (process.biasNm ?? 0);
}
