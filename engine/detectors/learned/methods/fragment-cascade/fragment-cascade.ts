import { z } from 'zod';
import { fitScaling, scaled, scalingSchema, signatureLength } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { fragmentExtractor } from '../../frameworks/classical/extractors.js';
import { cascadeMargins } from '../../frameworks/classical/scoring.js';
import { classifierSchema, fitClassifiers, marginsOf, tuneThresholds } from './cascade.js';

const DEPTH = 2;

/** Levels of SVMs or networks on the signatures of edge fragments (Ding, Torres and Pan, IEEE TCAD 2011). */
export const fragmentCascade = classicalDetector({
  name: 'fragment-cascade',
  summary: 'Levels of SVMs or networks on fragments of the edges, each refining false alarms away (Ding et al.).',
  variants: ['svm', 'ann'],
  limits: { hotspots: 2000, clean: 5000, windows: 150 },
  width: () => signatureLength(DEPTH),
  schema: z.strictObject({
    scaling: scalingSchema,
    levels: z.array(z.strictObject({ classifier: classifierSchema, threshold: z.number() })).min(1),
  }),
  extractor: (scale) => fragmentExtractor(scale, DEPTH),

  tune: (matrix, random) => tuneThresholds({ ...matrix, rows: scaled(fitScaling(matrix.rows), matrix.rows) }, random),

  fit(matrix, random, thresholds = [0, 0]) {
    const scaling = fitScaling(matrix.rows);
    const classifiers = fitClassifiers({ ...matrix, rows: scaled(scaling, matrix.rows) }, thresholds.length, random);
    return { scaling, levels: classifiers.map((classifier, level) => ({ classifier, threshold: thresholds[level] })) };
  },

  margins: ({ scaling, levels }, rows) =>
    cascadeMargins(levels, scaled(scaling, rows), ({ classifier, threshold }, alive) =>
      marginsOf(classifier, alive).map((margin) => margin - threshold),
    ),
});
