// The feature extractor: an encoder and a decoder, then Inception modules.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Shapes } from '../../../../ml/index.js';
import { STEM_CHANNELS, STEM_KERNEL, type Layers } from '../../frameworks/regions/layers.js';
import { upsample } from '../../frameworks/regions/rearrange.js';
import { CHANNELS, kernelsOfA, kernelsOfB, moduleA, moduleB } from './inception.js';

export const EXTRACTOR_KERNELS: Shapes = {
  stem: STEM_KERNEL,
  encode1: [3, 3, STEM_CHANNELS, CHANNELS],
  encode2: [3, 3, CHANNELS, CHANNELS],
  decode2: [3, 3, CHANNELS, CHANNELS],
  decode1: [3, 3, CHANNELS, STEM_CHANNELS],
  ...kernelsOfB('halving'),
  ...kernelsOfA('mixing'),
};

/** A feature map with one place for each cell. */
export function extractFeatures(layers: Layers, image: Float32Array): Tensor4D {
  const { tf } = layers;
  const decode = (coarse: Tensor4D, layer: string, fine: Tensor4D): Tensor4D =>
    tf.add(fine, upsample(tf, layers.convolve(coarse, layer)));
  const fine = layers.stem(image);
  const middle = layers.convolve(layers.halve(fine), 'encode1');
  const coarse = layers.convolve(layers.halve(middle), 'encode2');
  const decoded = decode(decode(coarse, 'decode2', middle), 'decode1', fine);
  return moduleA(layers, moduleB(layers, decoded, 'halving'), 'mixing');
}
