// Levels of classifiers. Each later one learns from all hotspots, and from the false alarms that got past the others.
import { z } from 'zod';
import type { Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { annOutputs, annSchema, byClass, fitAnn, fitSvm, svmMargins, svmSchema } from '../../../../ml/index.js';
import type { TrainingMatrix } from '../../frameworks/classical/method.js';
import { foldsOf, rowsWithout, submatrix } from '../../frameworks/classical/training-matrix.js';

export const classifierSchema = z.union([z.strictObject({ svm: svmSchema }), z.strictObject({ ann: annSchema })]);
type Classifier = z.infer<typeof classifierSchema>;

const MAX_LEVELS = 3;
const FIRST_CLEAN_ROWS = 2000;
const COST = 1.5;
const SCHEDULE = { units: 12, epochs: 100, step: { first: 0.02, up: 1.5, down: 0.5, max: 50 } };
/** A clean row above this margin survives a level. With fewer survivors than the minimum, no level is added. */
const [MIN_SURVIVING_MARGIN, MIN_SURVIVORS] = [-0.5, 10];
const THRESHOLDS = [0, -0.25, 0.25, -0.5, 0.5, -0.75, -1];

export function marginsOf(classifier: Classifier, rows: Rows): Float32Array {
  return 'svm' in classifier ? svmMargins(classifier.svm, rows) : annOutputs(classifier.ann, rows);
}

/** One part in `parts` is held out. */
function split(
  matrix: TrainingMatrix,
  parts: number,
  random: Random,
): { training: TrainingMatrix; validation: TrainingMatrix } {
  const folds = foldsOf(matrix, parts, random);
  const heldOut = [...folds.keys()].filter((row) => folds[row] === 0);
  return { training: submatrix(matrix, rowsWithout(matrix, folds, 0)), validation: submatrix(matrix, heldOut) };
}

function fitClassifier(matrix: TrainingMatrix, random: Random): Classifier {
  if (matrix.variant !== 'ann') return { svm: fitSvm(matrix, { gamma: 1 / matrix.rows.width }, COST) };
  const { training, validation } = split(matrix, 10, random);
  const canStopEarly = byClass(validation.isHotspot).every(({ length }) => length > 0);
  return { ann: fitAnn(training, { ...SCHEDULE, validation: canStopEarly ? validation : undefined }, random) };
}

export function fitClassifiers(matrix: TrainingMatrix, levels: number, random: Random): Classifier[] {
  const [hot, clean] = byClass(matrix.isHotspot);
  const classifiers = [fitClassifier(submatrix(matrix, [...hot, ...clean.slice(0, FIRST_CLEAN_ROWS)]), random)];
  for (let survivors = clean; classifiers.length < levels;) {
    const margins = marginsOf(classifiers[classifiers.length - 1], submatrix(matrix, survivors).rows);
    survivors = survivors.filter((_, i) => margins[i] > MIN_SURVIVING_MARGIN);
    if (survivors.length < MIN_SURVIVORS) break;
    classifiers.push(fitClassifier(submatrix(matrix, [...hot, ...survivors]), random));
  }
  return classifiers;
}

/** The paper's figure of merit Ψ, with equal weights: the recall plus the share of clean rows that are not flagged. */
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

export function tuneThresholds(matrix: TrainingMatrix, random: Random): number[] {
  const { training, validation } = split(matrix, 3, random);
  const margins = fitClassifiers(training, MAX_LEVELS, random).map((one) => marginsOf(one, validation.rows));
  return bestThresholds(validation.isHotspot, margins);
}
