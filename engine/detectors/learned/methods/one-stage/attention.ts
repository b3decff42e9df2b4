// The feature aggregation module (equation 5.2): every place attends to a few key points.
import type { Tensor2D } from '@tensorflow/tfjs-core';
import type { Shapes } from '../../../../ml/index.js';
import type { Layers } from '../../frameworks/regions/layers.js';
import { pickRows } from '../../frameworks/regions/rearrange.js';

export const HEADS = 4;

export function attentionShapes(name: string, channels: number): Shapes {
  return Object.fromEntries(['query', 'key', 'value'].map((role) => [`${name}_${role}`, [channels, channels]]));
}

/**
 * f + λ Σₙ softmaxₙ(f W_Q · fₙ W_K / √C) fₙ W_V, for each row f and the rows fₙ that `keys` lists. Each head has a
 * share of the channels.
 */
export function attend(
  { tf, weights }: Layers,
  name: string,
  features: Tensor2D,
  keys: readonly number[],
  lambda: number,
): Tensor2D {
  const [places, channels] = features.shape;
  const shape = [HEADS * keys.length, channels];
  // Each key once for each head, with the other heads' channels zeroed. One plain product then serves all heads.
  const repeated = pickRows(tf, features, Array.from({ length: HEADS }, () => keys).flat(), channels, shape);
  const ownChannels = new Float32Array(repeated.size).map(
    (_, at) => +(Math.floor(at / channels / keys.length) === Math.floor(((at % channels) * HEADS) / channels)),
  );
  const projected = (role: string, scale: number): Tensor2D =>
    tf.mul(tf.matMul(repeated, weights[`${name}_${role}`]), tf.mul(tf.tensor(ownChannels, shape), scale));
  // W_Q is multiplied into the few keys, which is cheaper than into the many places.
  const probes = tf.matMul(weights[`${name}_query`], projected('key', channels ** -0.5), false, true);
  const shares = tf.softmax(tf.reshape(tf.matMul(features, probes), [places * HEADS, keys.length]));
  return tf.add(features, tf.matMul(tf.reshape(shares, [places, shape[0]]), projected('value', lambda)));
}
