// Turns any learner's scores on held-out data into the figures that choose its threshold.
import type { Point } from '../../base/geometry/box.js';
import { groupAroundPeaks } from '../../base/geometry/linking.js';
import type { HeldOut, TrainingSet } from './learner.js';

/** The false alarms in some held-out clean area, and the size of that area. */
export type CleanScan = Pick<HeldOut, 'alarms' | 'areaUm2'>;

/**
 * Merges spots into markers as a scan does, and gives the scores of the markers whose peak is clean, highest first.
 * Pass the spots at hotspots too: a hotspot's marker absorbs the clean spots beside it.
 */
export function falseAlarmScores<Scored extends Point & { readonly score: number }>(
  spots: readonly Scored[],
  markerSpacing: number,
  isClean: (peak: Scored) => boolean,
): number[] {
  const bestFirst = spots.toSorted((a, b) => b.score - a.score);
  return groupAroundPeaks(bestFirst, markerSpacing).flatMap(([peak]) => (isClean(peak) ? [peak.score] : []));
}

export const totalAreaUm2 = (parts: readonly Pick<CleanScan, 'areaUm2'>[]): number =>
  parts.reduce((sum, { areaUm2 }) => sum + areaUm2, 0);

export function joinScans(scans: readonly CleanScan[]): CleanScan {
  return { alarms: scans.flatMap(({ alarms }) => alarms), areaUm2: totalAreaUm2(scans) };
}

/** The scans count only if unlabelled area is clean. Otherwise a marker there may be a true hotspot. */
export function heldOutOf(
  { isRestClean }: Pick<TrainingSet, 'isRestClean'>,
  { hotspots, clean }: Pick<HeldOut, 'hotspots' | 'clean'>,
  scans: readonly CleanScan[] = [],
): HeldOut {
  return { hotspots, clean, ...joinScans(isRestClean ? scans : []) };
}

/** The distance within which spots merge into one marker: what one label covers. Two pitches for point labels. */
export function markerSpacingNm({ pitchNm, coreNm, errorNm }: TrainingSet): number {
  return Math.min(12 * pitchNm, coreNm - errorNm - 2 * pitchNm);
}
