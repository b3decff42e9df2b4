// What is learned within one cluster of fragments: principal components, and levels of polynomial SVMs on them.
import { z } from 'zod';
import { listOfRows, pickRows, rowCount, rowsOf, squaredLengths, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import {
  byClass,
  fitPca,
  fitSvm,
  kMeans,
  pcaSchema,
  pickLabelledRows,
  project,
  svmMargins,
  svmSchema,
  type LabelledRows,
  type Svm,
} from '../../../../ml/index.js';
import { cascadeMargins } from '../../frameworks/classical/scoring.js';

export const clusterModelSchema = z.strictObject({ pca: pcaSchema, levels: z.array(svmSchema).min(1) });
type ClusterModel = z.infer<typeof clusterModelSchema>;

const [MAX_CENTRES, COMPONENTS, DEGREE, COST] = [500, 80, 3, 1];
/** The share of the clean rows that may stay flagged (the paper's extras). */
const MAX_EXTRAS = 0.05;
const MAX_LEVELS = 4;

/** The hotspots as they are, and the clean rows as the centres of their k-means clusters. */
export function balanced({ rows, isHotspot }: LabelledRows, random: Random): LabelledRows {
  const [hot, clean] = byClass(isHotspot).map((own) => pickRows(rows, own));
  const centres = rowCount(clean) > MAX_CENTRES ? kMeans(clean, MAX_CENTRES, random).centres : clean;
  const all = [...listOfRows(hot), ...listOfRows(centres)];
  return { rows: rowsOf(all), isHotspot: all.map((_, row) => row < rowCount(hot)) };
}

/** While the extras are over 5 % of the clean samples, and falling, a further level learns from the hits and extras. */
export function fitLevels(samples: LabelledRows, fitLevel: (flagged: LabelledRows) => Svm): Svm[] {
  const cleanCount = byClass(samples.isHotspot)[1].length;
  const levels: Svm[] = [];
  for (let [flagged, before] = [samples, Infinity]; levels.length < MAX_LEVELS;) {
    const svm = fitLevel(flagged);
    const margins = svmMargins(svm, flagged.rows);
    flagged = pickLabelledRows(
      flagged,
      [...margins.keys()].filter((row) => margins[row] > 0),
    );
    const [hits, extras] = byClass(flagged.isHotspot).map(({ length }) => length);
    if (extras >= before) break;
    levels.push(svm);
    if (hits === 0 || extras <= MAX_EXTRAS * cleanCount) break;
    before = extras;
  }
  return levels;
}

export function fitCluster(samples: LabelledRows, random: Random): ClusterModel {
  const reduced = balanced(samples, random);
  const pca = fitPca(reduced.rows, COMPONENTS, random);
  const projected = (some: LabelledRows): LabelledRows => ({ ...some, rows: project(pca, some.rows) });
  const [all, first] = [projected(samples), projected(reduced)];
  const squares = squaredLengths(first.rows);
  const kernel = { degree: DEGREE, gamma: squares.length / squares.reduce((sum, square) => sum + square, 1e-6) };
  return {
    pca,
    levels: fitLevels(all, (flagged) => fitSvm(flagged === all ? first : balanced(flagged, random), kernel, COST)),
  };
}

export function clusterMargins({ pca, levels }: ClusterModel, rows: Rows): Float32Array {
  return cascadeMargins(levels, project(pca, rows), svmMargins);
}
