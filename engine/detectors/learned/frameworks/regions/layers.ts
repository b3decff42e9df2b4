import type { Tensor2D, Tensor4D } from '@tensorflow/tfjs-core';
import type { Tf, WeightTensors } from '../../../../ml/index.js';
import { IMAGE_SHAPE } from './input-image.js';

export const STEM_CHANNELS = 16;
export const STEM_KERNEL = [3, 3, IMAGE_SHAPE[3], STEM_CHANNELS];

/** A network's layers, by the names of `withBiases`. */
export class Layers {
  constructor(
    readonly tf: Tf,
    readonly weights: WeightTensors,
  ) {}

  /** The first layer, with two places to a cell's side. A fused convolution would also compute the image's gradient. */
  stem(image: Float32Array): Tensor4D {
    const { tf, weights } = this;
    const x = tf.tensor4d(image, [...IMAGE_SHAPE]);
    return tf.relu(tf.add<Tensor4D>(tf.conv2d(x, weights.stem_kernel as Tensor4D, 1, 'same'), weights.stem_bias));
  }

  convolve(x: Tensor4D, layer: string, activation: 'relu' | 'linear' = 'relu', strides = 1): Tensor4D {
    const [filter, bias] = [this.weights[`${layer}_kernel`] as Tensor4D, this.weights[`${layer}_bias`]];
    return this.tf.fused.conv2d({ x, filter, bias, strides, pad: 'same', activation });
  }

  dense(a: Tensor2D, layer: string, activation: 'relu' | 'linear' = 'linear'): Tensor2D {
    const [b, bias] = [this.weights[`${layer}_kernel`], this.weights[`${layer}_bias`]];
    return this.tf.fused.matMul({ a, b, bias, activation }) as Tensor2D;
  }

  halve(x: Tensor4D): Tensor4D {
    return this.tf.maxPool(x, 2, 2, 'valid');
  }

  /** One row for each place of a map. */
  rows(map: Tensor4D): Tensor2D {
    return this.tf.reshape(map, [-1, map.shape[3]]);
  }
}
