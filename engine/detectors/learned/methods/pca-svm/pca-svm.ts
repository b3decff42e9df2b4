import { z } from 'zod';
import { pickColumns, pickRows, rowCount, type Rows } from '../../../../base/kernels/rows.js';
import { byClass, DensityGrid, pickLabelledRows, signatureLength } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { fragmentExtractor, pitchOf } from '../../frameworks/classical/extractors.js';
import { NO_MARGIN } from '../../frameworks/classical/method.js';
import { clusterMargins, clusterModelSchema, fitCluster } from './cluster-model.js';
import { fitHierarchy, hierarchySchema, route, type FragmentFeatures } from './hierarchy.js';

/** This depth gives the paper's 250 values. */
const DEPTH = 3;
const VECTOR = signatureLength(DEPTH);
/** The surroundings are the density in each square ring of a grid, which no turn or mirror changes. */
const [RINGS, RING_PITCHES] = [4, 1];
const CELLS = 2 * RINGS;
const RING_OF_CELL = Array.from({ length: CELLS ** 2 }, (_, cell) =>
  Math.floor(Math.max(Math.abs((cell % CELLS) + 0.5 - RINGS), Math.abs(Math.floor(cell / CELLS) + 0.5 - RINGS))),
);

const featuresOf = (rows: Rows): FragmentFeatures => ({
  vectors: pickColumns(rows, 0, VECTOR),
  surroundings: pickColumns(rows, VECTOR),
});

/** For each cluster of fragments, SVMs on its principal components (Gao, Yu and Pan, SPIE 2014). */
export const pcaSvm = classicalDetector({
  name: 'pca-svm',
  summary: 'Clusters of edge fragments, each with its principal components and its SVMs (Gao et al.).',
  limits: { hotspots: 3000, clean: 8000, windows: 150 },
  width: () => VECTOR + RINGS,
  schema: z
    .strictObject({ hierarchy: hierarchySchema, models: z.array(clusterModelSchema.nullable()) })
    .refine(
      ({ hierarchy, models }) => hierarchy.local.reduce((sum, own) => sum + rowCount(own), 0) === models.length,
      'a cluster has no model',
    ),

  extractor(scale) {
    const grid = new DensityGrid({ cells: CELLS, reach: RINGS * RING_PITCHES * pitchOf(scale) });
    const densities = new Float32Array(CELLS ** 2);
    return fragmentExtractor(scale, DEPTH, (outlines) => {
      grid.setOutlines(outlines);
      return ({ x, y }, row) => {
        grid.draw({ x, y, ux: 1, uy: 0, hand: 1 }, densities);
        RING_OF_CELL.forEach((ring, cell) => (row[VECTOR + ring] += densities[cell] / (8 * ring + 4)));
      };
    });
  },

  fit({ rows, isHotspot }, random) {
    const [hot, clean] = byClass(isHotspot);
    const hierarchy = fitHierarchy(featuresOf(pickRows(rows, hot)), random);
    const all = featuresOf(rows);
    const models = route(hierarchy, all).map((own) => {
      if (!own.some((row) => isHotspot[row])) return null;
      // A cluster that holds only hotspots takes all the clean rows as its negatives.
      const members = own.every((row) => isHotspot[row]) ? [...own, ...clean] : own;
      return fitCluster(pickLabelledRows({ rows: all.vectors, isHotspot }, members), random);
    });
    return { hierarchy, models };
  },

  margins({ hierarchy, models }, rows) {
    const all = featuresOf(rows);
    const margins = new Float32Array(rowCount(rows)).fill(NO_MARGIN);
    route(hierarchy, all).forEach((own, cluster) => {
      const model = models[cluster];
      if (!model || own.length === 0) return;
      clusterMargins(model, pickRows(all.vectors, own)).forEach((margin, i) => (margins[own[i]] = margin));
    });
    return margins;
  },
});
