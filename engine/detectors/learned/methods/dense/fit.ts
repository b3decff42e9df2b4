// From labels to a dense model.
import { batchesOf } from '../../../../base/collections.js';
import { InputError } from '../../../../base/io/input-error.js';
import { Random } from '../../../../base/random.js';
import { pixelDistances } from '../../../../ml/index.js';
import { distinctFirst, nothingClean } from '../../ground-truth.js';
import { markerSpacingNm } from '../../held-out.js';
import type { Fitted, TrainingSet, TrainingWorkers } from '../../learner.js';
import { gatherBags, type BagTask } from './bags.js';
import { heldOutScores, outOfFoldMeans, splitsOf } from './cross-validation.js';
import { scoreOfEvidence } from './ensemble.js';
import { fitFirstStage, SCREEN_UNITS } from './first-stage.js';
import { fitMember, fitScreen } from './fit-member.js';
import { planNegativeSampling, sampleNegatives } from './negatives.js';
import { imageSettingsFor, rasterSpecOf, type DenseSettings, type ImageSettings } from './settings.js';
import { trainingImagesOf } from './training-images.js';

export const DENSE_STEPS = [gatherBags, sampleNegatives, fitScreen, fitMember];

const MEMBER_UNITS = [64, 32];
const STEPS = 700;
const FOLDS = 6;
/** One round of cross-validation for each share of hotspot images that are pasted into other surroundings. */
const PASTED_SHARES = [0.7, 0];
const CLEAN_IMAGES = { random: 30_000, hard: 50_000 };
/** Limits that bound the memory. */
const LIMITS = { hotspots: 4000, anchors: 100_000, anchorsInBag: 200, bagsInTask: 200 };

function planBags(set: TrainingSet, imageSettings: ImageSettings): BagTask[] {
  const all = set.sources.flatMap(({ examples }, source) => examples.map((example) => ({ ...example, source })));
  const chosen = distinctFirst(all, new Random(set.seed), true).slice(0, LIMITS.hotspots);
  const maxAnchors = Math.min(LIMITS.anchorsInBag, Math.floor(LIMITS.anchors / chosen.length));
  return set.sources.flatMap((_, source) => {
    const own = chosen.filter((hotspot) => hotspot.source === source);
    return batchesOf(own, LIMITS.bagsInTask).map((hotspots) => ({ set, imageSettings, source, maxAnchors, hotspots }));
  });
}

export async function fitDense(set: TrainingSet, workers: TrainingWorkers): Promise<Fitted> {
  const { pitchNm, seed, effort } = set;
  const imageSettings = imageSettingsFor(pitchNm);
  const imageLength = imageSettings.pixels ** 2;
  const distances = pixelDistances(rasterSpecOf(imageSettings, pitchNm));

  const gathered = (await workers.run('Looking at the hotspots', gatherBags, planBags(set, imageSettings))).flat();
  const bags = gathered.filter(({ places }) => places.length > 0);
  if (bags.length === 0)
    throw new InputError('No hotspot lies near the edge of a shape, so there is nothing to learn.');
  const sample = await workers.run(
    'Sampling the clean area',
    sampleNegatives,
    planNegativeSampling(set, imageSettings, CLEAN_IMAGES.random),
  );
  if (sample.every(({ keys }) => keys.length === 0)) throw nothingClean();
  const firstStage = await fitFirstStage(set, trainingImagesOf(set, imageLength, bags, sample), distances, workers);

  const gate = { widths: [imageLength, ...SCREEN_UNITS], weights: firstStage.weights };
  const miningTasks = planNegativeSampling(set, imageSettings, CLEAN_IMAGES.hard).map((task) => ({
    ...task,
    screens: gate,
  }));
  const hard = await workers.run('Searching for false alarms', sampleNegatives, miningTasks);
  const dataset = trainingImagesOf(set, imageLength, bags, [...hard, ...sample]);
  const common = {
    images: { bytes: dataset.bytes, imageLength },
    distances,
    isLocalised: true,
    widths: [imageLength, ...MEMBER_UNITS],
    steps: Math.ceil(STEPS * effort),
  };
  const tasks = PASTED_SHARES.flatMap((pastedShare, round) =>
    splitsOf(dataset, firstStage.instances, FOLDS, seed, round).map((split) => ({ ...common, ...split, pastedShare })),
  );
  const fitted = await workers.run('Fitting the networks and forests', fitMember, tasks);

  const evidence = fitted.map((one) => one.evidence);
  const spacing_nm = markerSpacingNm(set);
  const settings: DenseSettings = {
    ...imageSettings,
    spacing_nm,
    scout_units: SCREEN_UNITS,
    scouts: firstStage.weights.length,
    gate: firstStage.gate,
    member_units: MEMBER_UNITS,
    forest_floors: fitted.map(({ member }) => member.forestFloor),
  };
  const weights = Object.fromEntries([
    ...firstStage.weights.map((network, i) => [`scout${i}`, network] as const),
    ...fitted.map(({ member }, i) => [`network${i}`, member.network] as const),
    ...fitted.map(({ member }, i) => [`forest${i}`, member.forest] as const),
  ]);
  const unseen = gathered.length - bags.length;
  const notes = [
    ...(unseen > 0 ? [`Hotspots left out, as no shape has an edge near them: ${unseen}.`] : []),
    ...(firstStage.isOffCentre
      ? ['The hotspots do not lie in the middles of their boxes, so training searched for them.']
      : []),
    ...(hard.every(({ isWhole }) => isWhole) ? [] : ['The clean area is large, so a random part of it was used.']),
  ];
  const scores = outOfFoldMeans(dataset, tasks, evidence).map(scoreOfEvidence);
  return { settings, weights, heldOut: heldOutScores(set, dataset, hard, scores, spacing_nm), notes };
}
