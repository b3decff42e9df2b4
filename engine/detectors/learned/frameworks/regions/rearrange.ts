// Operations that only move numbers. The wasm back end's own are slow, or have no gradient.
import type { Tensor, Tensor4D } from '@tensorflow/tfjs-core';
import type { Tf } from '../../../../ml/index.js';

/** Seen as rows of `width` numbers, row i of the result is row `rows[i]` of `x`. */
export function pickRows(tf: Tf, x: Tensor, rows: ArrayLike<number>, width: number, shape: number[]): Tensor {
  return tf.customGrad(() => {
    const from = x.dataSync<'float32'>();
    const picked = new Float32Array(rows.length * width);
    for (let row = 0, to = 0; row < rows.length; row++) {
      for (let at = rows[row] * width, end = at + width; at < end; at++) picked[to++] = from[at];
    }
    const gradFunc = (dy: Tensor): Tensor => {
      const [slopes, sums] = [dy.dataSync<'float32'>(), new Float32Array(x.size)];
      for (let row = 0, to = 0; row < rows.length; row++) {
        for (let at = rows[row] * width, end = at + width; at < end; at++) sums[at] += slopes[to++];
      }
      return tf.tensor(sums, x.shape);
    };
    return { value: tf.tensor(picked, shape), gradFunc };
  })(x);
}

/** Doubles the sides of one square map, by repeating each place. */
export function upsample(tf: Tf, map: Tensor4D): Tensor4D {
  const [, side, , channels] = map.shape;
  const rows = new Int32Array(4 * side ** 2);
  for (let y = 0, at = 0; y < 2 * side; y++) for (let x = 0; x < 2 * side; x++) rows[at++] = (y >> 1) * side + (x >> 1);
  return pickRows(tf, map, rows, channels, [1, 2 * side, 2 * side, channels]) as Tensor4D;
}

/** Joins maps of one shape along their channels. */
export function joinChannels(tf: Tf, maps: readonly Tensor4D[]): Tensor4D {
  const [count, height, width, channels] = maps[0].shape;
  const places = count * height * width;
  const rows = new Int32Array(places * maps.length);
  for (let place = 0, at = 0; place < places; place++) {
    for (let map = 0; map < maps.length; map++) rows[at++] = map * places + place;
  }
  return pickRows(tf, tf.concat([...maps]), rows, channels, [count, height, width, channels * maps.length]) as Tensor4D;
}
