// Lloyd's k-means, started from distinct rows chosen at random.
import { nearestRows } from '../base/kernels/pairwise.js';
import { listOfRows, pickRows, rowsOf, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';

export interface Clusters {
  /** Each centre is the mean of its members, and has at least one. */
  readonly centres: Rows;
  /** For each row, the index of its centre. */
  readonly members: readonly number[];
}

const MAX_ROUNDS = 12;

function meansOf(rows: Rows, nearest: readonly number[]): Clusters {
  const numbers = new Map([...new Set(nearest)].sort((a, b) => a - b).map((old, number) => [old, number]));
  const members = nearest.map((old) => numbers.get(old) ?? 0);
  const sums = Array.from(numbers, () => new Float64Array(rows.width));
  const sizes = sums.map(() => 0);
  listOfRows(rows).forEach((row, i) => {
    const sum = sums[members[i]];
    for (let at = 0; at < row.length; at++) sum[at] += row[at];
    sizes[members[i]]++;
  });
  return { centres: rowsOf(sums.map((sum, i) => sum.map((value) => value / sizes[i]))), members };
}

/** At most `count` clusters. */
export function kMeans(rows: Rows, count: number, random: Random): Clusters {
  const shuffled = random.shuffled([...listOfRows(rows).entries()]);
  const starts = new Map<string, number>();
  for (const [i, row] of shuffled) if (starts.size < count) starts.set(row.join(), i);

  let clusters = meansOf(rows, nearestRows(rows, pickRows(rows, [...starts.values()])).nearest);
  for (let round = 1; round < MAX_ROUNDS; round++) {
    const { nearest } = nearestRows(rows, clusters.centres);
    if (nearest.every((centre, i) => centre === clusters.members[i])) break;
    clusters = meansOf(rows, nearest);
  }
  return clusters;
}
