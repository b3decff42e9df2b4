// The one scale of risk: how far the dose may be off before a place fails, at the focus that is worst for it.
// A CD is at its limit when the image crosses the threshold that far apart, so two samples of each image tell.
import type { Exposure } from '../exposure.js';
import { isOfOneEdge, MATERIAL, sideOf, SPACE, type Gauge } from '../measurement/gauge.js';
import { worstCorners } from '../measurement/reading.js';
import type { Corner } from '../process/process.js';

/** A process with a smaller range of dose, or none, is ranked as if it had this one. */
const MIN_DOSE_RANGE = 0.02;
/** No dose would close a space that gets no light. */
export const MAX_WIDENING = 50;

/** The dose at which a gauge reads its limit, at a corner's focus. */
function failingDose(
  { imager, threshold, edgeBias }: Exposure,
  { focus }: Corner,
  gauge: Gauge,
  limit: number,
): number {
  const { x, y, dx, dy } = gauge;
  if (isOfOneEdge(gauge))
    return (
      threshold / Math.max(imager.intensity(focus, x + (limit + edgeBias) * dx, y + (limit + edgeBias) * dy), 1e-9)
    );
  const half = Math.max(0, limit / 2 + sideOf(gauge) * edgeBias);
  const sum =
    imager.intensity(focus, x + half * dx, y + half * dy) + imager.intensity(focus, x - half * dx, y - half * dy);
  return (2 * threshold) / Math.max(sum, 1e-9);
}

export interface DoseMargin {
  /** By what factor the range of dose can grow before the place fails. Below 1 it fails already. */
  readonly widening: number;
  /** 1 if too little light makes it fail, -1 if too much does. */
  readonly sign: number;
  /** The dose at which it fails, as a multiple of the nominal one: at best focus, and at the worst other setting. */
  readonly focused: number;
  readonly defocused?: number;
}

/** The limit of one edge is how far it may print inside the drawn one, or if negative, outside. */
export function doseMarginOf(exposure: Exposure, gauge: Gauge, limit: number): DoseMargin {
  const { nominal, doseRange, polarity } = exposure;
  const side = limit < 0 ? SPACE : sideOf(gauge);
  const sign = side === MATERIAL ? polarity : -polarity;
  let slack = Infinity;
  let focused = 1;
  let defocused: number | undefined;
  for (const corner of worstCorners(side, exposure)) {
    const dose = failingDose(exposure, corner, gauge, limit) / nominal.dose;
    slack = Math.min(slack, sign * (corner.dose / nominal.dose - dose));
    if (corner.focus === nominal.focus) focused = dose;
    else if (defocused === undefined || sign * dose > sign * defocused) defocused = dose;
  }
  const widening = Math.min(MAX_WIDENING, 1 + slack / Math.max(doseRange, MIN_DOSE_RANGE));
  return { widening, sign, focused, defocused };
}

/** The same factor for a measure that is known at nominal conditions and at the worst ones, and is linear between. */
export function wideningBetween(nominal: number, worst: number, limit: number): number {
  const [room, used] = [limit - nominal, worst - nominal];
  return Number.isFinite(nominal) && room * used > 0 ? Math.min(MAX_WIDENING, room / used) : MAX_WIDENING;
}

/** The score of a place that passes. It stays below that of any warning. */
export const passingScore = (widening: number, warningScore: number): number =>
  warningScore / Math.max(1.001, widening);
