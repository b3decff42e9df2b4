// Batched inference of dense's networks, as training runs them in TensorFlow.js.
import type { Tensor2D } from '@tensorflow/tfjs-core';
import { layersOf, logitsOf, imageAt, type Tf, type ImageStack, type Widths } from '../../../../ml/index.js';

/** The batch size of inference. */
export const ROWS_AT_ONCE = 256;

/** Networks of one shape that take an image's bytes as they are. */
export class Networks {
  private readonly stacks: Tensor2D[][];
  private readonly rows: Float32Array;

  constructor(
    private readonly tf: Tf,
    widths: Widths,
    weights: readonly Float32Array[],
  ) {
    this.stacks = weights.map((one) => layersOf(tf, widths, one));
    this.rows = new Float32Array(ROWS_AT_ONCE * widths[0]);
  }

  /** Each network's logits for the chosen images. */
  logits(images: ImageStack, chosen: ArrayLike<number>): Float32Array[] {
    const { tf, rows, stacks } = this;
    const logits = stacks.map(() => new Float32Array(chosen.length));
    for (let first = 0; first < chosen.length; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, chosen.length - first);
      for (let i = 0; i < count; i++) rows.set(imageAt(images, chosen[first + i]), i * images.imageLength);
      tf.tidy(() => {
        const inputs = tf.tensor2d(rows.subarray(0, count * images.imageLength), [count, images.imageLength]);
        stacks.forEach((stack, i) => logits[i].set(logitsOf(tf, stack, inputs).dataSync(), first));
      });
    }
    return logits;
  }

  meanLogits(images: ImageStack, chosen: ArrayLike<number>): Float32Array {
    return meanOf(this.logits(images, chosen));
  }

  dispose(): void {
    this.tf.dispose(this.stacks);
  }
}

export const upTo = (count: number): Int32Array => Int32Array.from({ length: count }, (_, i) => i);

/** The element-wise mean. */
export function meanOf(lists: readonly Float32Array[]): Float32Array {
  return lists[0].map((_, i) => lists.reduce((sum, list) => sum + list[i], 0) / lists.length);
}
