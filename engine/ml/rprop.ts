// One hidden layer of tanh units and a linear output, fitted to ±1 by resilient backpropagation on the squared error
// (Riedmiller and Braun, ICNN 1993).
import { z } from 'zod';
import { pairwise, summarisePairs } from '../base/kernels/pairwise.js';
import { emptyRows, rowCount, transposed, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';
import { balancingWeights, floatsSchema, rowsSchema, type LabelledRows } from './feature-rows.js';

export const annSchema = z.strictObject({
  /** A row of input weights for each unit. */
  inputs: rowsSchema,
  /** Each unit's bias, then each one's weight in the output, then the output's bias. */
  rest: floatsSchema,
});
export type Ann = z.infer<typeof annSchema>;

interface Schedule {
  readonly units: number;
  readonly epochs: number;
  /** A weight's step: its first size, its factors after a gradient of the same and the other sign, and its limit. */
  readonly step: { readonly first: number; readonly up: number; readonly down: number; readonly max: number };
  /** Training stops at this mean squared error. */
  readonly goal?: number;
  /** If given, the epoch that does best on these is kept. */
  readonly validation?: LabelledRows;
}

/** Training stops after this many epochs without a better validation error. */
const PATIENCE = 20;

/** Turns a row of weighted inputs into the units' activations, and gives the output. */
function activate(sums: Float32Array, rest: Float32Array): number {
  let output = rest[2 * sums.length];
  for (let unit = 0; unit < sums.length; unit++) {
    output += (sums[unit] = Math.tanh(sums[unit] + rest[unit])) * rest[sums.length + unit];
  }
  return output;
}

export function annOutputs({ inputs, rest }: Ann, rows: Rows): Float32Array {
  return summarisePairs(rows, inputs, {}, (sums) => activate(sums, rest));
}

/** The mean squared error, with both classes weighing the same, and its gradient. */
export function errorOf(
  { inputs, rest }: Ann,
  { rows, isHotspot }: LabelledRows,
  columns?: Rows,
): Ann & { error: number } {
  const weights = balancingWeights(isHotspot);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const units = rowCount(inputs);
  const deltas = emptyRows(units, weights.length);
  const slopes = new Float32Array(rest.length);
  const errors = summarisePairs(rows, inputs, {}, (activations, row) => {
    const miss = activate(activations, rest) - (isHotspot[row] ? 1 : -1);
    const slope = (2 * miss * weights[row]) / total;
    for (let unit = 0; unit < units; unit++) {
      const delta = slope * rest[units + unit] * (1 - activations[unit] ** 2);
      slopes[unit] += deltas.values[unit * weights.length + row] = delta;
      slopes[units + unit] += slope * activations[unit];
    }
    slopes[2 * units] += slope;
    return (miss * slope) / 2;
  });
  const error = errors.reduce((sum, one) => sum + one, 0);
  return { error, inputs: pairwise(deltas, columns ?? transposed(rows)), rest: slopes };
}

function stepper(weights: Float32Array, { first, up, down, max }: Schedule['step']): (slopes: Float32Array) => void {
  const steps = weights.map(() => first);
  const before = weights.map(() => 0);
  return (slopes) =>
    slopes.forEach((slope, i) => {
      const agreement = Math.sign(slope) * before[i];
      steps[i] = Math.min(max, steps[i] * (agreement > 0 ? up : agreement < 0 ? down : 1));
      before[i] = agreement < 0 ? 0 : Math.sign(slope);
      weights[i] -= before[i] * steps[i];
    });
}

export function fitAnn(
  samples: LabelledRows,
  { units, epochs, step, goal = 0, validation }: Schedule,
  random: Random,
): Ann {
  const { width } = samples.rows;
  const drawn = (length: number, fanIn: number): Float32Array =>
    Float32Array.from({ length }, () => (2 * random.next() - 1) / Math.sqrt(fanIn));
  const ann = { inputs: { width, values: drawn(units * width, width) }, rest: drawn(2 * units + 1, units) };
  const [stepInputs, stepRest] = [stepper(ann.inputs.values, step), stepper(ann.rest, step)];
  const columns = transposed(samples.rows);
  let best = { ann, error: Infinity, epoch: 0 };
  for (let epoch = 0; epoch < epochs && epoch <= best.epoch + PATIENCE; epoch++) {
    const gradient = errorOf(ann, samples, columns);
    const { error } = validation ? errorOf(ann, validation) : gradient;
    if (error < best.error) best = { ann: structuredClone(ann), error, epoch };
    if (gradient.error <= goal) break;
    stepInputs(gradient.inputs.values);
    stepRest(gradient.rest);
  }
  return best.ann;
}
