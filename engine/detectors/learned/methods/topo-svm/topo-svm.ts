import { z } from 'zod';
import { groupBy } from '../../../../base/collections.js';
import { listOfRows, pickColumns, pickRows, rowOf } from '../../../../base/kernels/rows.js';
import { byClass, fitSvm, pickSamples, svmMargins, svmSchema, type Svm } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { NO_MARGIN, type Lesson } from '../../frameworks/classical/method.js';
import { clipsEye, CORE_DENSITIES_AT, TOPOLOGY_AT } from './clips.js';
import { DENSITY_AT, FEATURE_COUNT } from './critical-features.js';
import { fitKernels, kernelMargins, kernelsSchema, type Kernels } from './kernels.js';
import { withoutRedundant } from './redundant-clips.js';
import { classify, type Core } from './topology.js';

/** The threshold lies below 0, so a clean clip counts as an extra, and a clip goes on to the feedback, from here. */
const SUSPECT = -1.2;
const FEEDBACK = { gamma: 0.05, cost: 1, mostExtras: 3000 };

function coreOf({ rows }: Lesson, row: number, from = CORE_DENSITIES_AT, to = TOPOLOGY_AT): Core & { row: number } {
  return { row, topology: rowOf(rows, row)[TOPOLOGY_AT], densities: rowOf(rows, row).subarray(from, to) };
}

/** A hotspot's derivatives join the cluster of its nearest clip. */
function hotspotClusters(lesson: Lesson): number[][] {
  const derivatives = [...groupBy(byClass(lesson.isHotspot)[0], (row) => lesson.owners[row]).values()];
  return classify(derivatives.map((rows) => ({ ...coreOf(lesson, rows[0]), rows }))).map((cluster) =>
    cluster.flatMap(({ rows }) => rows),
  );
}

/** Learns, with the ambit in view, to tell the extras from the hotspots of the kernels that flagged them. */
function fitFeedback(lesson: Lesson, kernels: Kernels, clusters: readonly number[][]): Svm | null {
  const [, clean] = byClass(lesson.isHotspot);
  const judged = kernelMargins(kernels, pickColumns(pickRows(lesson.rows, clean), 0, FEATURE_COUNT));
  const extras = [...clean.keys()]
    .filter((i) => judged.margins[i] > SUSPECT)
    .sort((a, b) => judged.margins[b] - judged.margins[a])
    .slice(0, FEEDBACK.mostExtras);
  if (extras.length === 0) return null;
  const withAmbit = classify(extras.map((i) => coreOf(lesson, clean[i], FEATURE_COUNT, CORE_DENSITIES_AT)));
  const offenders = [...new Set(extras.map((i) => judged.kernels[i]))].flatMap((kernel) => clusters[kernel]);
  const { rows, isHotspot } = pickSamples(lesson, [...offenders, ...withAmbit.map(([{ row }]) => row)]);
  return fitSvm({ rows: pickColumns(rows, 0, CORE_DENSITIES_AT), isHotspot }, { gamma: FEEDBACK.gamma }, FEEDBACK.cost);
}

/** A kernel for each topology of hotspot, and a feedback kernel (Yu et al., IEEE TCAD 2015). */
export const topoSvm = classicalDetector({
  name: 'topo-svm',
  summary: 'An SVM for each topology of hotspot, on critical features, and one that reclaims extras (Yu et al.).',
  most: { hotspots: 2500, clean: 4000, windows: 300 },
  width: () => TOPOLOGY_AT + 1,
  schema: z.strictObject({ least_density: z.number(), kernels: kernelsSchema, feedback: svmSchema.nullable() }),
  eye: clipsEye,

  fit(lesson) {
    const [hot, clean] = byClass(lesson.isHotspot);
    const clusters = hotspotClusters(lesson);
    const centroids = classify(clean.map((row) => coreOf(lesson, row))).map(([{ row }]) => row);
    const kernels = fitKernels(pickColumns(lesson.rows, 0, FEATURE_COUNT), clusters, centroids);
    const least_density = hot.reduce((least, row) => Math.min(least, rowOf(lesson.rows, row)[DENSITY_AT]), 1) / 2;
    return { least_density, kernels, feedback: fitFeedback(lesson, kernels, clusters) };
  },

  margins({ least_density, kernels, feedback }, rows) {
    const { margins } = kernelMargins(kernels, pickColumns(rows, 0, FEATURE_COUNT));
    listOfRows(rows).forEach((row, i) => {
      if (row[DENSITY_AT] < least_density) margins[i] = NO_MARGIN;
    });
    const suspects = [...margins.keys()].filter((row) => margins[row] > SUSPECT);
    if (!feedback || suspects.length === 0) return margins;
    const second = svmMargins(feedback, pickColumns(pickRows(rows, suspects), 0, CORE_DENSITIES_AT));
    suspects.forEach((row, i) => (margins[row] = Math.min(margins[row], second[i])));
    return margins;
  },

  review(spots, { coreDbu, isScan }) {
    const flagged = spots.filter(({ severity }) => severity);
    return [...(isScan ? withoutRedundant(flagged, coreDbu) : flagged), ...spots.filter(({ severity }) => !severity)];
  },
});
