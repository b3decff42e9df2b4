// Curvature regularisation (Pan et al.): ‖∇ℓ(x + hz) − ∇ℓ(x)‖², with gradients by the input, for a direction z of edits.
import type { Scalar, Tensor, Tensor4D } from '@tensorflow/tfjs-core';
import type { Tf } from '../../../../ml/index.js';

/** The step of the finite differences, as a share of h. */
const DIFFERENCE_STEP = 0.01;

function lengthsOf(tf: Tf, batch: Tensor): Tensor {
  return tf.sqrt(tf.add(tf.sum(tf.square(batch), [1, 2, 3], true), 1e-20));
}

/**
 * Has the value of twice the mean penalty, and the penalty's gradient by the weights. That gradient needs second
 * derivatives, which the back ends lack. But with v for the difference of the gradients, held fixed, it is the gradient
 * of 2 v·(∇ℓ(x + hz) − ∇ℓ(x)), and a slope along v is a finite difference of ℓ.
 *
 * `lossesOf` gives each clip's ℓ for a batch, or for several batches one after another.
 */
export function curvatureTerm(
  tf: Tf,
  lossesOf: (batches: Tensor4D) => Tensor,
  clips: Tensor4D,
  towards: Tensor4D,
  step: number,
): Scalar {
  const change = tf.sub(towards, clips);
  const moved = tf.add<Tensor4D>(clips, tf.mul(change, tf.div(step, lengthsOf(tf, change))));
  const gradients = tf.grad((both) => tf.sum(lossesOf(both as Tensor4D)))(tf.concat([moved, clips]));
  // The gradients are copied as plain numbers, so that no gradient flows through v.
  const [there, here] = tf.split(tf.tensor(gradients.dataSync(), gradients.shape), 2);
  const difference = tf.sub(there, here);
  const lengths = lengthsOf(tf, difference);
  const nudge = tf.mul(difference, tf.div(DIFFERENCE_STEP * step, lengths));
  const nudged = [moved, clips].flatMap((batch) => [tf.add<Tensor4D>(batch, nudge), tf.sub<Tensor4D>(batch, nudge)]);
  const signs = tf.tensor2d([[1], [-1], [-1], [1]]);
  const slopes = tf.div(
    tf.sum(tf.mul(tf.reshape(lossesOf(tf.concat(nudged)), [4, -1]), signs), 0),
    2 * DIFFERENCE_STEP * step,
  );
  return tf.mul(tf.mean(tf.mul(slopes, tf.reshape(lengths, [-1]))), 2);
}
