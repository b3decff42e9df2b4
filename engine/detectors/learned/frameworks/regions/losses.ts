// Losses of one output each, with their slopes. Sums of these in plain numbers spare many small tensor operations.
import type { Scalar, Tensor } from '@tensorflow/tfjs-core';
import { sigmoid } from '../../../../base/sigmoid.js';
import type { Tf } from '../../../../ml/index.js';

interface Term {
  readonly value: number;
  readonly slope: number;
}

/** −(1 − p)^γ ln p, where p is the probability given to the right class. With γ = 0 it is the cross-entropy. */
export function focal(logit: number, isPositive: boolean, gamma: number): Term {
  const sign = isPositive ? 1 : -1;
  const p = Math.max(sigmoid(sign * logit), Number.MIN_VALUE);
  const [damping, log] = [(1 - p) ** gamma, Math.log(p)];
  return { value: -damping * log, slope: sign * damping * (gamma * p * log - (1 - p)) };
}

export function smoothL1(error: number): Term {
  const size = Math.abs(error);
  return size < 1 ? { value: size ** 2 / 2, slope: error } : { value: size - 0.5, slope: Math.sign(error) };
}

/** A sum of terms over the entries of one tensor. */
export class LossSum {
  readonly outputs: Float32Array;
  private readonly slopes: Float32Array;
  private value = 0;

  constructor(private readonly tensor: Tensor) {
    this.outputs = tensor.dataSync<'float32'>();
    this.slopes = new Float32Array(tensor.size);
  }

  add(at: number, weight: number, { value, slope }: Term): void {
    this.value += weight * value;
    this.slopes[at] += weight * slope;
  }

  total(tf: Tf): Scalar {
    return tf.customGrad(() => ({
      value: tf.scalar(this.value),
      gradFunc: (dy: Scalar) => tf.mul(tf.tensor(this.slopes, this.tensor.shape), dy),
    }))(this.tensor);
  }
}
