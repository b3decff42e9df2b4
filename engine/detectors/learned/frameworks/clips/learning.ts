// Fits a classifier of clips, on batches that hold as many hotspots as clean clips.
import type { Scalar, Tensor, Tensor4D } from '@tensorflow/tfjs-core';
import { Random } from '../../../../base/random.js';
import { descend, type Descended, type Tf, type Weights, type WeightTensors } from '../../../../ml/index.js';
import { areaUnderRoc } from '../../../../report/index.js';
import type { TrainingSet } from '../../learner.js';
import { batchOf, FLIPS, verdictsOn, type ClipClassifier, type Image, type Round, type View } from './classifier.js';
import { curvatureTerm } from './curvature.js';
import { ownLogProbabilities, PAIRWISE, pairwiseLoss, TRIPLET, tripletLoss } from './losses.js';

export interface Sample {
  readonly image: Image;
  /** With all its legal edits made. Only curvature regularisation reads it. */
  readonly edited?: Image;
}

export interface Clips {
  readonly hotspots: readonly Sample[];
  readonly clean: readonly Sample[];
}

interface FitOptions extends Pick<TrainingSet, 'method' | 'loss' | 'curvature' | 'seed' | 'effort'> {
  readonly onProgress?: (done: number, total: number) => void;
}

interface Lesson extends Pick<FitOptions, 'loss' | 'curvature'> {
  readonly tf: Tf;
  readonly classifier: ClipClassifier;
  /** Both classes are present. */
  readonly train: Clips;
  readonly random: Random;
}

const HALF_BATCH = 16;
/** Of each class in a batch. The penalty costs six passes for each. */
const CURVED = 4;
const VALIDATION = { everySteps: 200, leastPerRound: 4, clipsPerClass: 1000 };

/** A pairwise loss only ranks, and leaves the threshold open. */
export const thresholdFixedBy = ({ threshold }: ClipClassifier, loss = ''): number | undefined =>
  loss in PAIRWISE ? undefined : threshold;

function penaltyOf({ tf, classifier }: Lesson, weights: WeightTensors, drawn: readonly (Sample & View)[]): Scalar {
  const views = drawn.filter((_, i) => i % HALF_BATCH < CURVED);
  const edited = views.map(({ image, edited = image, flip }) => ({ image: edited, flip }));
  const lossesOf = (batches: Tensor4D): Tensor => {
    const logProbabilities = tf.logSoftmax(classifier.forward(tf, weights, batches).logits);
    return tf.neg(ownLogProbabilities(tf, logProbabilities, (clip) => clip % views.length >= CURVED));
  };
  const [clips, towards] = [views, edited].map((some) => batchOf(tf, classifier, some));
  return curvatureTerm(tf, lossesOf, clips, towards, classifier.editSize);
}

/** Of a fresh batch. */
export function batchLoss(lesson: Lesson, weights: WeightTensors, round: Pick<Round, 'loss'>): Scalar {
  const { tf, classifier, train, random, loss = '', curvature = 0 } = lesson;
  const views = [train.clean, train.hotspots].flatMap((samples) =>
    Array.from({ length: HALF_BATCH }, () => ({
      ...samples[random.below(samples.length)],
      flip: FLIPS[random.below(FLIPS.length)],
    })),
  );
  const { logits, embeddings } = classifier.forward(tf, weights, batchOf(tf, classifier, views), random);
  const logProbabilities = tf.logSoftmax(logits);
  const terms = [loss in PAIRWISE ? pairwiseLoss(tf, loss, logProbabilities) : round.loss(tf, logProbabilities)];
  if (loss === TRIPLET) terms.push(tripletLoss(tf, embeddings));
  if (curvature > 0) terms.push(tf.mul(penaltyOf(lesson, weights, views), curvature));
  return terms.reduce((sum, term) => tf.add(sum, term));
}

/** At a fixed threshold, the share of hotspots missed plus the share of clean clips flagged. Otherwise 1 − AUC. */
function errorOf({ tf, classifier, loss }: Lesson, weights: WeightTensors, heldOut: readonly View[][]): number {
  const [hotspots, clean] = heldOut.map((views) =>
    verdictsOn(tf, classifier, weights, views).map(({ probability }) => probability),
  );
  const threshold = thresholdFixedBy(classifier, loss);
  if (threshold === undefined) return 1 - (areaUnderRoc(hotspots, clean) ?? 0);
  const flagged = (scores: number[]): number => scores.filter((score) => score >= threshold).length / scores.length;
  return 1 - flagged(hotspots) + flagged(clean);
}

/** The same clips, options and back end give the same weights. */
export function fitNetwork(
  tf: Tf,
  classifier: ClipClassifier,
  { train, validation }: { readonly train: Clips; readonly validation: Clips },
  { method = Object.keys(classifier.methods)[0], loss, curvature, seed, effort, onProgress }: FitOptions,
): Weights {
  const { perClip, least, most } = classifier.steps;
  const all = effort * Math.min(Math.max(perClip * (train.hotspots.length + train.clean.length), least), most);
  const rounds = classifier.methods[method].map((round) => ({ ...round, steps: Math.ceil(round.share * all - 1e-9) }));
  const total = rounds.reduce((sum, { steps }) => sum + steps, 0);
  const random = new Random(seed);
  const lesson = { tf, classifier, train, random, loss, curvature };

  let best: Descended = { weights: classifier.initialWeights(random), error: Infinity };
  const heldOut = (['hotspots', 'clean'] as const).map((kind) =>
    random
      // A handful of labels may leave none to hold out.
      .shuffled(validation[kind].length > 0 ? validation[kind] : train[kind])
      .slice(0, VALIDATION.clipsPerClass)
      .map(({ image }, i) => ({ image, flip: FLIPS[i % FLIPS.length] })),
  );
  let done = 0;
  for (const round of rounds) {
    const tuned = descend(tf, best.weights, {
      shapes: classifier.shapes,
      steps: round.steps,
      rateAt: classifier.rateAt,
      loss: (weights) => batchLoss(lesson, weights, round),
      validation: {
        everySteps: Math.min(VALIDATION.everySteps, Math.ceil(round.steps / VALIDATION.leastPerRound)),
        errorOf: (weights) => errorOf(lesson, weights, heldOut),
      },
      stepDone: () => onProgress?.(++done, total),
    });
    // A later round has more bias, which now costs more in false alarms than it gains.
    if (tuned.error > best.error) break;
    best = tuned;
  }
  if (done < total) onProgress?.(total, total);
  return best.weights;
}
