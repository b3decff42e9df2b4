import { z } from 'zod';
import { listOfRows, pickRows, rowCount, rowOf, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { byClass, fitSvm, gramOf, svmMargins, svmSchema } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { NO_MARGIN, type TrainingMatrix } from '../../frameworks/classical/method.js';
import { submatrix, subsampled } from '../../frameworks/classical/training-matrix.js';
import { bestOf } from '../../frameworks/classical/tuning.js';
import { intensityExtractor, PROBES } from './intensities.js';

const KINDS = ['bridge', 'pinch'];

interface Options {
  /** The kernel's γ, times the variance of all the rows. */
  readonly gamma: number;
  readonly cost: number;
}

/** The values that tuning tries. The first of each is the default. */
const [GAMMAS, COSTS] = [
  [1, 0.2, 5],
  [1, 0.2, 5, 25],
];
const GRID: readonly Options[] = GAMMAS.flatMap((gamma) => COSTS.map((cost) => ({ gamma, cost })));
const TUNING_ROWS = 1200;

/** The indices of the rows of each kind. */
function byKind(rows: Rows): number[][] {
  const kinds = listOfRows(rows).map((row) => row[rows.width - 1]);
  return KINDS.map((_, kind) => [...kinds.keys()].filter((row) => kinds[row] === kind));
}

/** A kind with no hotspot gets no matrix. A kind with no clean rows of its own takes all clean rows. */
function matricesByKind(matrix: TrainingMatrix): (TrainingMatrix | undefined)[] {
  return byKind(matrix.rows).map((rows) => {
    const [hot, clean] = [true, false].map((is) => rows.filter((row) => matrix.isHotspot[row] === is));
    if (hot.length === 0) return undefined;
    return submatrix(matrix, [...hot, ...(clean.length > 0 ? clean : byClass(matrix.isHotspot)[1])]);
  });
}

function varianceOf(rows: Rows): number {
  const count = rowCount(rows);
  const means = new Float64Array(rows.width);
  for (let i = 0; i < count; i++) rowOf(rows, i).forEach((value, at) => (means[at] += value / count));
  return Math.max(1e-6, rows.values.reduce((sum, value, at) => sum + (value - means[at % rows.width]) ** 2, 0) / count);
}

function tuneKind(matrix: TrainingMatrix, random: Random): Options {
  const variance = varianceOf(matrix.rows);
  return bestOf(GRID, subsampled(matrix, TUNING_ROWS, random), random, (training, validation) =>
    GAMMAS.flatMap((gamma) => {
      const kernel = { gamma: gamma / variance };
      const gram = gramOf(kernel, training.rows);
      return COSTS.map((cost) => svmMargins(fitSvm(training, kernel, cost, gram), validation));
    }),
  );
}

/** An SVM for each kind of fault, on the aerial image at minimum widths and spaces (Park, thesis, 2017). */
export const lithoAware = classicalDetector({
  name: 'litho-aware',
  summary: 'An SVM for bridges and one for pinches, on the aerial image at the narrowest places (Park).',
  variants: Object.keys(PROBES),
  limits: { hotspots: 2500, clean: 5000, windows: 800 },
  minRecall: 0.95,
  width: (variant = 'patch') => PROBES[variant].length + 1,
  schema: z.array(svmSchema.nullable()).length(KINDS.length),
  extractor: intensityExtractor,

  tune: (matrix, random) => matricesByKind(matrix).map((own) => (own ? tuneKind(own, random) : GRID[0])),
  fit: (matrix, _, options) =>
    matricesByKind(matrix).map((own, kind) => {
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
