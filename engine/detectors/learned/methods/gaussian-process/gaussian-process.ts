import { pickRows } from '../../../../base/kernels/rows.js';
import { pickLabelledRows } from '../../../../ml/index.js';
import type { Spot } from '../../../../report/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { densityExtractor } from '../../frameworks/classical/extractors.js';
import { subsampled } from '../../frameworks/classical/training-matrix.js';
import {
  fitRegression,
  logLikelihood,
  means,
  normalShareBelow,
  regressionSchema,
  variances,
  type Prior,
} from './regression.js';
import { PAPER_BUDGET, selectClips } from './selection.js';

const CELLS = 20;
/** The density grid's reach and falloff, in pitches. */
const [REACH, FALLOFF] = [3, 2];
/** The paper's κ, which f must exceed for a hotspot, and α, the confidence that either decision needs. */
const [LEVEL, CONFIDENCE] = [-0.2, 0.682];
/** The priors that tuning tries. The first is the default. */
const PRIORS: readonly Prior[] = [0.03, 0.01, 0.02, 0.05, 0.1].flatMap((gamma) =>
  [0.1, 0.03, 0.3].map((noise) => ({ gamma, noise })),
);
const TUNING_ROWS = 200;
/** Below this mean a clip is clean at any useful threshold, so the usual variance stands in for its costly own. */
const [SURELY_CLEAN, USUAL_VARIANCE] = [-0.8, 0.1];

/** P(f > κ) */
export const chanceOf = (mean: number, variance: number): number =>
  normalShareBelow((mean - LEVEL) / Math.sqrt(variance));

/**
 * A certain hotspot if the chance reaches `confidence`, clean if 1 − chance exceeds both that and α, else a warning.
 */
export function decisionOf(chance: number, confidence: number): Pick<Spot, 'severity' | 'isCertain'> {
  if (chance >= confidence) return { severity: 'error', isCertain: true };
  return { severity: 1 - chance > Math.max(confidence, CONFIDENCE) ? undefined : 'warning' };
}

/** Regression that says how sure it is, and leaves the rest to the simulator (Ye et al., DATE 2019). */
export const gaussianProcess = classicalDetector({
  name: 'gaussian-process',
  summary: 'Regression with a confidence. The simulator decides where it is unsure (Ye et al.).',
  handsOnTo: 'physics',
  limits: { hotspots: 700, clean: 3000, windows: 100 },
  width: () => CELLS ** 2,
  schema: regressionSchema,

  extractor: (scale) => densityExtractor(scale, { cells: CELLS, reach: REACH, falloff: FALLOFF }),
  tune(matrix, random) {
    const samples = subsampled(matrix, TUNING_ROWS, random);
    const likelihoods = PRIORS.map((prior) => logLikelihood(samples, prior));
    return PRIORS[likelihoods.indexOf(Math.max(...likelihoods))];
  },

  fit: (matrix, random, prior = PRIORS[0]) =>
    fitRegression(pickLabelledRows(matrix, selectClips(matrix, prior.gamma, PAPER_BUDGET, random)), prior),

  // The margins are log odds, so that the score is the chance itself.
  margins(regression, rows) {
    const expected = means(regression, rows);
    const spread = expected.map(() => USUAL_VARIANCE);
    const open = [...expected.keys()].filter((row) => expected[row] > SURELY_CLEAN);
    if (open.length > 0)
      variances(regression, pickRows(rows, open)).forEach((variance, i) => (spread[open[i]] = variance));
    return expected.map((mean, row) => {
      const chance = chanceOf(mean, spread[row]);
      return Math.log((chance + 1e-9) / (1 - chance + 1e-9));
    });
  },

  postProcess: (spots, { threshold }) => spots.map((spot) => ({ ...spot, ...decisionOf(spot.score, threshold) })),
});
