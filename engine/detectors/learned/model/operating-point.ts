// Chooses a threshold from held-out scores, and says what to expect at one.
import { InputError } from '../../../base/io/input-error.js';
import { wilsonRange } from '../../../base/statistics.js';
import type { Model, Validation } from './model.js';

const DEFAULT_RECALL = 0.95;
const BALANCED_RECALLS = Array.from({ length: 101 }, (_, i) => 0.5 + i / 200);
/** Given sites are few, so their false alarms are cheaper to review than a scan's. */
const SITE_ALARM_WEIGHT = 0.5;

/** Reports give scores to four places, rounded down. */
const onReportScale = (score: number): number => Math.max(1e-4, Math.floor(score * 1e4 + 1e-6) / 1e4);
const reaching = (scores: readonly number[], threshold: number): number =>
  scores.filter((score) => score >= threshold).length;

export function checkRecall(recall: number | undefined): void {
  if (recall === undefined || (recall > 0 && recall <= 1)) return;
  throw new InputError(`The recall is a share above 0 and at most 1, such as 0.98, not ${recall}.`);
}

/**
 * A new hotspot scores below the k-th lowest of n held-out ones with a chance of k / (n + 1). Past the lowest, the
 * labels cannot tell, and the threshold goes on falling in proportion to the scores' spread.
 */
export function thresholdForRecall({ hotspot_scores }: Validation, recall: number): number {
  const rising = hotspot_scores.toReversed();
  const rank = Math.min(rising.length, (1 - recall) * (rising.length + 1));
  if (rank < 1) {
    const spread = Math.max(rising[Math.floor(rising.length / 2)] - rising[0], 0.1 * rising[0]);
    return onReportScale(Math.max(rising[0] / 2, rising[0] - ((1 - rank) * spread) / 2));
  }
  const below = rising[Math.floor(rank) - 1];
  return onReportScale(below + (rank % 1) * (rising[Math.ceil(rank) - 1] - below));
}

/** The threshold for 95 % recall, lowered while that gains more hotspots than false alarms. */
export function defaultThreshold(validation: Validation): number {
  const { hotspot_scores, clean_scores, alarm_scores } = validation;
  const alarms = validation.area_um2 > 0 ? alarm_scores : clean_scores;
  let best = thresholdForRecall(validation, DEFAULT_RECALL);
  const gain = (threshold: number): number => reaching(hotspot_scores, threshold) - reaching(alarms, threshold);
  for (const score of hotspot_scores.filter((score) => score < best)) if (gain(score) >= gain(best)) best = score;
  // Where a gap lies between hotspots and the rest, its middle is safest.
  return onReportScale((best + (alarms.find((score) => score < best) ?? best / 2)) / 2);
}

/**
 * For a method with too many false alarms at 95 % recall: the threshold that maximises the recall less the weighted
 * share of clean places flagged (Youden's index). In a scan the clean places are all markers at threshold 0. They are
 * so many that the threshold never extrapolates below the lowest hotspot.
 */
export function balancedThreshold(validation: Validation): number {
  const { hotspot_scores, alarm_scores, clean_scores, area_um2 } = validation;
  const hotspots = hotspot_scores.length;
  const [clean, weight, maxRecall] =
    area_um2 > 0 ? [alarm_scores, 1, hotspots / (hotspots + 1)] : [clean_scores, SITE_ALARM_WEIGHT, 1];
  if (clean.length === 0) return thresholdForRecall(validation, DEFAULT_RECALL);
  const points = BALANCED_RECALLS.map((wanted) => {
    const recall = Math.min(wanted, maxRecall);
    const threshold = thresholdForRecall(validation, recall);
    const found = Math.min(recall, reaching(hotspot_scores, threshold) / hotspots);
    return { threshold, merit: found - (weight * reaching(clean, threshold)) / clean.length };
  });
  return points.reduce((best, point) => (point.merit > best.merit ? point : best)).threshold;
}

export interface Expectation {
  readonly hotspots: number;
  readonly hits: number;
  /** A 90 % interval for the recall. */
  readonly recallRange: readonly [number, number];
  readonly cleanLabels: number;
  readonly cleanFlagged: number;
  readonly areaUm2: number;
  readonly falseAlarms: number;
}

export function expectationAt(validation: Validation, threshold: number): Expectation {
  const hotspots = validation.hotspot_scores.length;
  const hits = reaching(validation.hotspot_scores, threshold);
  return {
    hotspots,
    hits,
    recallRange: wilsonRange(hits, hotspots),
    cleanLabels: validation.clean_labels,
    cleanFlagged: reaching(validation.clean_scores, threshold),
    areaUm2: validation.area_um2,
    falseAlarms: reaching(validation.alarm_scores, threshold),
  };
}

/** The point at which a scan runs a model. With neither field, the model's own threshold. */
export interface OperatingPoint {
  readonly recall?: number;
  readonly threshold?: number;
}

export function thresholdOf(model: Model, { recall, threshold }: OperatingPoint): number {
  checkRecall(recall);
  if (recall !== undefined && threshold !== undefined) throw new InputError('Give a recall or a threshold, not both.');
  if (threshold !== undefined && !(threshold > 0 && threshold <= 1)) {
    throw new InputError(`The threshold is a score above 0 and at most 1, not ${threshold}.`);
  }
  return threshold ?? (recall === undefined ? model.threshold : thresholdForRecall(model.validation, recall));
}
