// A process whose resist no threshold describes, and gratings to print with it.
import { presetRecipe } from '../../engine/litho/process/presets.js';
import { processFromRecipe, type ResistTerm } from '../../engine/litho/process/process.js';
import { rectangle } from './gds-bytes.js';

export const EVERY_TERM: ResistTerm[] = [
  { of: 'image', weight: 0.9, blurNm: 0 },
  { of: 'image', weight: -0.25, blurNm: 110 },
  { of: 'slope', weight: 0.04, blurNm: 45 },
  { of: 'above', level: 0.35, weight: -0.3, blurNm: 60 },
  { of: 'below', level: 0.2, weight: -0.4, blurNm: 50 },
  { of: 'mask', weight: 0.15, blurNm: 70 },
  { of: 'constant', weight: 0.05, blurNm: 0 },
];

export const HIDDEN_FAB = processFromRecipe({
  ...presetRecipe('krf'),
  threshold: 0.29,
  biasNm: -8,
  resistTerms: EVERY_TERM,
});

/** Upright lines around (x, 0), as far as `reach`. */
export function grating(x: number, width: number, pitch: number, { reach = 4000, layer = 1 } = {}) {
  const each = Math.floor(reach / pitch);
  return Array.from({ length: 2 * each + 1 }, (_, i) => x + (i - each) * pitch).map((middle) =>
    rectangle(layer, middle - width / 2, -reach, middle + width / 2, reach),
  );
}
