import { z } from 'zod';
import { fitScaling, scaled, scalingSchema, signatureLength } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { fragmentEye } from '../../frameworks/classical/eyes.js';
import { leastMargins } from '../../frameworks/classical/scoring.js';
import { classifierSchema, fitClassifiers, marginsOf, tuneThresholds } from './cascade.js';

const DEPTH = 2;

/** Levels of SVMs or networks on the signatures of edge fragments (Ding, Torres and Pan, IEEE TCAD 2011). */
export const fragmentCascade = classicalDetector({
  name: 'fragment-cascade',
  summary: 'Levels of SVMs or networks on fragments of the edges, each refining false alarms away (Ding et al.).',
  variants: ['svm', 'ann'],
  most: { hotspots: 2000, clean: 5000, windows: 150 },
  width: () => signatureLength(DEPTH),
  schema: z.strictObject({
    scaling: scalingSchema,
    levels: z.array(z.strictObject({ classifier: classifierSchema, threshold: z.number() })).min(1),
  }),
  eye: (scale) => fragmentEye(scale, DEPTH),

  tune: (lesson, random) => tuneThresholds({ ...lesson, rows: scaled(fitScaling(lesson.rows), lesson.rows) }, random),

  fit(lesson, random, thresholds = [0, 0]) {
    const scaling = fitScaling(lesson.rows);
    const classifiers = fitClassifiers({ ...lesson, rows: scaled(scaling, lesson.rows) }, thresholds.length, random);
    return { scaling, levels: classifiers.map((classifier, level) => ({ classifier, threshold: thresholds[level] })) };
  },

  margins: ({ scaling, levels }, rows) =>
    leastMargins(levels, scaled(scaling, rows), ({ classifier, threshold }, alive) =>
      marginsOf(classifier, alive).map((margin) => margin - threshold),
    ),
});
