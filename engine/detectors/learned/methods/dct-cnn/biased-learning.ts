// Biased and batch-biased learning (Yang et al., IEEE TCAD 2019, algorithms 1 to 3).
// Both give clean clips the target [1 − ε, ε], which trades confidence in them for recall.
import { sigmoid } from '../../../../base/sigmoid.js';
import type { Round } from '../../frameworks/clips/classifier.js';

const BETA = 6;
const BIASED_BELOW_LOSS = 0.3;
const FINE_TUNING_BIASES = [0.1, 0.2, 0.3];

/** The bias ε for a batch: the paper's equation 33. */
export function batchBias(cleanLoss: number): number {
  return cleanLoss <= BIASED_BELOW_LOSS ? sigmoid(-BETA * cleanLoss) : 0;
}

/** The cross-entropy. `bias` gives ε from the mean unbiased loss of the batch's clean clips. */
export function biasedLoss(bias: (cleanLoss: number) => number): Round['loss'] {
  return (tf, logProbabilities) => {
    const [count] = logProbabilities.shape;
    const half = count / 2;
    // Read as plain numbers, so that no gradient flows through ε.
    const values = logProbabilities.dataSync();
    let cleanLoss = 0;
    for (let i = 0; i < half; i++) cleanLoss -= values[2 * i] / half;
    const epsilon = bias(cleanLoss);
    const targets = tf.tensor2d(Array.from({ length: count }, (_, i) => (i < half ? [1 - epsilon, epsilon] : [0, 1])));
    return tf.div(tf.sum(tf.mul(targets, logProbabilities)), -count);
  };
}

export const METHODS: Readonly<Record<string, readonly Round[]>> = {
  'batch-biased': [{ share: 1, loss: biasedLoss(batchBias) }],
  biased: [
    { share: 0.5, loss: biasedLoss(() => 0) },
    ...FINE_TUNING_BIASES.map((bias) => ({ share: 0.5 / FINE_TUNING_BIASES.length, loss: biasedLoss(() => bias) })),
  ],
};
