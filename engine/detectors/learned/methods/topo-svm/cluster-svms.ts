// One Gaussian SVM for each cluster of hotspots. They share their vectors, so a clip is compared with each only once.
import { z } from 'zod';
import { pairwise, summarisePairs } from '../../../../base/kernels/pairwise.js';
import { pickRows, rowCount, rowOf, squaredLengths, type Rows } from '../../../../base/kernels/rows.js';
import { balancingWeights, floatsSchema, gramOf, rowsSchema, solveDual } from '../../../../ml/index.js';

export const clusterSvmsSchema = z
  .strictObject({
    /** The support vectors. The hotspots' clips come first. */
    vectors: rowsSchema,
    /** For each hotspot clip, the index of its cluster's SVM (the paper's "kernel"). */
    owners: floatsSchema,
    /** For each kernel: γ, the bias, and where its terms end. */
    heads: rowsSchema,
    /** For each term: a support vector's index and its coefficient. */
    terms: rowsSchema,
  })
  .refine(
    ({ vectors, owners, heads, terms }) =>
      heads.width === 3 &&
      terms.width === 2 &&
      owners.length <= rowCount(vectors) &&
      owners.every((kernel) => kernel < rowCount(heads)) &&
      heads.values.every((end, at) => at % 3 < 2 || end <= rowCount(terms)) &&
      terms.values.every((vector, at) => at % 2 === 1 || vector < rowCount(vectors)),
    'a kernel names a vector that is not there',
  );
export type ClusterSvms = z.infer<typeof clusterSvmsSchema>;

const FIRST = { cost: 1000, gamma: 0.01 };
const [MIN_ACCURACY, MAX_DOUBLINGS] = [0.9, 10];
/** A kernel learns from the clean centroids nearest to its cluster: those further off do not shape it. */
const MAX_CLEAN_NEIGHBOURS = 200;
/** A clip is scored by the kernels of this many of the nearest hotspot clips. */
const MAX_KERNELS_PER_CLIP = 4;

interface SelfTrained {
  readonly gamma: number;
  readonly coefficients: Float64Array;
  readonly bias: number;
}

/** Doubles C and γ until more than 90 % of each class of its own samples come out right. */
export function selfTrain(rows: Rows, isHotspot: readonly boolean[]): SelfTrained {
  for (let doublings = 0; ; doublings++) {
    const gamma = FIRST.gamma * 2 ** doublings;
    const gram = gramOf({ gamma }, rows);
    const costs = balancingWeights(isHotspot).map((weight) => weight * FIRST.cost * 2 ** doublings);
    const { coefficients, bias } = solveDual({ gram, isPositive: isHotspot, costs });
    const isRight = isHotspot.map(
      (is, row) => rowOf(gram, row).reduce((sum, similarity, i) => sum + similarity * coefficients[i], bias) > 0 === is,
    );
    const isAccurate = [true, false].every((is) => {
      const own = isRight.filter((_, row) => isHotspot[row] === is);
      return own.filter(Boolean).length > MIN_ACCURACY * own.length;
    });
    if (isAccurate || doublings === MAX_DOUBLINGS) return { gamma, coefficients, bias };
  }
}

/** `clusters` and `clean` are indices of rows. */
export function fitClusterSvms(
  rows: Rows,
  clusters: readonly (readonly number[])[],
  clean: readonly number[],
): ClusterSvms {
  const numbers = new Map(clusters.flat().map((row, i) => [row, i]));
  const cleanRows = pickRows(rows, clean);
  const squares = squaredLengths(cleanRows);
  const hotRows = pickRows(rows, clusters.flat());
  const products = pairwise(hotRows, cleanRows);
  const ownSquares = squaredLengths(hotRows);
  const [heads, terms]: number[][] = [[], []];
  for (const cluster of clusters) {
    const apart = squares.map(() => Infinity);
    for (const member of cluster.map((row) => numbers.get(row) ?? 0)) {
      const own = rowOf(products, member);
      for (let i = 0; i < own.length; i++) apart[i] = Math.min(apart[i], squares[i] + ownSquares[member] - 2 * own[i]);
    }
    const limit = apart.toSorted()[Math.min(MAX_CLEAN_NEIGHBOURS, apart.length) - 1];
    const members = [...cluster, ...clean.filter((_, i) => apart[i] <= limit).slice(0, 2 * MAX_CLEAN_NEIGHBOURS)];
    const { gamma, coefficients, bias } = selfTrain(
      pickRows(rows, members),
      members.map((_, i) => i < cluster.length),
    );
    members.forEach((row, i) => {
      if (coefficients[i] === 0) return;
      if (!numbers.has(row)) numbers.set(row, numbers.size);
      terms.push(numbers.get(row) ?? 0, coefficients[i]);
    });
    heads.push(gamma, bias, terms.length / 2);
  }
  return {
    vectors: pickRows(rows, [...numbers.keys()]),
    owners: Float32Array.from(clusters.flatMap((cluster, kernel) => cluster.map(() => kernel))),
    heads: { width: 3, values: Float32Array.from(heads) },
    terms: { width: 2, values: Float32Array.from(terms) },
  };
}

/** The indices of the few highest values among the first `count`. */
function highestFew(values: Float32Array, count: number): number[] {
  const best: number[] = [];
  for (let i = 0, floor = -Infinity; i < count; i++) {
    if (values[i] <= floor) continue;
    best.splice(best.findLastIndex((other) => values[other] >= values[i]) + 1, 0, i);
    if (best.length > MAX_KERNELS_PER_CLIP) best.pop();
    if (best.length === MAX_KERNELS_PER_CLIP) floor = values[best[MAX_KERNELS_PER_CLIP - 1]];
  }
  return best;
}

/** For each row, the highest decision value of any kernel, and which kernel gave it. */
export function clusterSvmMargins(
  { vectors, owners, heads, terms }: ClusterSvms,
  rows: Rows,
): { margins: Float32Array; kernels: number[] } {
  const kernels: number[] = [];
  const margins = summarisePairs(rows, vectors, { gamma: FIRST.gamma }, (similarity) => {
    let [best, bestKernel] = [-Infinity, 0];
    for (const kernel of new Set(highestFew(similarity, owners.length).map((vector) => owners[vector]))) {
      const power = heads.values[3 * kernel] / Math.fround(FIRST.gamma);
      let margin = heads.values[3 * kernel + 1];
      for (let term = kernel > 0 ? heads.values[3 * kernel - 1] : 0; term < heads.values[3 * kernel + 2]; term++) {
        const own = similarity[terms.values[2 * term]];
        margin += terms.values[2 * term + 1] * (power === 1 ? own : own ** power);
      }
      if (margin > best) [best, bestKernel] = [margin, kernel];
    }
    kernels.push(bestKernel);
    return best;
  });
  return { margins, kernels };
}
