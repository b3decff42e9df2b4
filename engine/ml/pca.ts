// Principal components by subspace iteration (Halko, Martinsson and Tropp, SIAM Review 2011): the covariance matrix
// of thousands of pixels is never formed.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { z } from 'zod';
import { pairwise } from '../base/kernels/pairwise.js';
import { dot, emptyRows, listOfRows, rowCount, rowsOf, transposed, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';
import { floatsSchema, rowsSchema } from './feature-rows.js';

export const pcaSchema = z
  .strictObject({ axes: rowsSchema, offsets: floatsSchema })
  .refine(({ axes, offsets }) => rowCount(axes) === offsets.length, 'an axis has no offset');
/** Unit axes, by falling variance, and where the mean lies on each. */
export type Pca = z.infer<typeof pcaSchema>;

const [SPARE_AXES, ROUNDS] = [10, 3];

/** Gram–Schmidt, twice over. A row that adds no direction is dropped. */
function orthonormal(rows: Rows): Rows {
  const basis: Float32Array[] = [];
  for (const row of listOfRows(rows)) {
    const before = dot(row, row);
    for (const axis of [...basis, ...basis]) {
      const along = dot(row, axis);
      for (let i = 0; i < row.length; i++) row[i] -= along * axis[i];
    }
    const left = dot(row, row);
    if (left > 1e-11 * before) basis.push(row.map((value) => value / Math.sqrt(left)));
  }
  return basis.length > 0 ? rowsOf(basis) : rowsOf([[1]], rows.width);
}

/** At most `count` components. A row's weight is how many times it counts. */
export function fitPca(rows: Rows, count: number, random: Random, weights?: readonly number[]): Pca {
  const list = listOfRows(rows);
  const shares = weights ?? list.map(() => 1);
  const total = shares.reduce((sum, share) => sum + share, 0);
  const mean = new Float64Array(rows.width);
  const centred = emptyRows(list.length, rows.width);
  list.forEach((row, i) => {
    for (let at = 0; at < row.length; at++) mean[at] += (row[at] * shares[i]) / total;
  });
  list.forEach((row, i) => {
    const scale = Math.sqrt(shares[i] / total);
    for (let at = 0; at < row.length; at++) centred.values[i * row.length + at] = scale * (row[at] - mean[at]);
  });
  const columns = transposed(centred);

  let basis = emptyRows(Math.min(count + SPARE_AXES, rows.width), rows.width);
  for (let at = 0; at < basis.values.length; at++) basis.values[at] = random.next() - 0.5;
  for (let round = 0; round < ROUNDS; round++) basis = orthonormal(pairwise(pairwise(basis, centred), columns));

  const along = pairwise(basis, centred);
  const covariance = Matrix.from1DArray(rowCount(basis), rowCount(basis), pairwise(along, along).values);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
  const leading = eigenvectorMatrix.transpose().to2DArray().reverse().slice(0, count);
  const axes = pairwise(rowsOf(leading), transposed(basis));
  return { axes, offsets: Float32Array.from(listOfRows(axes), (axis) => dot(axis, mean)) };
}

export function project({ axes, offsets }: Pca, rows: Rows): Rows {
  const projected = pairwise(rows, axes);
  const { values, width } = projected;
  for (let at = 0; at < values.length; at += width) for (let i = 0; i < width; i++) values[at + i] -= offsets[i];
  return projected;
}

/** An axis with less than this share of the widest spread holds only rounding errors. */
const MIN_SPREAD = 1e-4;

/** At most `count` principal components, with mean 0 and covariance 1. Undefined if all rows are equal. */
export function whitened(rows: Rows, count: number, random: Random): Rows | undefined {
  const axes = listOfRows(transposed(project(fitPca(rows, count, random), rows))).map((axis) => {
    const mean = axis.reduce((sum, value) => sum + value, 0) / axis.length;
    const spread = Math.sqrt(axis.reduce((sum, value) => sum + (value - mean) ** 2, 0) / axis.length);
    return { spread, values: axis.map((value) => (value - mean) / spread) };
  });
  const kept = axes.filter(({ spread }) => spread > MIN_SPREAD * axes[0].spread);
  return kept.length > 0 ? transposed(rowsOf(kept.map(({ values }) => values))) : undefined;
}
