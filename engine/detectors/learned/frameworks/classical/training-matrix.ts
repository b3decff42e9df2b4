// Builds the training matrix of a classical method, and its subsets and folds.
import { groupBy } from '../../../../base/collections.js';
import { nearestRows } from '../../../../base/kernels/pairwise.js';
import { rowsOf } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { sharedFloats } from '../../../../base/shared-memory.js';
import { byClass, assignFolds, pickLabelledRows } from '../../../../ml/index.js';
import type { TrainingMatrix } from './method.js';

export interface HotspotRows {
  readonly group: number;
  /** The hotspot's feature rows, the most representative first. */
  readonly rows: readonly Float32Array[];
}

interface Negative {
  readonly group: number;
  readonly row: Float32Array;
}

const KEPT_INSTANCES = 3;
/** The number of other hotspots that each instance is compared with. */
const MAX_REFERENCES = 100;

/**
 * Multiple-instance learning for inexact labels, where any place near a label may be the hotspot. Keeps the instances
 * that are far from all clean rows and near to an instance of another hotspot (after Maron and Lozano-Pérez, NIPS
 * 1997).
 */
export function likeliestInstances(hotspots: readonly HotspotRows[], clean: readonly Negative[]): HotspotRows[] {
  const references = hotspots
    .slice(0, MAX_REFERENCES)
    .flatMap(({ group, rows }) => rows.map((row) => ({ group, row })));
  const instances = hotspots.flatMap(({ group, rows }, owner) => rows.map((row) => ({ group, row, owner })));
  const own = rowsOf(instances.map(({ row }) => row));
  const toClean = nearestRows(own, rowsOf(clean.map(({ row }) => row))).squares;
  const others = rowsOf(references.map(({ row }) => row));
  const toOther = nearestRows(own, others, (i, j) => instances[i].group !== references[j].group).squares;
  const ranked = instances
    .map((one, i) => ({
      ...one,
      odds: toClean[i] ** 1.5 / (toClean[i] + (toOther[i] < Infinity ? toOther[i] : 0) + 1e-9),
    }))
    .sort((a, b) => a.owner - b.owner || b.odds - a.odds);
  return [...groupBy(ranked, ({ owner }) => owner).values()].map((same) => ({
    group: same[0].group,
    rows: same.slice(0, KEPT_INSTANCES).map(({ row }) => row),
  }));
}

/** Past `maxHotspotRows`, each hotspot's first rows are kept. The rows are in shared memory, for the workers. */
export function trainingMatrixOf(
  hotspots: readonly HotspotRows[],
  clean: readonly Negative[],
  maxHotspotRows: number,
  variant: string | undefined,
): TrainingMatrix {
  const hot = hotspots
    .flatMap(({ group, rows }, owner) => rows.map((row, rank) => ({ row, group, owner, rank })))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, maxHotspotRows);
  const all = [...hot, ...clean.map(({ row, group }) => ({ row, group, owner: -1 }))];
  const { width, values } = rowsOf(all.map(({ row }) => row));
  return {
    rows: { width, values: sharedFloats(values) },
    isHotspot: all.map(({ owner }) => owner >= 0),
    groups: all.map(({ group }) => group),
    owners: all.map(({ owner }) => owner),
    variant,
  };
}

export function submatrix(matrix: TrainingMatrix, which: readonly number[]): TrainingMatrix {
  const { groups, owners, variant } = matrix;
  return {
    ...pickLabelledRows(matrix, which),
    groups: which.map((row) => groups[row]),
    owners: which.map((row) => owners[row]),
    variant,
  };
}

/** The rows outside a fold. A class that lies wholly in the fold is kept, because a fit needs both classes. */
export function rowsWithout({ isHotspot }: TrainingMatrix, folds: readonly number[], fold: number): number[] {
  return byClass(isHotspot).flatMap((rows) => {
    const kept = rows.filter((row) => folds[row] !== fold);
    return kept.length > 0 ? kept : rows;
  });
}

/** At most `max` rows of each class: the hotspots' most representative ones, and random clean ones. */
export function subsampled(matrix: TrainingMatrix, max: number, random: Random): TrainingMatrix {
  const [hot, clean] = byClass(matrix.isHotspot);
  return submatrix(matrix, [...hot.slice(0, max), ...random.shuffled(clean).slice(0, max)]);
}

/** The fold of each row. Each class is spread evenly, and a group stays together. */
export function foldsOf({ isHotspot, groups }: TrainingMatrix, count: number, random: Random): number[] {
  const foldOf = new Map<number, number>();
  for (const rows of byClass(isHotspot).toReversed()) {
    const own = rows.map((row) => groups[row]);
    assignFolds(own, count, random).forEach((fold, i) => foldOf.set(own[i], fold));
  }
  return groups.map((group) => foldOf.get(group) ?? 0);
}
