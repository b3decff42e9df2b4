// A deck's limits on NILS, MEEF, depth of focus and exposure latitude, at every width, space and line end.
import { rounded } from '../../base/units.js';
import type { Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import { depthOfFocusNear } from './depth-of-focus.js';
import { meefsOf } from './meef.js';
import { exposureLatitudeOf, nilsOf, sectionOf } from './section.js';
import { boxOn, type Verdict } from './verdict.js';

export interface GaugeLimits {
  readonly nils?: number;
  readonly meef?: number;
  readonly exposureLatitudePercent?: number;
  /** `settings` are the imaging model's at half of `nm`: one, or both ways if the image differs. */
  readonly dof?: { readonly nm: number; readonly settings: readonly number[] };
}

/** A measure that is all but lost would score without bound. */
const MAX_SCORE = 3;

/** The places that score at least a warning. Where an edge does not print, the checks of size have a fault already. */
export function checkGaugeLimits(print: Print, gauges: readonly Gauge[], limits: GaugeLimits): Verdict[] {
  const { exposure, maxLimits } = print;
  const { nils, meef, exposureLatitudePercent: latitude, dof } = limits;
  const { pixelNm } = exposure.imager.model;
  const places = gauges.flatMap((gauge) => {
    const section = sectionOf(print, gauge);
    return section ? [{ gauge, section }] : [];
  });
  const meefs = meefsOf(print, meef === undefined ? [] : places.map(({ section }) => section), true);
  const verdicts: Verdict[] = [];
  places.forEach(({ gauge, section }, i) => {
    const offer = (kind: string, score: number, fields: Partial<Verdict>): void => {
      if (!(score >= maxLimits.warningScore)) return;
      const box = boxOn(gauge, gauge.drawn / 2, gauge.breadth / 2);
      const { x, y } = gauge;
      verdicts.push({ x, y, kind, box, score: Math.min(MAX_SCORE, score), measurement: {}, gauge, ...fields });
    };
    if (nils !== undefined) offer('nils', nils / (nilsOf(exposure, section) ?? NaN), { detail: { limit: nils } });
    if (meef !== undefined && Number.isFinite(meefs[i]))
      offer('meef', meefs[i] / meef, { detail: { limit: meef, meef: rounded(meefs[i], 2) } });
    if (latitude !== undefined) {
      const percent = 100 * (exposureLatitudeOf(exposure, section) ?? NaN);
      const detail = { limit: latitude, exposure_latitude_percent: rounded(percent, 1) };
      offer('exposure-latitude', latitude / percent, { detail });
    }
    if (dof) {
      const depths = dof.settings.map((focus) => depthOfFocusNear(exposure, section, focus, dof.nm / 2) ?? NaN);
      // Around the nominal focus, so the nearer end counts.
      const nm = Math.min(...depths);
      offer('dof', dof.nm / nm, { measurement: { printed_nm: nm / pixelNm, limit_nm: dof.nm / pixelNm } });
    }
  });
  return verdicts;
}
