// The steps that fit one scout or one member, and score what it was not shown.
import { Random } from '../../../../base/random.js';
import { growForest, imageAt } from '../../../../ml/index.js';
import type { StepTools } from '../../learner.js';
import { pasteMiddle } from './cut-and-paste.js';
import { openEnsemble, type EnsembleMember } from './ensemble.js';
import { fitNetwork, type NetworkTask } from './fit-network.js';
import { Networks } from './networks.js';

export interface FoldTask extends NetworkTask {
  readonly seeds: readonly number[];
  /** The views to score afterwards. */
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
/** Pasted copies stop when the hotspots' views reach this number. */
const MAX_POSITIVES = 3000;
/** The forest is asked about views that rank this high among the clean ones. */
const FOREST_FLOOR_RANK = 3 * FOREST.hard;
/** How much the prior counts, against the network's logit, in choosing a hotspot's views for the forest. */
const PRIOR_WEIGHT = 3;

/** The forest learns from the views that the network chose, and tells apart the small differences that it cannot. */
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
