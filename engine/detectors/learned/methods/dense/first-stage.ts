// The first stage: small screening networks. In training they locate each hotspot within its label, and in a scan they
// keep most images from the ensemble.
import type { Point } from '../../../../base/geometry/box.js';
import type { TrainingSet, TrainingWorkers } from '../../learner.js';
import { instancesOf, type Bag, type Instances } from './bags.js';
import { bagScores, meanLogRank, outOfFoldMeans, splitsOf } from './cross-validation.js';
import { fitScreen } from './fit-member.js';
import type { NetworkTask } from './fit-network.js';
import { upTo } from './networks.js';
import type { TrainingImages } from './training-images.js';

export const SCREEN_UNITS = [32, 16];
const SCREENS = 3;
const STEPS = 400;
const NO_TOLERANCE = { x: 0, y: 0 };

interface FirstStage {
  readonly weights: readonly Float32Array[];
  readonly gate: number;
  /** For each bag, the images at its hotspot. */
  readonly instances: readonly Instances[];
  /** The hotspots are not in the middles of their boxes. */
  readonly isOffCentre: boolean;
}

interface Trial {
  readonly instances: readonly Instances[];
  readonly weights: Float32Array[];
  /** Each image's logit from the screen that was not trained on it. */
  readonly heldOut: Float32Array;
  /** The logits of the bags' images, summed over all the screens. */
  readonly summed: Float32Array;
}

const quantile = (values: ArrayLike<number>, share: number): number =>
  Float32Array.from(values).sort()[Math.floor(share * (values.length - 1))];

/**
 * The screens' threshold. It passes at least a tenth of the clean images, and nearly all held-out hotspots with a
 * margin.
 */
function gateOf(dataset: TrainingImages, { heldOut }: Trial): number {
  return Math.min(quantile(heldOut.subarray(dataset.firstClean), 0.9), quantile(bagScores(dataset, heldOut), 0.01) - 2);
}

export async function fitFirstStage(
  set: TrainingSet,
  dataset: TrainingImages,
  distances: NetworkTask['distances'],
  workers: TrainingWorkers,
): Promise<FirstStage> {
  const { pitchNm, errorNm, seed, effort } = set;
  const around = (middleOf: (bag: Bag, i: number) => Point, toleranceOf: (bag: Bag) => Point): Instances[] =>
    dataset.bags.map((bag, i) => instancesOf(bag, bag.first, middleOf(bag, i), toleranceOf(bag), pitchNm));

  async function trial(stage: string, instances: readonly Instances[], isLocalised: boolean): Promise<Trial> {
    const splits = splitsOf(dataset, instances, SCREENS, seed, -1);
    const common = {
      images: { bytes: dataset.bytes, imageLength: dataset.imageLength },
      distances,
      isLocalised,
      pastedShare: 0.5,
      widths: [dataset.imageLength, ...SCREEN_UNITS],
      steps: Math.ceil(STEPS * effort),
    };
    const all = upTo(dataset.firstClean);
    const tasks = splits.map((split) => ({
      ...common,
      ...split,
      validation: Int32Array.from([...split.validation, ...all]),
    }));
    const screens = await workers.run(stage, fitScreen, tasks);
    const logits = screens.map((one) => one.logits);
    return {
      instances,
      weights: screens.map(({ network }) => network),
      heldOut: outOfFoldMeans(dataset, splits, logits),
      summed: Float32Array.from(all, (image) =>
        logits.reduce((sum, own) => sum + own[own.length - all.length + image], 0),
      ),
    };
  }

  const middle = (bag: Bag): Point => bag.middle;
  let isLocalised = errorNm <= pitchNm / 2;
  let best = await trial(
    'Fitting the scouts',
    around(middle, () => ({ x: errorNm, y: errorNm })),
    isLocalised,
  );
  // A label's box is usually centred on its hotspot. For large boxes, cross-validation decides whether that holds.
  let isOffCentre = false;
  if (dataset.bags.some(({ half }) => Math.max(half.x, half.y) > 1.5 * pitchNm)) {
    const anywhere = around(middle, ({ half }) => ({ x: half.x + errorNm, y: half.y + errorNm }));
    const other = await trial('Trying hotspots anywhere in their boxes', anywhere, false);
    isOffCentre = meanLogRank(dataset, other.heldOut) < meanLogRank(dataset, best.heldOut);
    if (isOffCentre) [best, isLocalised] = [other, false];
  }
  if (!isLocalised) {
    const { instances, summed } = best;
    const likeliest = ({ places }: Bag, i: number): Point => {
      const { images, logPriors } = instances[i];
      const merit = images.map((image, k) => summed[image] / SCREENS + logPriors[k]);
      return places[images[merit.indexOf(Math.max(...merit))] - dataset.bags[i].first];
    };
    best = await trial(
      'Fitting the scouts to the hotspots they found',
      around(likeliest, () => NO_TOLERANCE),
      true,
    );
  }
  return { weights: best.weights, gate: gateOf(dataset, best), instances: best.instances, isOffCentre };
}
