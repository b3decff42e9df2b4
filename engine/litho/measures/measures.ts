// The measures that a report gives for a place.
import { rounded } from '../../base/units.js';
import type { Measures } from '../../report/index.js';
import type { Print } from '../measurement/reading.js';
import type { ThroughFocus } from '../optics/through-focus.js';
import { depthOfFocusOf } from './depth-of-focus.js';
import { meefsOf } from './meef.js';
import { exposureLatitudeOf, extremesOf, nilsOf, type Section } from './section.js';

const orNull = (value: number | undefined, decimals: number, scale = 1): number | null =>
  value !== undefined && Number.isFinite(value) ? rounded(scale * value, decimals) + 0 : null;

/** EPE, PV band and NILS, which take a few samples of the images at hand. */
export function quickMeasures({ exposure }: Print, section: Section | undefined): Measures {
  if (!section) return { epe_nm: null, pv_band_nm: null, nils: null };
  const { pixelNm } = exposure.imager.model;
  const ranges = section.edges.map((edge) => extremesOf(exposure, edge).map(({ offset }) => offset));
  const epe = ranges.flat().reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return {
    epe_nm: orNull(epe, 1, pixelNm),
    pv_band_nm: orNull(Math.max(...ranges.map(([least, most]) => most - least)), 1, pixelNm),
    nils: orNull(nilsOf(exposure, section), 2),
  };
}

/** A process that is given as kernels cannot be defocused at will, so it has no `focus`. */
export interface FocusSearch {
  readonly optics: ThroughFocus;
  readonly maxDefocusNm: number;
}

/** MEEF, depth of focus and exposure latitude, which take further images. Nothing can be read from the print afterwards. */
export function costlyMeasures(
  print: Print,
  sections: readonly (Section | undefined)[],
  focus: FocusSearch | undefined,
): Measures[] {
  const { exposure } = print;
  const present = sections.filter((section) => section !== undefined);
  const ofImages = sections.map((section) => ({
    dof_nm: orNull(section && focus && depthOfFocusOf(exposure, section, focus.optics, focus.maxDefocusNm), 0),
    exposure_latitude_percent: orNull(section && exposureLatitudeOf(exposure, section), 1, 100),
  }));
  const meefs = new Map(meefsOf(print, present, false).map((meef, i) => [present[i], meef]));
  return sections.map((section, i) => ({ meef: orNull(section && meefs.get(section), 2), ...ofImages[i] }));
}
