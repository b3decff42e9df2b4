// Biased and batch-biased learning (Yang et al., IEEE TCAD 2019, algorithms 1 to 3).
// Both give clean clips the target [1 − ε, ε], which trades confidence in them for recall.
import type { Scalar } from '@tensorflow/tfjs-core';
import { InputError } from '../../io/input-error.js';
import { descend, type Descended } from '../../learning/descent.js';
import { randomWeights, type Weights, type WeightTensors } from '../../learning/network-weights.js';
import { Random } from '../../learning/random.js';
import type { Tf } from '../../learning/tensorflow.js';
import { FLIPS } from './feature-tensor.js';
import { batchOf, HIDDEN_UNITS, hotspotProbabilities, logits, SHAPES, type View } from './network.js';

export interface Clips {
  readonly hotspots: readonly Float32Array[];
  readonly clean: readonly Float32Array[];
}

export interface FitOptions {
  readonly method: 'batch-biased' | 'biased';
  readonly seed: number;
  /** Scales the number of steps. Default: 1. */
  readonly effort?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

/** One run of gradient descent. */
interface Round {
  readonly steps: number;
  /** ε, given the mean unbiased loss of a batch's clean clips. */
  readonly bias: (cleanLoss: number) => number;
}

interface Training {
  readonly tf: Tf;
  readonly train: Clips;
  readonly validation: Record<keyof Clips, readonly View[]>;
  readonly random: Random;
  readonly stepDone: () => void;
}

const HALF_BATCH = 16;
const BETA = 6;
const BIASED_BELOW_LOSS = 0.3;
const FINE_TUNING_BIASES = [0.1, 0.2, 0.3];
const RATE = { initial: 0.001, decay: 0.75, stages: 4 };
const STEPS = { perClip: 4, least: 600, most: 6000 };
const VALIDATION = { everySteps: 200, leastPerRound: 4, clipsPerClass: 1000 };

/** Equation 33. */
export function batchBias(cleanLoss: number): number {
  return cleanLoss <= BIASED_BELOW_LOSS ? 1 / (1 + Math.exp(BETA * cleanLoss)) : 0;
}

/** The same clips, options and back end give the same weights. */
export function fitNetwork(
  tf: Tf,
  { train, validation }: { readonly train: Clips; readonly validation: Clips },
  { method, seed, effort = 1, onProgress }: FitOptions,
): Weights {
  const [hotspots, clean] = [train.hotspots.length, train.clean.length];
  if (hotspots === 0 || clean === 0) {
    throw new InputError(`dct-cnn learns from hotspots and clean clips, and has ${hotspots} and ${clean} of them.`);
  }
  if (!(effort > 0 && effort < Infinity)) throw new InputError(`The effort is a number above 0, not ${effort}.`);

  const steps = effort * Math.min(Math.max(STEPS.perClip * (hotspots + clean), STEPS.least), STEPS.most);
  const rounds = planRounds(method, steps);
  const total = rounds.reduce((sum, round) => sum + round.steps, 0);
  let done = 0;
  const random = new Random(seed);
  const validationViews = (kind: keyof Clips): View[] =>
    random
      // A handful of labels may leave none to hold out.
      .shuffled(validation[kind].length > 0 ? validation[kind] : train[kind])
      .slice(0, VALIDATION.clipsPerClass)
      .map((tensor, i) => ({ tensor, flip: FLIPS[i % FLIPS.length] }));

  let best: Descended = { weights: randomWeights(SHAPES, random), error: Infinity };
  const training: Training = {
    tf,
    train,
    validation: { hotspots: validationViews('hotspots'), clean: validationViews('clean') },
    random,
    stepDone: () => onProgress?.(++done, total),
  };
  for (const round of rounds) {
    const tuned = runRound(training, best.weights, round);
    // More bias now costs more in false alarms than it gains.
    if (tuned.error > best.error) break;
    best = tuned;
  }
  if (done < total) onProgress?.(total, total);
  return best.weights;
}

function planRounds(method: FitOptions['method'], steps: number): Round[] {
  if (method === 'batch-biased') return [{ steps: Math.ceil(steps), bias: batchBias }];
  return [
    { steps: Math.ceil(steps / 2), bias: () => 0 },
    ...FINE_TUNING_BIASES.map((bias) => ({
      steps: Math.ceil(steps / 2 / FINE_TUNING_BIASES.length),
      bias: () => bias,
    })),
  ];
}

function runRound(training: Training, start: Weights, { steps, bias }: Round): Descended {
  return descend(training.tf, start, {
    shapes: SHAPES,
    steps,
    rateAt: (share) => RATE.initial * RATE.decay ** Math.floor(RATE.stages * share),
    loss: (weights) => batchLoss(training, weights, bias),
    validation: {
      everySteps: Math.min(VALIDATION.everySteps, Math.ceil(steps / VALIDATION.leastPerRound)),
      errorOf: (weights) => validationError(training, weights),
    },
    stepDone: training.stepDone,
  });
}

/** The cross-entropy of a fresh batch: clean clips first, then as many hotspots. */
function batchLoss({ tf, train, random }: Training, weights: WeightTensors, bias: Round['bias']): Scalar {
  const draw = (clips: readonly Float32Array[]): View[] =>
    Array.from({ length: HALF_BATCH }, () => ({
      tensor: clips[random.below(clips.length)],
      flip: FLIPS[random.below(FLIPS.length)],
    }));
  const views = [...draw(train.clean), ...draw(train.hotspots)];
  const kept = new Float32Array(views.length * HIDDEN_UNITS).map(() => 2 * random.below(2));
  const dropout = tf.tensor2d(kept, [views.length, HIDDEN_UNITS]);
  const logProbabilities = tf.logSoftmax(logits(tf, weights, batchOf(tf, views), dropout));

  // Read as plain numbers, so that no gradient flows through ε.
  const values = logProbabilities.dataSync();
  let cleanLoss = 0;
  for (let i = 0; i < HALF_BATCH; i++) cleanLoss -= values[2 * i] / HALF_BATCH;
  const epsilon = bias(cleanLoss);
  const targets = tf.tensor2d(views.map((_, i) => (i < HALF_BATCH ? [1 - epsilon, epsilon] : [0, 1])));
  return tf.div(tf.sum(tf.mul(targets, logProbabilities)), -views.length);
}

/** The share of hotspots missed plus the share of clean clips flagged. A loss would count the bias as a fault. */
function validationError({ tf, validation }: Training, weights: WeightTensors): number {
  const flagged = (views: readonly View[]): number =>
    hotspotProbabilities(tf, weights, views).filter((probability) => probability >= 0.5).length / views.length;
  return 1 - flagged(validation.hotspots) + flagged(validation.clean);
}
