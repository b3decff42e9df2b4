// Inception modules: branches of different receptive fields, each behind a 1 × 1 reduction, joined along the channels.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Shapes } from '../../../../ml/index.js';
import type { Layers } from '../../frameworks/regions/layers.js';
import { joinChannels } from '../../frameworks/regions/rearrange.js';

export const CHANNELS = 32;
const BRANCH = CHANNELS / 4;

export function kernelsOfA(name: string): Shapes {
  return {
    [`${name}_point`]: [1, 1, CHANNELS, BRANCH],
    [`${name}_reduce`]: [1, 1, CHANNELS, 2 * BRANCH],
    [`${name}_square`]: [3, 3, 2 * BRANCH, BRANCH],
    [`${name}_wide`]: [1, 5, 2 * BRANCH, BRANCH],
    [`${name}_tall`]: [5, 1, 2 * BRANCH, BRANCH],
  };
}

/** Four branches at stride 1, with a residual connection, since so small a network learns too slowly without one. */
export function moduleA(layers: Layers, x: Tensor4D, name: string): Tensor4D {
  const reduced = layers.convolve(x, `${name}_reduce`);
  const branches = [
    layers.convolve(x, `${name}_point`, 'linear'),
    ...['square', 'wide', 'tall'].map((branch) => layers.convolve(reduced, `${name}_${branch}`, 'linear')),
  ];
  return layers.tf.relu(layers.tf.add<Tensor4D>(x, joinChannels(layers.tf, branches)));
}

export function kernelsOfB(name: string): Shapes {
  return { [name]: [2, 2, CHANNELS / 2, CHANNELS / 2] };
}

/** Two branches at stride 2, which double the channels. */
export function moduleB(layers: Layers, x: Tensor4D, name: string): Tensor4D {
  return joinChannels(layers.tf, [layers.halve(x), layers.convolve(x, name, 'relu', 2)]);
}
