// Gaussian process regression to ±1 with a Gaussian kernel (Rasmussen and Williams, 2006, algorithm 2.1).
import { z } from 'zod';
import { pairwise, summarisePairs } from '../../../../base/kernels/pairwise.js';
import {
  dot,
  listOfRows,
  rowCount,
  rowsOf,
  squaredLengths,
  transposed,
  type Rows,
} from '../../../../base/kernels/rows.js';
import { floatsSchema, rowsSchema, type LabelledRows } from '../../../../ml/index.js';

/** The prior variance is 1, and `noise` is σ². */
export interface Prior {
  readonly gamma: number;
  readonly noise: number;
}

export const regressionSchema = z
  .strictObject({
    gamma: z.number().positive(),
    clips: rowsSchema,
    /** A⁻¹y, with A = K + σ²I = LLᵀ. */
    weights: floatsSchema,
    /** L⁻¹. */
    whitening: rowsSchema,
  })
  .refine(
    ({ clips, weights, whitening }) =>
      [rowCount(clips), whitening.width, rowCount(whitening)].every((count) => count === weights.length),
    'the sizes differ',
  );
export type Regression = z.infer<typeof regressionSchema>;

/** Forward substitution: solves Lx = b in place for the first `count` unknowns, where b is 0 before `first`. */
function forwards(
  factor: readonly Float64Array[],
  values: Float64Array,
  first = 0,
  count = factor.length,
): Float64Array {
  for (let i = first; i < count; i++) {
    const row = factor[i];
    // Two independent sums let the processor overlap the additions.
    let [even, odd, k] = [0, 0, first];
    for (; k + 1 < i; k += 2) {
      even += row[k] * values[k];
      odd += row[k + 1] * values[k + 1];
    }
    values[i] = (values[i] - even - odd - (k < i ? row[k] * values[k] : 0)) / row[i];
  }
  return values;
}

/** The rows of the Cholesky factor L. ml-matrix takes several times as long for this. */
function factorOf({ rows }: LabelledRows, { gamma, noise }: Prior): Float64Array[] {
  const factor = listOfRows(pairwise(rows, rows, { gamma })).map((row, i) => Float64Array.from(row.subarray(0, i + 1)));
  factor.forEach((row, i) => {
    const known = forwards(factor, row, 0, i).subarray(0, i);
    row[i] = Math.sqrt(1 + noise - dot(known, known));
  });
  return factor;
}

const targetsOf = ({ isHotspot }: LabelledRows): Float64Array => Float64Array.from(isHotspot, (is) => (is ? 1 : -1));

/** The log marginal likelihood, without its constant term. */
export function logLikelihood(samples: LabelledRows, prior: Prior): number {
  const factor = factorOf(samples, prior);
  const white = forwards(factor, targetsOf(samples));
  return -dot(white, white) / 2 - factor.reduce((sum, row, i) => sum + Math.log(row[i]), 0);
}

export function fitRegression(samples: LabelledRows, prior: Prior): Regression {
  const factor = factorOf(samples, prior);
  const white = forwards(factor, targetsOf(samples));
  const columns = factor.map((_, column) =>
    forwards(factor, new Float64Array(factor.length).fill(1, column, column + 1), column),
  );
  return {
    gamma: prior.gamma,
    clips: samples.rows,
    weights: Float32Array.from(columns, (column) => dot(column, white)),
    whitening: transposed(rowsOf(columns)),
  };
}

export function means({ gamma, clips, weights }: Regression, rows: Rows): Float32Array {
  return summarisePairs(rows, clips, { gamma }, (similarity) => dot(similarity, weights));
}

/** The predictive variances of the function itself, without the noise. They cost far more than the means. */
export function variances({ gamma, clips, whitening }: Regression, rows: Rows): Float32Array {
  return squaredLengths(pairwise(pairwise(rows, clips, { gamma }), whitening)).map((known) =>
    Math.max(1e-4, 1 - known),
  );
}

/** The standard normal distribution function (Abramowitz and Stegun, 26.2.17). */
export function normalShareBelow(deviations: number): number {
  const t = 1 / (1 + 0.2316419 * Math.abs(deviations));
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153].reduce(
    (sum, b) => (sum + b) * t,
    0,
  );
  const tail = (Math.exp(-(deviations ** 2) / 2) / Math.sqrt(2 * Math.PI)) * series;
  return deviations < 0 ? tail : 1 - tail;
}
