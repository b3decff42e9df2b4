// Two levels of clusters: by the coarse densities around a fragment, and then by its signature.
import { z } from 'zod';
import { nearestRows } from '../../../../base/kernels/pairwise.js';
import { pickRows, rowCount, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { kMeans, rowsSchema } from '../../../../ml/index.js';

export const hierarchySchema = z
  .strictObject({ global: rowsSchema, local: z.array(rowsSchema) })
  .refine(({ global, local }) => rowCount(global) === local.length, 'a global cluster has no local ones');
export type Hierarchy = z.infer<typeof hierarchySchema>;

/** The same fragments' densities and signatures, row for row. */
export interface FragmentFeatures {
  readonly surroundings: Rows;
  readonly vectors: Rows;
}

const [MAX_GLOBAL, MAX_LOCAL] = [3, 10];
/** With few hotspots there are fewer clusters, so that each has something to learn from. */
const ROWS_PER_CLUSTER = 60;

function membersOf(nearest: readonly number[], count: number): number[][] {
  const members = Array.from({ length: count }, (): number[] => []);
  nearest.forEach((cluster, row) => members[cluster].push(row));
  return members;
}

export function fitHierarchy({ surroundings, vectors }: FragmentFeatures, random: Random): Hierarchy {
  const clusterCount = (rows: number, max: number): number =>
    Math.min(max, Math.max(1, Math.floor(rows / ROWS_PER_CLUSTER)));
  const { centres, members } = kMeans(surroundings, clusterCount(rowCount(vectors) / 3, MAX_GLOBAL), random);
  const local = membersOf(members, rowCount(centres)).map(
    (rows) => kMeans(pickRows(vectors, rows), clusterCount(rows.length, MAX_LOCAL), random).centres,
  );
  return { global: centres, local };
}

/** For each local cluster, in order, the rows that are nearest to it. */
export function route({ global, local }: Hierarchy, { surroundings, vectors }: FragmentFeatures): number[][] {
  return membersOf(nearestRows(surroundings, global).nearest, local.length).flatMap((rows, cluster) =>
    membersOf(nearestRows(pickRows(vectors, rows), local[cluster]).nearest, rowCount(local[cluster])).map((own) =>
      own.map((i) => rows[i]),
    ),
  );
}
