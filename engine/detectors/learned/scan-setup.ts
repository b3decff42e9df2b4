// What every trained detector does in a scan: its setup from the model, its window plan and its spots.
import { boxMiddle, type Box } from '../../base/geometry/box.js';
import type { WindowPlan, WindowSize } from '../../layout/index.js';
import type { Interest, Spot } from '../../report/index.js';
import type { LayerToCheck } from '../detector.js';
import type { Trained } from './learner.js';

export interface LearnedSetup<Settings> extends Trained {
  readonly settings: Settings;
  readonly dbuNm: number;
}

export const LEARNED_KIND = 'learned';

/** The reach of a marker's class, in pitches. Stored classes no longer match if it changes. */
const CLASS_REACH = 3;

/** The settings were checked when the model was loaded. */
export function learnedSetup<Settings>({ model, dbuNm }: LayerToCheck, name: string): LearnedSetup<Settings> {
  if (!model) throw new Error(`The detector ${name} was given no model.`);
  return { ...model, settings: model.settings as Settings, dbuNm };
}

export function learnedPlan(
  { pitchNm, dbuNm }: Pick<LearnedSetup<unknown>, 'pitchNm' | 'dbuNm'>,
  windowSize: WindowSize,
  spacingNm: number,
): WindowPlan {
  return {
    ...windowSize,
    linkDbu: spacingNm / dbuNm,
    keepsPeaks: true,
    classReachDbu: Math.min((CLASS_REACH * pitchNm) / dbuNm, windowSize.haloDbu / 2),
  };
}

/** The spot in the middle of a box, or none if the score is below the threshold and the scan has no use for it. */
export function learnedSpot({ threshold }: Trained, interest: Interest, box: Box, score: number): Spot[] {
  const at = boxMiddle(box);
  if (score < threshold && score <= interest.floor(LEARNED_KIND, at)) return [];
  interest.note(LEARNED_KIND, at, score);
  return [{ ...at, box, kind: LEARNED_KIND, score, severity: score >= threshold ? 'error' : undefined }];
}
