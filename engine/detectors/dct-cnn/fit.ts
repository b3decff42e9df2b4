// From labels to a dct-cnn model: a clip around each label, and a quarter of them held out.
import { boxAround, boxMiddle, growBox, moveBox, type Box } from '../../geometry/box.js';
import { InputError } from '../../io/input-error.js';
import { tileBox } from '../../layout/tile-set.js';
import { dealFolds } from '../../learning/folds.js';
import { Random } from '../../learning/random.js';
import { GroundTruth, UNLABELLED } from '../ground-truth.js';
import type { Fitted, StepTools, TrainingSet, Workshop } from '../learner.js';
import { fitNetwork, type Clips } from './biased-learning.js';
import { featureTensor } from './feature-tensor.js';
import { openNetwork } from './network.js';

export const METHODS = ['batch-biased', 'biased'] as const;

/** The paper's 1,200 nm clip at the 90 nm pitch of its layouts. It is used where the labels' boxes are smaller. */
const CLIP_PITCHES = 1200 / 90;
const FOLDS = 4;
/** These bound the memory: a tensor takes 18 kB. */
const MOST = { ofEachLabel: 10_000, unlabelled: 4000 };

interface Clip {
  readonly tensor: Float32Array;
  readonly group: number;
}

function tensorAt({ view }: GroundTruth, clip: Box): Float32Array {
  const left = Math.floor(clip.left) - 1;
  const bottom = Math.floor(clip.bottom) - 1;
  const outlines = view.outlinesIn({ left, bottom, right: Math.ceil(clip.right) + 1, top: Math.ceil(clip.top) + 1 });
  return featureTensor(outlines, moveBox(clip, -left, -bottom));
}

/** Clips at random places that count as clean, and the area that each stands for in a scan. */
function unlabelledClips(set: TrainingSet, truths: readonly GroundTruth[], clipNm: number, random: Random): Clip[] {
  const count = Math.ceil((MOST.unlabelled * Math.min(1, set.effort)) / truths.length);
  return truths.flatMap((truth, source) => {
    const side = Math.ceil(clipNm / truth.dbuNm);
    const tiles = truth.tiles(side);
    const clips: Clip[] = [];
    for (let tries = 0; tries < 20 * count && clips.length < count && tiles.length > 0; tries++) {
      const number = random.below(tiles.length);
      const clip = moveBox(tileBox(tiles[number], side), (random.next() - 0.5) * side, (random.next() - 0.5) * side);
      // A scan steps by half a clip, so a clip answers for its middle.
      if (truth.cleanAt(growBox(clip, -side / 4)) !== UNLABELLED) continue;
      clips.push({ tensor: tensorAt(truth, clip), group: -1 - number * truths.length - source });
    }
    return clips;
  });
}

async function fitClips(set: TrainingSet, tools: StepTools): Promise<Fitted> {
  const { seed, effort } = set;
  const random = new Random(seed);
  const clipNm = set.coreNm >= 0.75 * CLIP_PITCHES * set.pitchNm ? set.coreNm : Math.round(CLIP_PITCHES * set.pitchNm);
  const truths = set.sources.map((source) => new GroundTruth(source, set));
  const labelled = (isHotspot: boolean): Clip[] =>
    random
      .shuffled(set.sources.flatMap(({ examples }, i) => examples.map((example) => ({ ...example, truth: truths[i] }))))
      .filter((example) => example.isHotspot === isHotspot)
      .slice(0, MOST.ofEachLabel)
      .map(({ box, group, truth }) => ({
        group,
        tensor: tensorAt(truth, boxAround(boxMiddle(box), clipNm / 2 / truth.dbuNm)),
      }));
  const split = (clips: readonly Clip[]): { shown: Float32Array[]; heldOut: Float32Array[] } => {
    const folds = dealFolds(
      clips.map(({ group }) => group),
      FOLDS,
      random,
    );
    const tensors = (isHeldOut: boolean): Float32Array[] =>
      clips.filter((_, i) => (folds[i] === 0) === isHeldOut).map(({ tensor }) => tensor);
    // With a single pattern there is nothing to hold out.
    return { shown: tensors(folds.every((fold) => fold === 0)), heldOut: tensors(true) };
  };
  const [hotspots, clean] = [split(labelled(true)), split(labelled(false))];
  const rest = split(set.isRestClean ? unlabelledClips(set, truths, clipNm, random) : []);
  // As in the paper, clean labels are all that it learns from if there are any.
  const negatives = clean.shown.length > 0 ? clean : rest;
  if (negatives.shown.length === 0) {
    throw new InputError('No clean clip is left to learn from. Add clean labels, or layout that prints well.');
  }

  const tf = await tools.tensorFlow();
  const method = METHODS.find((known) => known === set.method) ?? METHODS[0];
  const train: Clips = { hotspots: hotspots.shown, clean: negatives.shown };
  const validation: Clips = { hotspots: hotspots.heldOut, clean: negatives.heldOut };
  const onProgress = (done: number, total: number): void => tools.progress(done / total);
  const weights = fitNetwork(tf, { train, validation }, { method, seed, effort, onProgress });
  const network = openNetwork(tf, weights);
  const unseen = negatives === rest ? rest.heldOut : [...rest.shown, ...rest.heldOut];
  const heldOut = {
    hotspots: [...network(hotspots.heldOut)],
    clean: [...network(clean.heldOut)],
    alarms: [...network(unseen)],
    areaUm2: unseen.length * (clipNm / 2000) ** 2,
  };
  network.dispose();
  const notes = [
    'dct-cnn was tested on clips centred on their hotspots. A scan sees them off centre, and finds fewer.',
  ];
  return { settings: { clip_nm: clipNm, method }, weights, heldOut, threshold: 0.5, notes };
}

export const DCT_STEPS = [fitClips];

export async function fitDctCnn(set: TrainingSet, workshop: Workshop): Promise<Fitted> {
  const [fitted] = await workshop.run('Fitting the network', fitClips, [set]);
  return fitted;
}
