// The steps that fit one screen or one ensemble member, and score its validation images.
import { Random } from '../../../../base/random.js';
import { growForest, imageAt } from '../../../../ml/index.js';
import type { StepTools } from '../../learner.js';
import { pasteMiddle } from './cut-and-paste.js';
import { openEnsemble, type EnsembleMember } from './ensemble.js';
import { fitNetwork, type NetworkTask } from './fit-network.js';
import { Networks } from './networks.js';

export interface FoldTask extends NetworkTask {
  readonly seeds: readonly number[];
  /** The images to score after the fit. */
  readonly validation: Int32Array;
}

export async function fitScreen(
  task: FoldTask,
  tools: StepTools,
): Promise<{ network: Float32Array; logits: Float32Array }> {
  const tf = await tools.tensorFlow();
  const network = fitNetwork(tf, task, new Random(...task.seeds), tools.progress);
  const networks = new Networks(tf, task.widths, [network]);
  const logits = networks.meanLogits(task.images, task.validation);
  networks.dispose();
  return { network, logits };
}

const FOREST = {
  trees: 100,
  tries: 30,
  imagesPerHotspot: 3,
  pastedCopies: 3,
  hard: 3000,
  random: 1000,
};
/** No more pasted copies are made once the forest has this many positives. */
const MAX_POSITIVES = 3000;
/** The forest runs only on images whose logit would rank this high among the clean ones. */
const FOREST_FLOOR_RANK = 3 * FOREST.hard;
/** The weight of the prior, against the network's logit, in choosing a hotspot's images for the forest. */
const PRIOR_WEIGHT = 3;

/** The forest trains on the images that the network ranks highest, and separates those that the network cannot. */
export async function fitMember(
  task: FoldTask,
  tools: StepTools,
): Promise<{ member: EnsembleMember; evidence: Float32Array }> {
  const { images, hotspots, clean, widths } = task;
  const tf = await tools.tensorFlow();
  const random = new Random(...task.seeds);
  const network = fitNetwork(tf, task, random, (share) => tools.progress(0.7 * share));

  const networks = new Networks(tf, widths, [network]);
  const cleanLogits = networks.meanLogits(images, clean);
  const hardest = [...cleanLogits.keys()].sort((a, b) => cleanLogits[b] - cleanLogits[a]);
  const hard = hardest.slice(0, FOREST.hard).map((i) => imageAt(images, clean[i]));
  const others = Array.from({ length: FOREST.random }, () => imageAt(images, clean[random.below(clean.length)]));
  const chosen = hotspots.flatMap(({ images: instances, logPriors }) => {
    const merit = networks.meanLogits(images, instances).map((logit, i) => logit + PRIOR_WEIGHT * logPriors[i]);
    const best = [...merit.keys()].sort((a, b) => merit[b] - merit[a]).slice(0, FOREST.imagesPerHotspot);
    return best.map((i) => imageAt(images, instances[i]));
  });
  const validation = networks.logits(images, task.validation);
  networks.dispose();

  const copies =
    task.pastedShare > 0 ? Math.min(FOREST.pastedCopies * chosen.length, MAX_POSITIVES - chosen.length) : 0;
  const pasted = Array.from({ length: Math.max(0, copies) }, (_, i) =>
    pasteMiddle(chosen[i % chosen.length], hard[random.below(hard.length)], task.distances, random),
  );
  const samples = { positive: [...chosen, ...pasted], negative: [...hard, ...others] };
  const forest = growForest(samples, FOREST.trees, FOREST.tries, random);
  const member = {
    network,
    forest,
    forestFloor: cleanLogits[hardest[Math.min(FOREST_FLOOR_RANK, hardest.length - 1)]],
  };

  return { member, evidence: openEnsemble([member])(validation, images, task.validation) };
}
