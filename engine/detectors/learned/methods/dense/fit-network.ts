// Fits one network by multiple-instance learning on the hotspots' bags, with hard-negative mining of the clean images.
import type { Scalar } from '@tensorflow/tfjs-core';
import type { Random } from '../../../../base/random.js';
import { sigmoid } from '../../../../base/sigmoid.js';
import {
  initialWeights,
  layersOf,
  logitsOf,
  setLearningRate,
  imageAt,
  warmUpThenDecay,
  weightsOf,
  type Tf,
  type ImageStack,
  type Widths,
} from '../../../../ml/index.js';
import type { Instances } from './bags.js';
import { pasteMiddle } from './cut-and-paste.js';
import { Networks } from './networks.js';

export interface NetworkTask {
  readonly images: ImageStack;
  /** The distance of each column of pixels from the anchor, in pitches. */
  readonly distances: readonly number[];
  readonly hotspots: readonly (Instances & { readonly weight: number })[];
  readonly clean: Int32Array;
  /** Whether each hotspot is known to within a pitch. Every image of its bag then also counts as a positive. */
  readonly isLocalised: boolean;
  /** The share of hotspot images that are pasted into other surroundings. */
  readonly pastedShare: number;
  readonly widths: Widths;
  readonly steps: number;
}

const BATCH = { bags: 16, maxBagImages: 600, hard: 144, random: 48 };
const RATE = 0.003;
const CLEAN_WEIGHT = 0.3;
const MINING_ROUNDS = 6;
/** After two rounds of mining, only this many of the hardest clean images are scored again. */
const SHORTLIST = 15_000;
/** In pitches. A pixel this far from the anchor counts half. */
const TAPER = 3;

/** Inputs are `(byte − mean) · scale`. */
interface Normalisation {
  readonly mean: Float32Array;
  readonly scale: Float32Array;
}

function normalisationOf({ images, hotspots, distances }: NetworkTask): Normalisation {
  const mean = new Float32Array(images.imageLength);
  for (const { images: instances } of hotspots) {
    const some = instances.slice(0, 4);
    for (const image of some)
      imageAt(images, image).forEach((byte, i) => (mean[i] += byte / some.length / hotspots.length));
  }
  const scale = distances.flatMap((v) => distances.map((u) => 2 / 255 / (1 + (u * u + v * v) / TAPER ** 2)));
  return { mean, scale: Float32Array.from(scale) };
}

/** Folds the normalisation into the first layer, so that the network takes plain bytes. */
function forBytes(weights: Float32Array, [inputs, units]: Widths, { mean, scale }: Normalisation): Float32Array {
  for (let at = 0; at < inputs * units; at++) {
    const input = Math.floor(at / units);
    weights[at] *= scale[input];
    weights[inputs * units + (at % units)] -= weights[at] * mean[input];
  }
  return weights;
}

/** Draws positions in the list in proportion to their weights. */
function sampler(weights: ArrayLike<number>, random: Random): () => number {
  let total = 0;
  const sums = Float64Array.from(weights, (weight) => (total += weight + 1e-9));
  return () => {
    const target = random.next() * total;
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/**
 * The loss's slope at each logit: the bags' images first, then the clean ones. A bag's loss is the cross-entropy of log
 * Σ prior · exp(logit), so one high logit is enough for the bag.
 */
export function lossSlopes(logits: ArrayLike<number>, bags: readonly Instances[], isLocalised: boolean): Float32Array {
  const slopes = new Float32Array(logits.length);
  const priorSum = bags.flatMap(({ logPriors }) => logPriors).reduce((sum, log) => sum + Math.exp(log), 0);
  let at = 0;
  for (const { logPriors } of bags) {
    const terms = logPriors.map((log, i) => log + logits[at + i]);
    const highest = Math.max(...terms);
    const pooled = highest + Math.log(terms.reduce((sum, term) => sum + Math.exp(term - highest), 0));
    terms.forEach((term, i) => {
      slopes[at] = (-sigmoid(-pooled) * Math.exp(term - pooled)) / bags.length;
      if (isLocalised) slopes[at] -= (sigmoid(-logits[at]) * Math.exp(logPriors[i])) / priorSum;
      at++;
    });
  }
  for (let i = at; i < logits.length; i++) slopes[i] = (CLEAN_WEIGHT * sigmoid(logits[i])) / (logits.length - at);
  return slopes;
}

/** Returns weights for `Networks`. */
export function fitNetwork(
  tf: Tf,
  task: NetworkTask,
  random: Random,
  onProgress: (share: number) => void,
): Float32Array {
  const { images, hotspots, clean, widths, steps } = task;
  const { imageLength } = images;
  const normalisation = normalisationOf(task);
  const { mean, scale } = normalisation;
  const layers = tf.tidy(() => layersOf(tf, widths, initialWeights(widths, random)).map((layer) => tf.variable(layer)));
  const current = (): Float32Array => forBytes(weightsOf(layers), widths, normalisation);
  const adam = tf.train.adam(RATE);
  const drawHotspot = sampler(
    hotspots.map(({ weight }) => weight),
    random,
  );
  let candidates = clean;
  let drawHard = (): number => random.below(clean.length);

  function mine(shortens: boolean): void {
    const network = new Networks(tf, widths, [current()]);
    const logits = network.meanLogits(images, candidates);
    network.dispose();
    const order = [...logits.keys()];
    const kept = shortens ? order.sort((a, b) => logits[b] - logits[a]).slice(0, SHORTLIST) : order;
    candidates = Int32Array.from(kept, (i) => candidates[i]);
    drawHard = sampler(
      kept.map((i) => sigmoid(logits[i])),
      random,
    );
  }

  function batchLoss(): Scalar {
    const bags: Instances[] = [];
    let size = 0;
    while (bags.length < BATCH.bags && size < BATCH.maxBagImages) {
      const bag = hotspots[drawHotspot()];
      bags.push(bag);
      size += bag.images.length;
    }
    const cleanImages = Array.from({ length: BATCH.hard + BATCH.random }, (_, i) =>
      imageAt(images, i < BATCH.hard ? candidates[drawHard()] : clean[random.below(clean.length)]),
    );
    const hotImages = bags
      .flatMap((bag) => bag.images.map((image) => imageAt(images, image)))
      .map((image) =>
        random.next() < task.pastedShare
          ? pasteMiddle(image, cleanImages[random.below(cleanImages.length)], task.distances, random)
          : image,
      );
    const rows = [...hotImages, ...cleanImages];
    const inputs = new Float32Array(rows.length * imageLength);
    rows.forEach((row, r) => {
      for (let i = 0, at = r * imageLength; i < imageLength; i++) inputs[at++] = (row[i] - mean[i]) * scale[i];
    });
    const logits = logitsOf(tf, layers, tf.tensor2d(inputs, [rows.length, imageLength]));
    // This surrogate has the loss's gradient, and spares TensorFlow.js many small operations on bags of every size.
    return tf.sum(tf.mul(logits, lossSlopes(logits.dataSync(), bags, task.isLocalised)));
  }

  try {
    const stepsPerRound = Math.ceil(steps / MINING_ROUNDS);
    for (let step = 0; step < steps; step++) {
      if (step > 0 && step % stepsPerRound === 0) mine(step === 2 * stepsPerRound);
      const share = step / steps;
      setLearningRate(adam, warmUpThenDecay(RATE, share));
      adam.minimize(batchLoss, false, layers);
      onProgress(share);
    }
    return current();
  } finally {
    adam.dispose();
    tf.dispose(layers);
  }
}
