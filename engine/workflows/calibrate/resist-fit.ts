// Least squares for a constant-threshold resist with blur and bias.
import { meanOf } from '../../base/statistics.js';
import type { Measurement } from './measurements.js';
import type { Profile } from './profiles.js';

export interface Resist {
  /** Dose times intensity, at which the resist switches. */
  readonly doseToClear: number;
  readonly blurNm: number;
  readonly biasNm: number;
}

export interface CdGauge extends Pick<Measurement, 'kind' | 'measuredNm' | 'dose'> {
  readonly profile: Profile;
}

/** Thresholds that are tried, with a clear mask at 1. */
export const THRESHOLDS = [0.03, 1.2] as const;

const signOf = ({ kind }: CdGauge): number => (kind === 'width' ? 1 : -1);
export const rootMeanSquare = (values: readonly number[]): number =>
  Math.sqrt(meanOf(values.map((value) => value ** 2)));

/** The predicted CD less the measured one. */
export function errorNm(gauge: CdGauge, { doseToClear, blurNm, biasNm }: Resist): number {
  return gauge.profile.sizeNm(doseToClear / (gauge.dose ?? 1), blurNm) + signOf(gauge) * biasNm - gauge.measuredNm;
}

/** Tries even steps, since features that vanish leave flat stretches. Then narrows in on the best by golden sections. */
export function minimise(from: number, to: number, steps: number, cost: (at: number) => number): number {
  const step = (to - from) / steps;
  const costs = Array.from({ length: steps + 1 }, (_, i) => cost(from + i * step));
  const best = from + costs.indexOf(Math.min(...costs)) * step;
  const golden = (Math.sqrt(5) - 1) / 2;
  let [near, far] = [Math.max(from, best - step), Math.min(to, best + step)];
  let inner = near + golden * (far - near);
  for (let round = 0, innerCost = cost(inner); round < 14; round++) {
    const other = near + far - inner;
    const otherCost = cost(other);
    if (otherCost < innerCost) [far, inner, innerCost] = [inner, other, otherCost];
    else [near, far] = [far, other];
  }
  return inner;
}

export function fitResist(gauges: readonly CdGauge[], maxBlurNm: number, maxBiasNm: number): Resist {
  const usualDose = meanOf(gauges.map(({ dose = 1 }) => dose));
  const withBias = (doseToClear: number, blurNm: number): Resist & { cost: number } => {
    const excesses = gauges.map((gauge) => signOf(gauge) * errorNm(gauge, { doseToClear, blurNm, biasNm: 0 }));
    const biasNm = Math.max(-maxBiasNm, Math.min(maxBiasNm, -meanOf(excesses)));
    return { doseToClear, blurNm, biasNm, cost: rootMeanSquare(excesses.map((nm) => nm + biasNm)) };
  };
  const withBlur = (blurNm: number): Resist & { cost: number } =>
    withBias(
      usualDose * minimise(...THRESHOLDS, 40, (threshold) => withBias(usualDose * threshold, blurNm).cost),
      blurNm,
    );
  return withBlur(minimise(0, maxBlurNm, 8, (blurNm) => withBlur(blurNm).cost));
}
