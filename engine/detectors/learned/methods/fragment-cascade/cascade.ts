// Levels of classifiers. Each later one learns from all hotspots, and from the false alarms that got past the others.
import { z } from 'zod';
import type { Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { annOutputs, annSchema, byClass, fitAnn, fitSvm, svmMargins, svmSchema } from '../../../../ml/index.js';
import { foldsOf, pickLesson, rowsWithout } from '../../frameworks/classical/lessons.js';
import type { Lesson } from '../../frameworks/classical/method.js';

export const classifierSchema = z.union([z.strictObject({ svm: svmSchema }), z.strictObject({ ann: annSchema })]);
type Classifier = z.infer<typeof classifierSchema>;

const MAX_LEVELS = 3;
const FIRST_CLEAN_ROWS = 2000;
const COST = 1.5;
const SCHEDULE = { units: 12, epochs: 100, step: { first: 0.02, up: 1.5, down: 0.5, most: 50 } };
/** A clean row above this margin is a false alarm to refine away. With fewer of them than this, no level is added. */
const [SURVIVES, FEWEST_SURVIVORS] = [-0.5, 10];
const THRESHOLDS = [0, -0.25, 0.25, -0.5, 0.5, -0.75, -1];

export function marginsOf(classifier: Classifier, rows: Rows): Float32Array {
  return 'svm' in classifier ? svmMargins(classifier.svm, rows) : annOutputs(classifier.ann, rows);
}

/** One part in `parts` is held out. */
function split(lesson: Lesson, parts: number, random: Random): { shown: Lesson; validation: Lesson } {
  const folds = foldsOf(lesson, parts, random);
  const heldOut = [...folds.keys()].filter((row) => folds[row] === 0);
  return { shown: pickLesson(lesson, rowsWithout(lesson, folds, 0)), validation: pickLesson(lesson, heldOut) };
}

function fitClassifier(lesson: Lesson, random: Random): Classifier {
  if (lesson.variant !== 'ann') return { svm: fitSvm(lesson, { gamma: 1 / lesson.rows.width }, COST) };
  const { shown, validation } = split(lesson, 10, random);
  const canStopEarly = byClass(validation.isHotspot).every(({ length }) => length > 0);
  return { ann: fitAnn(shown, { ...SCHEDULE, validation: canStopEarly ? validation : undefined }, random) };
}

export function fitClassifiers(lesson: Lesson, levels: number, random: Random): Classifier[] {
  const [hot, clean] = byClass(lesson.isHotspot);
  const classifiers = [fitClassifier(pickLesson(lesson, [...hot, ...clean.slice(0, FIRST_CLEAN_ROWS)]), random)];
  for (let survivors = clean; classifiers.length < levels;) {
    const margins = marginsOf(classifiers[classifiers.length - 1], pickLesson(lesson, survivors).rows);
    survivors = survivors.filter((_, i) => margins[i] > SURVIVES);
    if (survivors.length < FEWEST_SURVIVORS) break;
    classifiers.push(fitClassifier(pickLesson(lesson, [...hot, ...survivors]), random));
  }
  return classifiers;
}

/** Ψ with equal weights: the share of the hotspots that are flagged, plus that of the clean rows that are not. */
export function merit(isHotspot: readonly boolean[], isFlagged: (row: number) => boolean): number {
  const [hot, clean] = byClass(isHotspot);
  const shareFlagged = (rows: number[]): number => rows.filter(isFlagged).length / Math.max(1, rows.length);
  return shareFlagged(hot) + 1 - shareFlagged(clean);
}

/** A threshold for each level worth having: the grid is searched jointly, and levels are added while Ψ rises. */
export function bestThresholds(isHotspot: readonly boolean[], margins: readonly Float32Array[]): number[] {
  let best = { thresholds: [0], merit: -Infinity };
  let grid: number[][] = [[]];
  for (let levels = 1; levels <= margins.length; levels++) {
    grid = grid.flatMap((before) => THRESHOLDS.map((threshold) => [...before, threshold]));
    for (const thresholds of grid) {
      const own = merit(isHotspot, (row) => thresholds.every((threshold, level) => margins[level][row] >= threshold));
      if (own > best.merit) best = { thresholds, merit: own };
    }
    if (best.thresholds.length < levels) break;
  }
  return best.thresholds;
}

export function tuneThresholds(lesson: Lesson, random: Random): number[] {
  const { shown, validation } = split(lesson, 3, random);
  const margins = fitClassifiers(shown, MAX_LEVELS, random).map((one) => marginsOf(one, validation.rows));
  return bestThresholds(validation.isHotspot, margins);
}
