// The Kullback–Leibler importance estimation procedure (Sugiyama and others, NIPS 2007). It fits the ratio of two
// densities as r(x) = Σ wⱼ φⱼ(x): the greatest Σ log r(x′) with w ≥ 0 and a mean r(x) of 1.
import { pairwise } from '../base/kernels/pairwise.js';
import { dot, listOfRows, pickRows, rowCount, squaredLengths, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';

const [MAX_ROWS, MAX_KERNELS, FOLDS, ROUNDS] = [500, 50, 5, 30];
/** γ of the Gaussian kernels, times the mean squared length of the reference rows. */
const SHARPNESSES = [0.25, 1, 4, 16];
/** Keeps the logarithm finite far from every kernel. */
const FLOOR = 1e-12;

/** With each kernel scaled to a mean of 1 the weights lie on a simplex, where EM climbs to the one optimum. */
function fitWeights(kernelRows: readonly Float32Array[], kernelCount: number): Float64Array {
  let weights = new Float64Array(kernelCount).fill(1 / kernelCount);
  for (let round = 0; round < ROUNDS; round++) {
    const next = new Float64Array(kernelCount);
    for (const row of kernelRows) {
      const share = 1 / (kernelRows.length * (dot(row, weights) + FLOOR));
      for (let j = 0; j < kernelCount; j++) next[j] += share * weights[j] * row[j];
    }
    weights = next;
  }
  return weights;
}

function heldOutLikelihood(sample: Rows, reference: Rows, gamma: number): number {
  const count = rowCount(sample);
  const numbers = Array.from({ length: count }, (_, i) => i);
  let sum = 0;
  for (let fold = 0; fold < Math.min(FOLDS, count); fold++) {
    const isHeldOut = (_: unknown, i: number): boolean => i % FOLDS === fold;
    const centres = pickRows(sample, numbers.filter((i) => i % FOLDS !== fold).slice(0, MAX_KERNELS));
    // Smoothed by half a row, so that a kernel which no reference row reaches cannot give an infinite ratio.
    const means = listOfRows(pairwise(centres, reference, { gamma })).map(
      (row) => row.reduce((total, value) => total + value, 0.5) / (row.length + 0.5),
    );
    const kernelRows = listOfRows(pairwise(sample, centres, { gamma }));
    for (const row of kernelRows) for (let j = 0; j < row.length; j++) row[j] /= means[j];
    const weights = fitWeights(
      kernelRows.filter((row, i) => !isHeldOut(row, i)),
      means.length,
    );
    for (const row of kernelRows.filter(isHeldOut)) sum += Math.log(dot(row, weights) + FLOOR);
  }
  return sum / count;
}

/**
 * KL(sample ‖ reference) in nats: the held-out mean of log r, at the kernel width that makes it greatest.
 * The sample needs two rows or more, and the reference should be centred on 0.
 */
export function kliepDivergence(sample: Rows, reference: Rows, random: Random): number {
  const numbers = Array.from({ length: rowCount(sample) }, (_, i) => i);
  const drawn = pickRows(sample, random.shuffled(numbers).slice(0, MAX_ROWS));
  const scale = squaredLengths(reference).reduce((sum, square) => sum + square, 0) / rowCount(reference);
  return Math.max(...SHARPNESSES.map((sharpness) => heldOutLikelihood(drawn, reference, sharpness / scale)));
}
