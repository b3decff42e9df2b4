// Minimises λ Σ wᵢσᵢ(W) + Σ C · hinge by fast ADMM with restarts (Goldstein et al., SIAM J. Imaging Sciences 2014).
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { pairwise } from '../../../../base/kernels/pairwise.js';
import { rowsOf, transposed } from '../../../../base/kernels/rows.js';
import { balancingWeights, solveDual, type LabelledRows } from '../../../../ml/index.js';

export interface Penalties {
  /** λ, of the weighted nuclear norm. */
  readonly rank: number;
  /** C, of the hinge loss of a clean sample. */
  readonly cost: number;
}

export interface Bilinear {
  /** W, row after row. */
  readonly weights: Float32Array;
  readonly bias: number;
}

const [RHO, ETA] = [1, 0.999];
/** The weighted norm is not convex, so the iteration need not converge. */
const MAX_STEPS = 30;
const TOLERANCE = 1e-4;

/** Lowers the i-th singular value, counted from 0, by λ · 2ⁱ, and divides by ρ. */
export function shrink(matrix: Matrix, rank: number, rho: number): Matrix {
  const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(matrix);
  const kept = diagonal.map((value, i) => Math.max(0, value - rank * 2 ** i) / rho);
  return leftSingularVectors.mulRowVector(kept).mmul(rightSingularVectors.transpose());
}

/** Each row of the samples is a matrix with this many columns, and at least as many rows. */
export function bilinearFitter({ rows, isHotspot }: LabelledRows, columns: number): (penalties: Penalties) => Bilinear {
  const gram = pairwise(rows, rows);
  gram.values.forEach((product, at) => (gram.values[at] = product / RHO));
  const byFeature = transposed(rows);
  const signs = isHotspot.map((is) => (is ? 1 : -1));
  const asMatrix = (values: ArrayLike<number>): Matrix => Matrix.from1DArray(rows.width / columns, columns, values);
  const productsWith = (matrix: Matrix): Float32Array => pairwise(rowsOf([matrix.to1DArray()]), rows).values;

  return ({ rank, cost }) => {
    const costs = balancingWeights(isHotspot).map((weight) => cost * weight);
    const zero = asMatrix(new Float32Array(rows.width));
    // S is the low-rank copy of W, and Λ the multiplier that ties them. `ahead` is where the next step starts.
    let last = { low: zero, multiplier: zero };
    let ahead = last;
    let [momentum, lastResidual] = [1, Infinity];
    let start: Float64Array | undefined;
    let fitted: Bilinear = { weights: new Float32Array(rows.width), bias: 0 };
    for (let step = 0; step < MAX_STEPS; step++) {
      const pull = Matrix.mul(ahead.low, RHO).add(ahead.multiplier);
      const gains = productsWith(pull).map((product, i) => 1 - (signs[i] * product) / RHO);
      const { coefficients, bias } = solveDual({ gram, isPositive: isHotspot, costs, gains, start });
      start = coefficients;
      const weights = asMatrix(pairwise(rowsOf([coefficients]), byFeature).values)
        .add(pull)
        .div(RHO);
      fitted = { weights: Float32Array.from(weights.to1DArray()), bias };

      const low = shrink(Matrix.mul(weights, RHO).sub(ahead.multiplier), rank, RHO);
      const multiplier = Matrix.sub(low, weights).mul(RHO).add(ahead.multiplier);
      const residual =
        Matrix.sub(multiplier, ahead.multiplier).norm() ** 2 / RHO + RHO * Matrix.sub(low, ahead.low).norm() ** 2;
      if (residual < TOLERANCE * weights.norm() ** 2) break;
      if (residual < ETA * lastResidual) {
        const next = (1 + Math.sqrt(1 + 4 * momentum ** 2)) / 2;
        const beyond = (now: Matrix, before: Matrix): Matrix =>
          Matrix.sub(now, before)
            .mul((momentum - 1) / next)
            .add(now);
        ahead = { low: beyond(low, last.low), multiplier: beyond(multiplier, last.multiplier) };
        [momentum, lastResidual] = [next, residual];
      } else [ahead, momentum, lastResidual] = [last, 1, lastResidual / ETA];
      last = { low, multiplier };
    }
    return fitted;
  };
}
