import { z } from 'zod';
import { summarisePairs } from '../../../../base/kernels/pairwise.js';
import { rowsOf, type Rows } from '../../../../base/kernels/rows.js';
import { floatsSchema } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { clipExtractor, featureWindowSize, pitchOf } from '../../frameworks/classical/extractors.js';
import { CLIP_REACH } from '../../frameworks/classical/method.js';
import { subsampled } from '../../frameworks/classical/training-matrix.js';
import { bestOf } from '../../frameworks/classical/tuning.js';
import { bilinearFitter, type Bilinear, type Penalties } from './admm.js';
import { DIRECTIONS, RADII, sampleCircles } from './circles.js';

/** The penalties that tuning tries. The first is the default. */
const GRID: readonly Penalties[] = [0.003, 0.0005, 0.02].flatMap((cost) =>
  [0.02, 0.005, 0.1].map((rank) => ({ rank, cost })),
);
const TUNING_ROWS = 500;

const margins = ({ weights, bias }: Bilinear, rows: Rows): Float32Array =>
  summarisePairs(rows, rowsOf([weights]), {}, ([product]) => product + bias);

/** A low-rank linear classifier on a matrix of concentric circles (Zhang et al., ISPD 2017). */
export const bilinear = classicalDetector({
  name: 'bilinear',
  summary: 'A low-rank linear classifier on samples along concentric circles (Zhang et al.). Best on given sites.',
  limits: { hotspots: 1200, clean: 2000, windows: 150 },
  width: () => RADII.length * DIRECTIONS,
  schema: z.strictObject({ weights: floatsSchema, bias: z.number() }),

  extractor(scale) {
    const unit = (CLIP_REACH * pitchOf(scale)) / Math.max(...RADII);
    return clipExtractor(scale, featureWindowSize(scale, CLIP_REACH), {
      step: 1,
      learnsMirrors: false,
      describer:
        (_, [{ slabs }]) =>
        (clip, row) =>
          sampleCircles(slabs, clip, unit, row),
    });
  },

  tune: (matrix, random) =>
    bestOf(GRID, subsampled(matrix, TUNING_ROWS, random), random, (training, validation) =>
      GRID.map(bilinearFitter(training, DIRECTIONS)).map((fitted) => margins(fitted, validation)),
    ),
  fit: (matrix, _, penalties = GRID[0]) => bilinearFitter(matrix, DIRECTIONS)(penalties),
  margins,
});
