// The one scale of risk: how far the dose may be off before a place fails, at the focus that is worst for it.
// A CD is at its limit when the image crosses the threshold that far apart, so two samples of each image tell.
import type { Exposure } from '../exposure.js';
import type { GaugeTable } from '../measurement/gauge-table.js';
import { MATERIAL } from '../measurement/gauge.js';

/** A process with a smaller range of dose, or none, is ranked as if it had this one. */
const MIN_DOSE_RANGE = 0.02;
/** No dose would close a space that gets no light. */
export const MAX_WIDENING = 50;
const BOTH_ENDS = [1, -1];

/** One row for each gauge. */
export interface DoseMargins {
  /** By what factor the range of dose can grow before the place fails. Below 1 it fails already. */
  readonly widening: Float64Array;
  /** 1 if too little light makes it fail, -1 if too much does. */
  readonly sign: Float64Array;
  /**
   * The dose at which it fails, as a multiple of the nominal one: at best focus, and at the worst other setting. That
   * is NaN where the process has none.
   */
  readonly focused: Float64Array;
  readonly defocused: Float64Array;
}

/** The limit of one edge is how far it may print inside the drawn one, or if negative, outside. */
export function doseMarginsOf(exposure: Exposure, gauges: GaugeTable, limits: Float64Array): DoseMargins {
  const { imager, nominal, threshold, polarity, edgeBias, focusSettings } = exposure;
  const { count } = gauges;
  const all = new Float64Array(5 * count);
  const [widening, signs, focused, defocused, distances] = [0, 1, 2, 3, 4].map((i) =>
    all.subarray(i * count, (i + 1) * count),
  );
  let ways = [1];
  for (let i = 0; i < count; i++) {
    if (gauges.isOfOneEdge(i)) distances[i] = limits[i] + edgeBias;
    else {
      distances[i] = Math.max(0, limits[i] / 2 + gauges.sideOf(i) * edgeBias);
      ways = BOTH_ENDS;
    }
  }
  const intensities = imager.intensitiesAlong(gauges, 0, distances, ways, focusSettings);
  const level = threshold / nominal.dose;
  const perRange = 1 / Math.max(exposure.doseRange, MIN_DOSE_RANGE);
  const [thinnest, thickest] = [exposure.thinnest, exposure.thickest].map((corners) =>
    Float64Array.from(corners, ({ dose }) => dose / nominal.dose),
  );
  const [best, stride] = [focusSettings.indexOf(nominal.focus), ways.length * count];
  for (let i = 0; i < count; i++) {
    const isThinned = limits[i] >= 0 && gauges.sideOf(i) === MATERIAL;
    const sign = isThinned ? polarity : -polarity;
    const otherEnd = gauges.isOfOneEdge(i) ? 0 : count;
    let slack = Infinity;
    let worst = NaN;
    for (let setting = 0, at = i; setting < thinnest.length; setting++, at += stride) {
      const mean = (intensities[at] + intensities[at + otherEnd]) / 2;
      const dose = level / (mean > 1e-9 ? mean : 1e-9);
      const own = sign * ((isThinned ? thinnest[setting] : thickest[setting]) - dose);
      if (own < slack) slack = own;
      if (setting === best) focused[i] = dose;
      else if (!(sign * dose <= sign * worst)) worst = dose;
    }
    const factor = 1 + slack * perRange;
    widening[i] = factor < MAX_WIDENING ? factor : MAX_WIDENING;
    signs[i] = sign;
    defocused[i] = worst;
  }
  return { widening, sign: signs, focused, defocused };
}

/** The same factor for a measure that is known at nominal conditions and at the worst ones, and is linear between. */
export function wideningBetween(nominal: number, worst: number, limit: number): number {
  const [room, used] = [limit - nominal, worst - nominal];
  return Number.isFinite(nominal) && room * used > 0 ? Math.min(MAX_WIDENING, room / used) : MAX_WIDENING;
}

/** The score of a place that passes. It stays below that of any warning. */
export const passingScore = (widening: number, warningScore: number): number =>
  warningScore / Math.max(1.001, widening);
