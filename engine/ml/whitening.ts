import { listOfRows, rowsOf, transposed, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';
import { fitPca, project } from './pca.js';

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
