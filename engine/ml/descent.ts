// The training loop of the networks: Adam, keeping the weights that do best on held-out samples.
import type { AdamOptimizer, Scalar } from '@tensorflow/tfjs-core';
import { mapValues, tensorsOf, type Shapes, type Weights, type WeightTensors } from './network-weights.js';
import type { Tf } from './tensorflow.js';

interface DescentOptions {
  readonly shapes: Shapes;
  readonly steps: number;
  /** The learning rate, given the share of the steps that are done. */
  rateAt(share: number): number;
  /** The loss on a new batch. Its tensors are disposed of. */
  loss(weights: WeightTensors, share: number): Scalar;
  /** If given, the weights with the least error are kept, and of equals the last. Otherwise the last weights. */
  readonly validation?: { readonly everySteps: number; errorOf(weights: WeightTensors): number };
  stepDone?(): void;
}

export interface DescentResult {
  readonly weights: Weights;
  readonly error: number;
}

export function descend(tf: Tf, start: Weights, descent: DescentOptions): DescentResult {
  const { shapes, steps, validation } = descent;
  const variables = tf.tidy(() => mapValues(tensorsOf(tf, shapes, start), (tensor) => tf.variable(tensor)));
  const adam = tf.train.adam();
  let best: DescentResult = { weights: start, error: Infinity };
  try {
    for (let step = 1; step <= steps; step++) {
      const share = (step - 1) / steps;
      setLearningRate(adam, descent.rateAt(share));
      adam.minimize(() => descent.loss(variables, share), false, Object.values(variables));
      if (step === steps || (validation && step % validation.everySteps === 0)) {
        const error = validation?.errorOf(variables) ?? 0;
        if (error <= best.error) {
          best = { error, weights: mapValues(variables, (held) => Float32Array.from(held.dataSync())) };
        }
      }
      descent.stepDone?.();
    }
    return best;
  } finally {
    adam.dispose();
    tf.dispose(variables);
  }
}

export function setLearningRate(adam: AdamOptimizer, learningRate: number): void {
  // TensorFlow.js gives Adam no setter, but reads this field at every step.
  Object.assign(adam, { learningRate });
}

const WARM_UP = 0.05;

/** A linear warm-up to about `peak`, then a linear decay to 0. `share` is the share of the steps that are done. */
export const warmUpThenDecay = (peak: number, share: number): number =>
  peak * Math.min(1, share / WARM_UP + WARM_UP) * (1 - share);
