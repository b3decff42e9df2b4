import { z } from 'zod';
import { listOfRows, pickRows, rowCount, rowOf, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { byClass, fitSvm, gramOf, svmMargins, svmSchema } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { pickLesson, smallerLesson } from '../../frameworks/classical/lessons.js';
import { NO_MARGIN, type Lesson } from '../../frameworks/classical/method.js';
import { bestOf } from '../../frameworks/classical/tuning.js';
import { intensityEye, PROBES } from './intensities.js';

const KINDS = ['bridge', 'pinch'];

interface Options {
  /** Over the variance of the hotspots' and clean rows together. */
  readonly gamma: number;
  readonly cost: number;
}

/** The first of each is the default. */
const [GAMMAS, COSTS] = [
  [1, 0.2, 5],
  [1, 0.2, 5, 25],
];
const GRID: readonly Options[] = GAMMAS.flatMap((gamma) => COSTS.map((cost) => ({ gamma, cost })));
const TUNING_ROWS = 1200;

/** The numbers of the rows of each kind. */
function byKind(rows: Rows): number[][] {
  const kinds = listOfRows(rows).map((row) => row[rows.width - 1]);
  return KINDS.map((_, kind) => [...kinds.keys()].filter((row) => kinds[row] === kind));
}

/** A kind with no hotspot has none. One with no clean rows of its own learns from all. */
function lessonsOf(lesson: Lesson): (Lesson | undefined)[] {
  return byKind(lesson.rows).map((rows) => {
    const [hot, clean] = [true, false].map((is) => rows.filter((row) => lesson.isHotspot[row] === is));
    if (hot.length === 0) return undefined;
    return pickLesson(lesson, [...hot, ...(clean.length > 0 ? clean : byClass(lesson.isHotspot)[1])]);
  });
}

function varianceOf(rows: Rows): number {
  const count = rowCount(rows);
  const means = new Float64Array(rows.width);
  for (let i = 0; i < count; i++) rowOf(rows, i).forEach((value, at) => (means[at] += value / count));
  return Math.max(1e-6, rows.values.reduce((sum, value, at) => sum + (value - means[at % rows.width]) ** 2, 0) / count);
}

function tuneKind(lesson: Lesson, random: Random): Options {
  const variance = varianceOf(lesson.rows);
  return bestOf(GRID, smallerLesson(lesson, TUNING_ROWS, random), random, (shown, examined) =>
    GAMMAS.flatMap((gamma) => {
      const kernel = { gamma: gamma / variance };
      const gram = gramOf(kernel, shown.rows);
      return COSTS.map((cost) => svmMargins(fitSvm(shown, kernel, cost, gram), examined));
    }),
  );
}

/** An SVM for each kind of fault, on the aerial image at minimum widths and spaces (Park, thesis, 2017). */
export const lithoAware = classicalDetector({
  name: 'litho-aware',
  summary: 'An SVM for bridges and one for pinches, on the aerial image at the narrowest places (Park).',
  variants: Object.keys(PROBES),
  most: { hotspots: 2500, clean: 5000, windows: 800 },
  leastRecall: 0.95,
  width: (variant = 'patch') => PROBES[variant].length + 1,
  schema: z.array(svmSchema.nullable()).length(KINDS.length),
  eye: intensityEye,

  tune: (lesson, random) => lessonsOf(lesson).map((own) => (own ? tuneKind(own, random) : GRID[0])),
  fit: (lesson, _, options) =>
    lessonsOf(lesson).map((own, kind) => {
      const { gamma, cost } = options?.[kind] ?? GRID[0];
      return own ? fitSvm(own, { gamma: gamma / varianceOf(own.rows) }, cost) : null;
    }),

  margins(svms, rows) {
    const margins = new Float32Array(rowCount(rows)).fill(NO_MARGIN);
    byKind(rows).forEach((own, kind) => {
      const svm = svms[kind];
      if (svm) svmMargins(svm, pickRows(rows, own)).forEach((margin, i) => (margins[own[i]] = margin));
    });
    return margins;
  },

  notes: (svms) =>
    KINDS.filter((_, kind) => !svms[kind]).map((kind) => `No hotspot is a ${kind}, so this model will find none.`),
});
