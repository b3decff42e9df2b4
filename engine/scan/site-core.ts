import type { BoxUm } from '../report/report.js';
import { rounded } from '../report/rounded.js';
import type { Site } from '../report/sites.js';

const USUAL_SIDE_NM = 1200;

/** The square that is judged around a site. A model has a side of its own. */
export function siteCore({ x_um, y_um }: Site, sideNm = USUAL_SIDE_NM): BoxUm {
  const half = sideNm / 2000;
  return [rounded(x_um - half, 6), rounded(y_um - half, 6), rounded(x_um + half, 6), rounded(y_um + half, 6)];
}
