import { z } from 'zod';
import { groupBy } from '../../../../base/collections.js';
import { listOfRows, pickColumns, pickRows, rowOf } from '../../../../base/kernels/rows.js';
import { byClass, fitSvm, pickLabelledRows, svmMargins, svmSchema, type Svm } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { NO_MARGIN, type TrainingMatrix } from '../../frameworks/classical/method.js';
import { CORE_DENSITIES_AT, TOPOLOGY_AT, topologyExtractor } from './clips.js';
import { clusterSvmMargins, clusterSvmsSchema, fitClusterSvms, type ClusterSvms } from './cluster-svms.js';
import { DENSITY_AT, FEATURE_COUNT } from './critical-features.js';
import { withoutRedundant } from './redundant-clips.js';
import { classify, type Core } from './topology.js';

/** From this margin, a clip goes on to the feedback kernel and a clean one is an extra. Thresholds lie below 0. */
const MIN_FLAGGED_MARGIN = -1.2;
const FEEDBACK = { gamma: 0.05, cost: 1, maxExtras: 3000 };

function coreOf(
  { rows }: TrainingMatrix,
  row: number,
  from = CORE_DENSITIES_AT,
  to = TOPOLOGY_AT,
): Core & { row: number } {
  return { row, topology: rowOf(rows, row)[TOPOLOGY_AT], densities: rowOf(rows, row).subarray(from, to) };
}

/** A hotspot's derivatives join the cluster of its nearest clip. */
function hotspotClusters(matrix: TrainingMatrix): number[][] {
  const derivatives = [...groupBy(byClass(matrix.isHotspot)[0], (row) => matrix.owners[row]).values()];
  return classify(derivatives.map((rows) => ({ ...coreOf(matrix, rows[0]), rows }))).map((cluster) =>
    cluster.flatMap(({ rows }) => rows),
  );
}

/** The feedback kernel: from core and ambit, it tells the extras from the hotspots of the kernels that flagged them. */
function fitFeedback(matrix: TrainingMatrix, kernels: ClusterSvms, clusters: readonly number[][]): Svm | null {
  const [, clean] = byClass(matrix.isHotspot);
  const scored = clusterSvmMargins(kernels, pickColumns(pickRows(matrix.rows, clean), 0, FEATURE_COUNT));
  const extras = [...clean.keys()]
    .filter((i) => scored.margins[i] > MIN_FLAGGED_MARGIN)
    .sort((a, b) => scored.margins[b] - scored.margins[a])
    .slice(0, FEEDBACK.maxExtras);
  if (extras.length === 0) return null;
  const withAmbit = classify(extras.map((i) => coreOf(matrix, clean[i], FEATURE_COUNT, CORE_DENSITIES_AT)));
  const flaggingHotspots = [...new Set(extras.map((i) => scored.kernels[i]))].flatMap((kernel) => clusters[kernel]);
  const { rows, isHotspot } = pickLabelledRows(matrix, [...flaggingHotspots, ...withAmbit.map(([{ row }]) => row)]);
  return fitSvm({ rows: pickColumns(rows, 0, CORE_DENSITIES_AT), isHotspot }, { gamma: FEEDBACK.gamma }, FEEDBACK.cost);
}

/** A kernel for each topology of hotspot, and a feedback kernel (Yu et al., IEEE TCAD 2015). */
export const topoSvm = classicalDetector({
  name: 'topo-svm',
  summary: 'An SVM for each topology of hotspot, on critical features, and one that reclaims extras (Yu et al.).',
  limits: { hotspots: 2500, clean: 4000, windows: 300 },
  width: () => TOPOLOGY_AT + 1,
  // Model files store the minimum density as `least_density`, and the clusters' SVMs as `kernels`.
  schema: z.strictObject({ least_density: z.number(), kernels: clusterSvmsSchema, feedback: svmSchema.nullable() }),
  extractor: topologyExtractor,

  fit(matrix) {
    const [hot, clean] = byClass(matrix.isHotspot);
    const clusters = hotspotClusters(matrix);
    const centroids = classify(clean.map((row) => coreOf(matrix, row))).map(([{ row }]) => row);
    const kernels = fitClusterSvms(pickColumns(matrix.rows, 0, FEATURE_COUNT), clusters, centroids);
    const least_density = hot.reduce((min, row) => Math.min(min, rowOf(matrix.rows, row)[DENSITY_AT]), 1) / 2;
    return { least_density, kernels, feedback: fitFeedback(matrix, kernels, clusters) };
  },

  margins({ least_density, kernels, feedback }, rows) {
    const { margins } = clusterSvmMargins(kernels, pickColumns(rows, 0, FEATURE_COUNT));
    listOfRows(rows).forEach((row, i) => {
      if (row[DENSITY_AT] < least_density) margins[i] = NO_MARGIN;
    });
    const flagged = [...margins.keys()].filter((row) => margins[row] > MIN_FLAGGED_MARGIN);
    if (!feedback || flagged.length === 0) return margins;
    const second = svmMargins(feedback, pickColumns(pickRows(rows, flagged), 0, CORE_DENSITIES_AT));
    flagged.forEach((row, i) => (margins[row] = Math.min(margins[row], second[i])));
    return margins;
  },

  postProcess(spots, { coreDbu, isScan }) {
    const flagged = spots.filter(({ severity }) => severity);
    return [...(isScan ? withoutRedundant(flagged, coreDbu) : flagged), ...spots.filter(({ severity }) => !severity)];
  },
});
