// Sequential minimal optimisation with the second-order choice of pairs (Fan, Chen and Lin, JMLR 2005).
import { rowOf, type Rows } from '../base/kernels/rows.js';

/** Minimise ½ ΣΣ αᵢαⱼyᵢyⱼKᵢⱼ − Σ qᵢαᵢ, with 0 ≤ αᵢ ≤ Cᵢ and Σ αᵢyᵢ = 0. */
interface DualProblem {
  readonly gram: Rows;
  /** y is 1 for these, and −1 for the others. */
  readonly isPositive: readonly boolean[];
  readonly costs: ArrayLike<number>;
  /** q. The default is all 1, as for a support vector machine. */
  readonly gains?: ArrayLike<number>;
  /** The coefficients of a solution with the same labels and costs. */
  readonly start?: Float64Array;
}

interface DualSolution {
  /** αᵢyᵢ. The decision value is Σ coefficientᵢ K(xᵢ, x) + bias. */
  readonly coefficients: Float64Array;
  readonly bias: number;
}

const TOLERANCE = 1e-3;
const MIN_CURVATURE = 1e-12;
/**
 * A share of the cost. A coefficient that rounding left this near to its bound is put on it, or it would count as on
 * the margin and set the bias.
 */
const ROUNDING = 1e-12;
/**
 * The limit on steps, per sample. Only a nearly singular problem with huge costs gets this far, and then barely moves.
 */
const MAX_STEPS = 30;

export function solveDual({ gram, isPositive, costs, gains, start }: DualProblem): DualSolution {
  const count = isPositive.length;
  const coefficients = start?.slice() ?? new Float64Array(count);
  const upperBounds = Float64Array.from(isPositive, (positive, i) => (positive ? costs[i] : 0));
  const lowerBounds = Float64Array.from(isPositive, (positive, i) => (positive ? 0 : -costs[i]));
  const diagonal = upperBounds.map((_, i) => gram.values[i * count + i]);
  // The bias that would put each sample exactly on its margin.
  const wanted = Float64Array.from(isPositive, (positive, i) => (positive ? 1 : -1) * (gains?.[i] ?? 1));
  coefficients.forEach((coefficient, i) => {
    if (coefficient === 0) return;
    const row = rowOf(gram, i);
    for (let k = 0; k < count; k++) wanted[k] -= coefficient * row[k];
  });

  let [top, bottom] = [-Infinity, Infinity];
  for (let step = 0; step < 10_000 + MAX_STEPS * count; step++) {
    let [rising, falling, best] = [-1, -1, 0];
    [top, bottom] = [-Infinity, Infinity];
    for (let k = 0; k < count; k++) {
      if (wanted[k] > top && coefficients[k] < upperBounds[k]) top = wanted[(rising = k)];
    }
    const row = rowOf(gram, Math.max(0, rising));
    const curvatureTo = (k: number): number => Math.max(MIN_CURVATURE, diagonal[rising] + diagonal[k] - 2 * row[k]);
    for (let k = 0; k < count; k++) {
      if (coefficients[k] <= lowerBounds[k]) continue;
      if (wanted[k] < bottom) bottom = wanted[k];
      if (wanted[k] >= top) continue;
      const gain = (top - wanted[k]) ** 2 / curvatureTo(k);
      if (gain <= best) continue;
      best = gain;
      falling = k;
    }
    if (top - bottom < TOLERANCE) break;

    const [roomUp, roomDown] = [
      upperBounds[rising] - coefficients[rising],
      coefficients[falling] - lowerBounds[falling],
    ];
    const change = Math.min((top - wanted[falling]) / curvatureTo(falling), roomUp, roomDown);
    coefficients[rising] =
      roomUp - change < ROUNDING * costs[rising] ? upperBounds[rising] : coefficients[rising] + change;
    coefficients[falling] =
      roomDown - change < ROUNDING * costs[falling] ? lowerBounds[falling] : coefficients[falling] - change;
    const other = rowOf(gram, falling);
    for (let k = 0; k < count; k++) wanted[k] -= change * (row[k] - other[k]);
  }

  const free = wanted.filter((_, k) => coefficients[k] > lowerBounds[k] && coefficients[k] < upperBounds[k]);
  const bounds = [top, bottom].filter(Number.isFinite);
  const onMargin = free.length > 0 ? [...free] : bounds;
  return { coefficients, bias: onMargin.reduce((sum, bias) => sum + bias, 0) / onMargin.length };
}
