// From labels to the weights of a region network.
import { Random } from '../../../../base/random.js';
import { descend, randomWeights, tensorsOf, warmUpThenDecay, type Weights } from '../../../../ml/index.js';
import { nothingClean } from '../../ground-truth.js';
import { markerSpacingNm } from '../../held-out.js';
import type { Fitted, StepTools, TrainingSet } from '../../learner.js';
import { Layers } from './layers.js';
import { cellNmFor, groupsToHoldOut, LayoutSplit } from './layout-split.js';
import { MosaicSampler } from './mosaics.js';
import type { RegionNetwork } from './network.js';
import { heldOutScores } from './validation.js';

const STEPS = { perHotspot: 10, min: 500 };
/** The first round holds labels out, and is scored on them. The second fine-tunes its weights on all labels. */
const ROUNDS = { first: { share: 0.75, rate: 0.004 }, second: { share: 0.25, rate: 0.0015 } };
/** Output layers start this much smaller than the others. */
const OUTPUT_SCALE = 0.1;

function initialWeights({ shapes, outputs }: RegionNetwork, random: Random): Weights {
  const weights = randomWeights(shapes, random);
  for (const [layer, start] of Object.entries(outputs)) {
    weights[`${layer}_kernel`] = weights[`${layer}_kernel`].map((weight) => OUTPUT_SCALE * weight);
    weights[`${layer}_bias`].fill(start);
  }
  return weights;
}

export async function fitRegionNetwork(network: RegionNetwork, set: TrainingSet, tools: StepTools): Promise<Fitted> {
  const random = new Random(set.seed);
  const heldOutGroups = groupsToHoldOut(set, random);
  const splits = set.sources.map((source) => new LayoutSplit(set, source, heldOutGroups));
  const partial = new MosaicSampler(splits, random);
  const whole = new MosaicSampler(
    set.sources.map((source) => new LayoutSplit(set, source)),
    random,
  );
  if (!whole.hasClean) throw nothingClean();

  const tf = await tools.tensorFlow();
  const hotspots = set.sources.flatMap(({ examples }) => examples.filter(({ isHotspot }) => isHotspot)).length;
  const steps = set.effort * Math.min(network.maxSteps, Math.max(STEPS.min, STEPS.perHotspot * hotspots));
  let done = 0;
  const train = (start: Weights, mosaics: MosaicSampler, { share, rate }: typeof ROUNDS.first): Weights =>
    descend(tf, start, {
      shapes: network.shapes,
      steps: Math.ceil(share * steps),
      rateAt: (at) => warmUpThenDecay(rate, at),
      loss(weights) {
        const mosaic = mosaics.next();
        const { loss, detections } = network.trainingLoss(new Layers(tf, weights), mosaic);
        mosaics.mineHardExamples(mosaic, detections);
        return loss;
      },
      stepDone: () => tools.progress(Math.min(1, ++done / steps)),
    }).weights;

  // In a tiny layout all the clean area may be held out, and the first round then trains on everything.
  const first = train(initialWeights(network, random), partial.hasClean ? partial : whole, ROUNDS.first);
  const layers = new Layers(tf, tensorsOf(tf, network.shapes, first));
  const heldOut = heldOutScores(set, splits, network, layers, random);
  tf.dispose(layers.weights);
  const settings = { cell_nm: cellNmFor(set), spacing_nm: markerSpacingNm(set) };
  return { settings, weights: train(first, whole, ROUNDS.second), heldOut };
}
