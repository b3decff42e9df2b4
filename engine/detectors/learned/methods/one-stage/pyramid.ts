// The backbone: residual blocks, and a feature pyramid on them.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Shapes } from '../../../../ml/index.js';
import { STEM_CHANNELS, STEM_KERNEL, type Layers } from '../../frameworks/regions/layers.js';
import { upsample } from '../../frameworks/regions/rearrange.js';

export const CHANNELS = 32;
/** The strides of the pyramid's levels, in cells. */
export const STRIDES = [1, 2, 4];

export const PYRAMID_KERNELS: Shapes = {
  stem: STEM_KERNEL,
  entry: [3, 3, STEM_CHANNELS, CHANNELS],
  ...Object.fromEntries(
    STRIDES.flatMap((stride) => [
      [`narrow${stride}`, [3, 3, CHANNELS, CHANNELS / 2]],
      [`widen${stride}`, [3, 3, CHANNELS / 2, CHANNELS]],
      [`lateral${stride}`, [1, 1, CHANNELS, CHANNELS]],
    ]),
  ),
};

/** The finest level comes first. */
export function pyramid(layers: Layers, image: Float32Array): Tensor4D[] {
  const { tf } = layers;
  const from = (x: Tensor4D, [stride, ...coarser]: readonly number[]): Tensor4D[] => {
    const residual = layers.convolve(layers.convolve(x, `narrow${stride}`), `widen${stride}`, 'linear');
    const stage = tf.relu(tf.add<Tensor4D>(x, residual));
    const lateral = layers.convolve(stage, `lateral${stride}`, 'linear');
    if (coarser.length === 0) return [lateral];
    const above = from(layers.halve(stage), coarser);
    return [tf.add(lateral, upsample(tf, above[0])), ...above];
  };
  return from(layers.convolve(layers.halve(layers.stem(image)), 'entry'), STRIDES);
}
