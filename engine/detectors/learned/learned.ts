// What the trained detectors do alike.
import type { z } from 'zod';
import { boxMiddle, type Box } from '../../base/geometry/box.js';
import { checkSchema } from '../../base/io/schema-problem.js';
import type { Random } from '../../base/random.js';
import type { WindowPlan } from '../../layout/index.js';
import type { Interest, Spot } from '../../report/index.js';
import type { LayerToCheck } from '../detector.js';
import type { Example, Fitted, Learned, Learner, Step, Trained, TrainingSet } from './learner.js';

export interface LearnedSetup<Settings> extends Trained {
  readonly settings: Settings;
  readonly dbuNm: number;
}

export type WindowFrame = Pick<WindowPlan, 'coreDbu' | 'haloDbu'>;

export const LEARNED_KIND = 'learned';

/** In pitches. Part of what a class means: stored classes no longer match if it changes. */
const CLASS_REACH = 3;

/** The settings were checked when the model was loaded. */
export function learnedSetup<Settings>({ model, dbuNm }: LayerToCheck, name: string): LearnedSetup<Settings> {
  if (!model) throw new Error(`The detector ${name} was given no model.`);
  return { ...model, settings: model.settings as Settings, dbuNm };
}

export function learnedPlan(
  { pitchNm, dbuNm }: Pick<LearnedSetup<unknown>, 'pitchNm' | 'dbuNm'>,
  frame: WindowFrame,
  spacingNm: number,
): WindowPlan {
  return {
    ...frame,
    linkDbu: spacingNm / dbuNm,
    keepsPeaks: true,
    classReachDbu: Math.min((CLASS_REACH * pitchNm) / dbuNm, frame.haloDbu / 2),
  };
}

/** The spot in the middle of a box, unless it passes and the scan does not want it. */
export function learnedSpot({ threshold }: Trained, interest: Interest, box: Box, score: number): Spot[] {
  const at = boxMiddle(box);
  if (score < threshold && score <= interest.floor(LEARNED_KIND, at)) return [];
  interest.note(LEARNED_KIND, at, score);
  return [{ ...at, box, kind: LEARNED_KIND, score, severity: score >= threshold ? 'error' : undefined }];
}

/** A learner's `steps` and `fit`, where one thread does all the work. */
export function inOneStep(step: Step<TrainingSet, Fitted>): Pick<Learner, 'steps' | 'fit'> {
  return { steps: [step], fit: async (set, workshop) => (await workshop.run('Fitting the network', step, [set]))[0] };
}

/** A learner's `faultIn`: the settings must fit the schema, and then the weights the settings. */
export function modelCheck<Settings>(
  schema: z.ZodType<Settings>,
  faultInWeights: (weights: Learned['weights'], settings: Settings) => string | undefined,
): Learner['faultIn'] {
  return ({ settings, weights }) => {
    const checked = checkSchema(settings, schema);
    if ('problem' in checked) return `${['settings', ...checked.problem.path].join('.')}: ${checked.problem.message}`;
    return faultInWeights(weights, checked.value);
  };
}

/** The labels of one class, shuffled, with one of each pattern first, so that the last ones teach least. */
export function distinctFirst<Label extends Example>(
  labels: readonly Label[],
  random: Random,
  isHotspot: boolean,
): Label[] {
  const seen = new Map<number, number>();
  const ranked = random
    .shuffled(labels)
    .filter((label) => label.isHotspot === isHotspot)
    .map((label) => {
      const copy = seen.get(label.group) ?? 0;
      seen.set(label.group, copy + 1);
      return { label, copy };
    });
  return ranked.sort((a, b) => a.copy - b.copy).map(({ label }) => label);
}
