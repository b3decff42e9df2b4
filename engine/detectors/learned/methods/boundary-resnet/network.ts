// A small residual network of bottleneck blocks. It has no pooling after the stem, and its last stage dilates.
import type { Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import type { Random } from '../../../../base/random.js';
import {
  mapValues,
  randomWeights,
  withBiases,
  type Tf,
  type Weights,
  type WeightTensors,
} from '../../../../ml/index.js';
import type { Outputs } from '../../frameworks/clips/classifier.js';

/** The stem's kernel and its stride. The input has each such patch of pixels as the channels of one place. */
export const PATCH = 8;
const STEM_CHANNELS = 32;

/** One block for each stage. */
const BLOCKS = [
  { inner: 16, outer: 32, stride: 1, dilation: 1 },
  { inner: 16, outer: 48, stride: 2, dilation: 1 },
  { inner: 32, outer: 64, stride: 2, dilation: 1 },
  { inner: 32, outer: 64, stride: 1, dilation: 2 },
].map((block, i, all) => ({ ...block, name: `stage${i + 1}`, inputs: all[i - 1]?.outer ?? STEM_CHANNELS }));
const FEATURES = BLOCKS[BLOCKS.length - 1].outer;

export const SHAPES = withBiases({
  stem: [1, 1, PATCH ** 2, STEM_CHANNELS],
  ...Object.fromEntries(
    BLOCKS.flatMap(({ name, inputs, inner, outer, stride }) => [
      [`${name}_reduce`, [1, 1, inputs, inner]],
      [`${name}_middle`, [3, 3, inner, inner]],
      [`${name}_expand`, [1, 1, inner, outer]],
      ...(stride > 1 ? [[`${name}_shortcut`, [stride, stride, inputs, outer]]] : []),
    ]),
  ),
  head: [FEATURES, 2],
});

/** With no batch normalisation, each block starts as little more than its shortcut. */
export function initialWeights(random: Random): Weights {
  return mapValues(randomWeights(SHAPES, random), (values, name) =>
    /expand|head/.test(name) ? values.map((value) => 0.2 * value) : values,
  );
}

/** TensorFlow.js has no gradient for a dilated kernel. A plain one on each of the interleaved grids is the same. */
export function dilated(tf: Tf, x: Tensor4D, dilation: number, convolve: (grids: Tensor4D) => Tensor4D): Tensor4D {
  if (dilation === 1) return convolve(x);
  const steps = [dilation, dilation];
  const none = steps.map(() => [0, 0]);
  return tf.batchToSpaceND(convolve(tf.spaceToBatchND(x, steps, none)), steps, none);
}

export function forward(tf: Tf, weights: WeightTensors, batch: Tensor4D): Outputs {
  const convolve = (x: Tensor4D, layer: string, strides = 1): Tensor4D =>
    tf.add(tf.conv2d(x, weights[`${layer}_kernel`] as Tensor4D, strides, 'same'), weights[`${layer}_bias`]);
  let maps = tf.relu(convolve(batch, 'stem'));
  for (const { name, stride, dilation } of BLOCKS) {
    const reduced = tf.relu(convolve(maps, `${name}_reduce`));
    const middle = tf.relu(dilated(tf, reduced, dilation, (grids) => convolve(grids, `${name}_middle`, stride)));
    const shortcut = stride > 1 ? convolve(maps, `${name}_shortcut`, stride) : maps;
    maps = tf.relu(tf.add<Tensor4D>(shortcut, convolve(middle, `${name}_expand`)));
  }
  const embeddings = tf.mean<Tensor2D>(maps, [1, 2]);
  return { logits: tf.add(tf.matMul(embeddings, weights.head_kernel), weights.head_bias), embeddings };
}
