// Fuzzy regions around known hotspots, grown until they meet a clean pattern.
import { z } from 'zod';
import { groupBy } from '../../../../base/collections.js';
import { DisjointSets } from '../../../../base/geometry/disjoint-sets.js';
import { pairwise, summarisePairs } from '../../../../base/kernels/pairwise.js';
import { listOfRows, pickRows, rowCount, rowOf, rowsOf, transposed, type Rows } from '../../../../base/kernels/rows.js';
import { floatsSchema, rowsSchema } from '../../../../ml/index.js';

export const regionsSchema = z
  .strictObject({ hotspots: rowsSchema, weights: rowsSchema, radii: floatsSchema })
  .refine(
    ({ hotspots, weights, radii }) =>
      rowCount(hotspots) === radii.length && weights.values.length === hotspots.values.length,
    'a hotspot has no region',
  );
/** For each hotspot, its group's weights, which add up to 1, and its radius under them. */
export type Regions = z.infer<typeof regionsSchema>;

/** Shrinks a radius so that the clean pattern that limits it lies just outside. */
const SHRINK = 0.999;
const MIN_RADIUS = 1e-6;
const MAX_GROUP_DISTANCE = 20;

/** For each value, the sum of its distances to all the values. */
export function dispersions(values: Float32Array): Float64Array {
  const rising = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const total = values.reduce((sum, value) => sum + value, 0);
  const sums = new Float64Array(values.length);
  let below = 0;
  rising.forEach((i, rank) => {
    sums[i] = values[i] * (2 * rank - values.length) + total - 2 * below;
    below += values[i];
  });
  return sums;
}

/** For each dispersion d: max + 1 − d. */
function closeness(dispersed: Float64Array): Float64Array {
  const max = dispersed.reduce((a, b) => Math.max(a, b));
  return dispersed.map((one) => max + 1 - one);
}

/** Wd: a dimension in which a group's hotspots agree weighs more. */
export function dimensionWeights(group: Rows): Float64Array {
  const overPairs = (column: Float32Array): number => dispersions(column).reduce((sum, one) => sum + one) / 2;
  return closeness(Float64Array.from(listOfRows(transposed(group)), overPairs));
}

/** Wnh: high for a clean pattern that lies among many others. */
export function cleanWeights(clean: Rows): Float64Array {
  const weights = new Float64Array(rowCount(clean));
  for (const column of listOfRows(transposed(clean))) {
    closeness(dispersions(column)).forEach((weight, i) => (weights[i] += weight));
  }
  return weights;
}

/** Single-linkage groups: the hotspots that are joined by chains of steps shorter than `distance`. */
function groupsWithin(apart: Rows, distance: number): number[][] {
  const count = apart.width;
  const sets = new DisjointSets(count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) if (apart.values[i * count + j] < distance) sets.join(i, j);
  }
  const all = Array.from({ length: count }, (_, i) => i);
  return [...groupBy(all, (i) => sets.leaderOf(i)).values()];
}

/**
 * Grows each hotspot's region up to its nearest clean pattern, times that pattern's entry in `radiusScales`. Undefined
 * if a group's region falls apart.
 */
export function grow(
  hotspots: Rows,
  groups: readonly number[][],
  clean: Rows,
  radiusScales: Float64Array,
): Regions | undefined {
  const list: Float64Array[] = [];
  for (const group of groups) {
    const weights = dimensionWeights(pickRows(hotspots, group));
    const total = weights.reduce((sum, weight) => sum + weight);
    const shares = weights.map((weight) => weight / total);
    for (const member of group) list[member] = shares;
  }
  const weights = rowsOf(list);
  const [nearest, radii] = [new Float32Array(list.length).fill(Infinity), new Float32Array(list.length)];
  summarisePairs(clean, hotspots, { weights }, (distances, limit) => {
    for (let i = 0; i < distances.length; i++) {
      if (distances[i] >= nearest[i]) continue;
      nearest[i] = distances[i];
      radii[i] = Math.max(MIN_RADIUS, SHRINK * distances[i] * radiusScales[limit]);
    }
    return 0;
  });

  const joined = groups.filter(({ length }) => length > 1);
  for (const group of joined) {
    const own = pickRows(hotspots, group);
    const apart = pairwise(own, own, { weights: pickRows(weights, group) });
    const reachesAnother = (member: number, i: number): boolean =>
      rowOf(apart, i).some((distance, j) => j !== i && distance <= radii[member] + radii[group[j]]);
    if (!group.every(reachesAnother)) return undefined;
  }
  const maxRadius = joined.flat().reduce((max, member) => Math.max(max, radii[member]), 0) || Infinity;
  for (const [member, other] of groups) if (other === undefined) radii[member] = Math.min(radii[member], maxRadius);
  return { hotspots, weights, radii };
}

/** The group distance rises from 1 until a group is illegal, and the last legal regions are kept. */
export function fitRegions(hotspots: Rows, clean: Rows): Regions {
  const crowding = cleanWeights(clean);
  const median = crowding.toSorted()[crowding.length >> 1];
  const radiusScales = crowding.map((weight) => Math.min(2, median / weight));
  const ones = { width: hotspots.width, values: hotspots.values.map(() => 1) };
  const apart = pairwise(hotspots, hotspots, { weights: ones });
  // At a distance of 0 each hotspot is alone, which is always legal.
  let regions = grow(hotspots, groupsWithin(apart, 0), clean, radiusScales) as Regions;
  for (let distance = 1, count = apart.width; distance <= MAX_GROUP_DISTANCE; distance++) {
    const groups = groupsWithin(apart, distance);
    if (groups.length === count) continue;
    const grown = grow(hotspots, groups, clean, radiusScales);
    if (!grown) break;
    [regions, count] = [grown, groups.length];
  }
  return regions;
}

/** For each row, the minimum over the hotspots of distance / radius. Up to 1 is inside a region. */
export function relativeDistances({ hotspots, weights, radii }: Regions, rows: Rows): Float32Array {
  return summarisePairs(rows, hotspots, { weights }, (distances) => {
    let min = Infinity;
    for (let i = 0; i < distances.length; i++) if (distances[i] < min * radii[i]) min = distances[i] / radii[i];
    return min;
  });
}
