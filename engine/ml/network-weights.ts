// A network's weights by name: as a model stores them, and as tensors.
import type { Tensor } from '@tensorflow/tfjs-core';
import type { Random } from '../base/random.js';
import type { Tf } from './tensorflow.js';

export type Shapes = Readonly<Record<string, readonly number[]>>;
export type Weights = Record<string, Float32Array>;
export type WeightTensors = Record<string, Tensor>;

export const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

/** `layer_kernel` and `layer_bias` for each layer. A kernel's last axis is its outputs. */
export function withBiases(kernels: Shapes): Shapes {
  return Object.fromEntries(
    Object.entries(kernels).flatMap(([layer, shape]) => [
      [`${layer}_kernel`, shape],
      [`${layer}_bias`, shape.slice(-1)],
    ]),
  );
}

/** Kernels of variance 2 / inputs (He et al., ICCV 2015), and biases of zero. */
export function randomWeights(shapes: Shapes, random: Random): Weights {
  return mapValues(shapes, (shape) => {
    const values = new Float32Array(product(shape));
    const deviation = Math.sqrt(2 / product(shape.slice(0, -1)));
    return shape.length === 1 ? values : values.map(() => deviation * random.normal());
  });
}

/** Names the first weight of the wrong size, as a clause for a learner's `problemIn`. */
export function shapeMismatchIn(shapes: Shapes, weights: Readonly<Weights>): string | undefined {
  const wrong = Object.keys(shapes).find((name) => weights[name]?.length !== product(shapes[name]));
  return wrong && `${wrong} does not fit the network`;
}

export function tensorsOf(tf: Tf, shapes: Shapes, weights: Readonly<Weights>): WeightTensors {
  return mapValues(shapes, (shape, name) => tf.tensor(weights[name], [...shape]));
}
