// The network of Yang et al. (IEEE TCAD 2019), table I.
import type { Tensor, Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import type { Random } from '../../../../base/random.js';
import { withBiases, type Tf, type WeightTensors } from '../../../../ml/index.js';
import type { Outputs } from '../../frameworks/clips/classifier.js';
import { BLOCKS, COEFFICIENTS } from './feature-tensor.js';

const HIDDEN_UNITS = 250;

export const SHAPES = withBiases({
  conv1: [3, 3, COEFFICIENTS, 16],
  conv2: [3, 3, 16, 16],
  conv3: [3, 3, 16, 32],
  conv4: [3, 3, 32, 32],
  dense1: [(BLOCKS / 4) ** 2 * 32, HIDDEN_UNITS],
  dense2: [HIDDEN_UNITS, 2],
});

export function forward(tf: Tf, weights: WeightTensors, batch: Tensor4D, random?: Random): Outputs {
  const [count] = batch.shape;
  const convolve = (x: Tensor4D, layer: string): Tensor4D => {
    const [filter, bias] = [weights[`${layer}_kernel`] as Tensor4D, weights[`${layer}_bias`]];
    // The fused form is faster, but in training it would also compute the gradient of the clips.
    if (random && x === batch) return tf.relu(tf.add<Tensor4D>(tf.conv2d(x, filter, 1, 'same'), bias));
    return tf.fused.conv2d({ x, filter, bias, strides: 1, pad: 'same', activation: 'relu' });
  };
  const stage = (x: Tensor4D, first: string, second: string): Tensor4D =>
    tf.maxPool(convolve(convolve(x, first), second), 2, 2, 'valid');
  const dense = (x: Tensor, layer: string): Tensor2D =>
    tf.add(tf.matMul(x, weights[`${layer}_kernel`]), weights[`${layer}_bias`]);

  const maps = stage(stage(batch, 'conv1', 'conv2'), 'conv3', 'conv4');
  const embeddings = tf.relu(dense(tf.reshape(maps, [count, -1]), 'dense1'));
  const kept = random && new Float32Array(count * HIDDEN_UNITS).map(() => 2 * random.below(2));
  const logits = dense(kept ? tf.mul(embeddings, tf.tensor2d(kept, embeddings.shape)) : embeddings, 'dense2');
  return { logits, embeddings };
}
