import { z } from 'zod';
import { pickRows } from '../../../../base/kernels/rows.js';
import { balancingWeights, byClass, fitPca, pcaSchema, project } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { densityExtractor } from '../../frameworks/classical/extractors.js';
import { CLIP_REACH } from '../../frameworks/classical/method.js';
import { fitRegions, regionsSchema, relativeDistances } from './regions.js';

const CELLS = 48;
/** The width of the Gaussian that weights the grid's cells by distance, in pitches. */
const FALLOFF = 2;
const [MAX_COMPONENTS, ROWS_PER_COMPONENT] = [64, 20];

/** Fuzzy matching of density grids, reduced by PCA (Wen et al., IEEE TCAD 2014). */
export const fuzzy = classicalDetector({
  name: 'fuzzy',
  summary: 'Regions grown around the known hotspots, among the principal components of density grids (Wen et al.).',
  limits: { hotspots: 3000, clean: 4000, windows: 150 },
  width: () => CELLS ** 2,
  schema: z.strictObject({ pca: pcaSchema, regions: regionsSchema }),

  extractor: (scale) => densityExtractor(scale, { cells: CELLS, reach: CLIP_REACH, falloff: FALLOFF }),
  fit({ rows, isHotspot }, random) {
    const count = Math.min(MAX_COMPONENTS, Math.ceil(isHotspot.length / ROWS_PER_COMPONENT));
    const pca = fitPca(rows, count, random, balancingWeights(isHotspot));
    const projected = project(pca, rows);
    const [hotspots, clean] = byClass(isHotspot).map((own) => pickRows(projected, own));
    return { pca, regions: fitRegions(hotspots, clean) };
  },

  // A region's border scores 0.5.
  margins: ({ pca, regions }, rows) =>
    relativeDistances(regions, project(pca, rows)).map((distance) => -2 * Math.log(Math.max(distance, 0.02))),
});
