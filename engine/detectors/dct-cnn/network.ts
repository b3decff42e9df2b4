// The network of Yang et al. (IEEE TCAD 2019), table I.
import type { Tensor, Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import { tensorsOf, withBiases, type Weights, type WeightTensors } from '../../learning/network-weights.js';
import type { Tf } from '../../learning/tensorflow.js';
import { BLOCKS, COEFFICIENTS, FLIPS, flipTensor, TENSOR_LENGTH, type Flip } from './feature-tensor.js';

export interface View {
  readonly tensor: Float32Array;
  readonly flip: Flip;
}

export interface Network {
  /** Each clip's hotspot probability, averaged over its four flips. */
  (tensors: readonly Float32Array[]): Float32Array;
  dispose(): void;
}

export const HIDDEN_UNITS = 250;
const VIEWS_AT_ONCE = 32;

export const SHAPES = withBiases({
  conv1: [3, 3, COEFFICIENTS, 16],
  conv2: [3, 3, 16, 16],
  conv3: [3, 3, 16, 32],
  conv4: [3, 3, 32, 32],
  dense1: [(BLOCKS / 4) ** 2 * 32, HIDDEN_UNITS],
  dense2: [HIDDEN_UNITS, 2],
});

export function batchOf(tf: Tf, views: readonly View[]): Tensor4D {
  const values = new Float32Array(views.length * TENSOR_LENGTH);
  views.forEach(({ tensor, flip }, i) => flipTensor(tensor, flip, values.subarray(i * TENSOR_LENGTH)));
  return tf.tensor4d(values, [views.length, BLOCKS, BLOCKS, COEFFICIENTS]);
}

/** Column 0 is clean and column 1 hotspot. In training, `dropout` multiplies the hidden units. */
export function logits(tf: Tf, weights: WeightTensors, batch: Tensor4D, dropout?: Tensor2D): Tensor2D {
  const convolve = (x: Tensor4D, layer: string): Tensor4D => {
    const [filter, bias] = [weights[`${layer}_kernel`] as Tensor4D, weights[`${layer}_bias`]];
    // The fused form is faster, but in training it would also compute the gradient of the clips.
    if (dropout && x === batch) return tf.relu(tf.add<Tensor4D>(tf.conv2d(x, filter, 1, 'same'), bias));
    return tf.fused.conv2d({ x, filter, bias, strides: 1, pad: 'same', activation: 'relu' });
  };
  const stage = (x: Tensor4D, first: string, second: string): Tensor4D =>
    tf.maxPool(convolve(convolve(x, first), second), 2, 2, 'valid');
  const dense = (x: Tensor, layer: string): Tensor2D =>
    tf.add(tf.matMul(x, weights[`${layer}_kernel`]), weights[`${layer}_bias`]);

  const maps = stage(stage(batch, 'conv1', 'conv2'), 'conv3', 'conv4');
  const hidden = tf.relu(dense(tf.reshape(maps, [batch.shape[0], -1]), 'dense1'));
  return dense(dropout ? tf.mul(hidden, dropout) : hidden, 'dense2');
}

export function hotspotProbabilities(tf: Tf, weights: WeightTensors, views: readonly View[]): Float32Array {
  const probabilities = new Float32Array(views.length);
  for (let first = 0; first < views.length; first += VIEWS_AT_ONCE) {
    const some = views.slice(first, first + VIEWS_AT_ONCE);
    const pairs = tf.tidy(() => logits(tf, weights, batchOf(tf, some)).dataSync());
    some.forEach((_, i) => (probabilities[first + i] = 1 / (1 + Math.exp(pairs[2 * i] - pairs[2 * i + 1]))));
  }
  return probabilities;
}

export function openNetwork(tf: Tf, weights: Weights): Network {
  const held = tensorsOf(tf, SHAPES, weights);
  const score = (tensors: readonly Float32Array[]): Float32Array => {
    const views = tensors.flatMap((tensor) => FLIPS.map((flip) => ({ tensor, flip })));
    const each = hotspotProbabilities(tf, held, views);
    return Float32Array.from(
      tensors,
      (_, i) => (each[4 * i] + each[4 * i + 1] + each[4 * i + 2] + each[4 * i + 3]) / 4,
    );
  };
  return Object.assign(score, { dispose: () => tf.dispose(held) });
}
