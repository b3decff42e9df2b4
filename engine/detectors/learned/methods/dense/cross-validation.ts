// Cross-validation of dense: the folds of the training images, and what the out-of-fold scores say about a scan.
import { Random } from '../../../../base/random.js';
import { assignFolds } from '../../../../ml/index.js';
import { UNLABELLED } from '../../ground-truth.js';
import { falseAlarmScores, heldOutOf, totalAreaUm2 } from '../../held-out.js';
import type { HeldOut, TrainingSet } from '../../learner.js';
import type { Instances } from './bags.js';
import type { FoldTask } from './fit-member.js';
import type { NegativeSample } from './negatives.js';
import { upTo } from './networks.js';
import type { TrainingImages } from './training-images.js';

type Split = Pick<FoldTask, 'hotspots' | 'clean' | 'validation' | 'seeds'>;

/** Every image is in the validation set of exactly one split. Another `round` gives other folds. */
export function splitsOf(
  dataset: TrainingImages,
  instances: readonly Instances[],
  folds: number,
  seed: number,
  round: number,
): Split[] {
  const { bags, firstClean, cleanGroups } = dataset;
  const groups = bags.map(({ group }) => group);
  const bagFolds = assignFolds(groups, folds, new Random(seed, round));
  const groupFolds = new Map(groups.map((group, i) => [group, bagFolds[i]]));
  const imageFolds = new Uint8Array(firstClean + cleanGroups.length);
  bags.forEach(({ first, places }, i) => imageFolds.fill(bagFolds[i], first, first + places.length));
  cleanGroups.forEach(
    (cleanGroup, i) =>
      (imageFolds[firstClean + i] = groupFolds.get(cleanGroup) ?? new Random(seed, round, cleanGroup).below(folds)),
  );

  // A pattern with n copies counts √n times.
  const copies = new Map<number, number>();
  for (const group of groups) copies.set(group, (copies.get(group) ?? 0) + 1);
  const hotspots = instances.map((one, i) => ({ ...one, weight: (copies.get(groups[i]) ?? 1) ** -0.5 }));
  const all = upTo(imageFolds.length);
  return Array.from({ length: folds }, (_, fold) => {
    const training = hotspots.filter((_, i) => bagFolds[i] !== fold);
    const clean = all.filter((image) => image >= firstClean && imageFolds[image] !== fold);
    // With a single pattern there is nothing to hold out.
    return {
      hotspots: training.length > 0 ? training : hotspots,
      clean: clean.length > 0 ? clean : all.slice(firstClean),
      validation: all.filter((image) => imageFolds[image] === fold),
      seeds: [seed, round, fold],
    };
  });
}

/** For each image, the mean of its values in the splits that held it out. */
export function outOfFoldMeans(
  dataset: TrainingImages,
  splits: readonly Split[],
  values: readonly Float32Array[],
): Float32Array {
  const means = new Float32Array(dataset.firstClean + dataset.cleanGroups.length);
  const rounds = splits.reduce((sum, { validation }) => sum + validation.length, 0) / means.length;
  splits.forEach(({ validation }, split) =>
    validation.forEach((image, i) => (means[image] += values[split][i] / rounds)),
  );
  return means;
}

export function bagScores({ bags }: TrainingImages, scores: Float32Array): number[] {
  return bags.map(({ first, places }) => Math.max(...scores.subarray(first, first + places.length)));
}

/** The mean logarithm of how many clean images outscore a hotspot. Lower is better. */
export function meanLogRank(dataset: TrainingImages, scores: Float32Array): number {
  const clean = scores.subarray(dataset.firstClean);
  const hotspots = bagScores(dataset, scores);
  const ranks = hotspots.map((score) => clean.reduce((count, other) => count + (other >= score ? 1 : 0), 0));
  return ranks.reduce((sum, rank) => sum + Math.log10(1 + rank), 0) / ranks.length;
}

/**
 * `samples` must be the first that the dataset was built from. The images that they dropped scored too low to matter.
 */
export function heldOutScores(
  set: TrainingSet,
  dataset: TrainingImages,
  samples: readonly NegativeSample[],
  scores: Float32Array,
  spacingNm: number,
): HeldOut {
  const alarms: number[][] = [];
  const clean = set.sources.flatMap(({ examples }, source) => {
    const worst = examples.map(() => 0);
    const spots = samples
      .flatMap((sample, i) => (sample.source === source ? dataset.occurrences[i] : []))
      .map(({ x, y, image, example }) => {
        if (example !== UNLABELLED) worst[example] = Math.max(worst[example], scores[image]);
        return { x, y, score: scores[image], isClean: true };
      });
    const hotspots = dataset.bags
      .filter((bag) => bag.source === source)
      .flatMap(({ first, places }) =>
        places.map((place, i) => ({ ...place, score: scores[first + i], isClean: false })),
      );
    alarms.push(falseAlarmScores([...spots, ...hotspots], spacingNm, ({ isClean }) => isClean));
    return worst.filter((_, i) => !examples[i].isHotspot);
  });
  const scan = { alarms: alarms.flat(), areaUm2: totalAreaUm2(samples) };
  return heldOutOf(set, { hotspots: bagScores(dataset, scores), clean }, [scan]);
}
