// Measurements of a hidden process, from the reference simulator.
import { Random } from '../../engine/base/random.js';
import { presetRecipe } from '../../engine/litho/process/presets.js';
import { processFromRecipe } from '../../engine/litho/process/process.js';
import { partlyCoherentGrating } from '../reference/grating.js';

export const HIDDEN = { threshold: 0.29, blurNm: 27, biasNm: -9, tone: 'clear-field' as const };

/** The printed width of lines, or the space between them. */
export function trueSize(
  kind: string,
  drawnNm: number,
  pitchNm: number,
  { dose = 1, defocusNm = 0, hidden = HIDDEN } = {},
) {
  const process = processFromRecipe({ ...presetRecipe('krf'), ...hidden, defocusNm });
  const widthNm = kind === 'width' ? drawnNm : pitchNm - drawnNm;
  const intensityAt = partlyCoherentGrating(process, defocusNm === 0 ? 0 : 1, pitchNm, widthNm / pitchNm);
  const isMaterial = (x: number) => dose * intensityAt(x) > hidden.threshold === (process.tone === 'dark-field');
  if (!isMaterial(0) || isMaterial(pitchNm / 2)) throw new Error(`${drawnNm} nm at ${pitchNm} nm does not print.`);
  let [inside, outside] = [0, pitchNm / 2];
  while (outside - inside > 0.005) {
    if (isMaterial((inside + outside) / 2)) inside = (inside + outside) / 2;
    else outside = (inside + outside) / 2;
  }
  const printed = 2 * inside + hidden.biasNm;
  return kind === 'width' ? printed : pitchNm - printed;
}

/** Gratings through pitch and size, each with its true size and a noisy measurement. */
export function noisyGratings(count: number, noiseNm: number, seed: number, conditions?: (row: number) => object) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => {
    const pitch = 300 + 10 * random.below(70);
    const kind = i % 2 === 0 ? 'width' : 'space';
    const drawn = 140 + 5 * random.below(Math.min(30, (pitch - 290) / 5)) + (kind === 'space' ? (pitch - 300) / 10 : 0);
    const truth = trueSize(kind, drawn, pitch, conditions?.(i));
    return { kind, drawn, pitch, truth, measured: truth + noiseNm * random.normal() };
  });
}

export const gratingsAsCsv = (rows) =>
  [
    'kind,drawn_nm,pitch_nm,measured_nm',
    ...rows.map((row) => `${row.kind},${row.drawn},${row.pitch},${row.measured.toFixed(2)}`),
    '',
  ].join('\n');
