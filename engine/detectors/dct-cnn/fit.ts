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
export const CENTRED_ONLY =
  'This dct-cnn model knows only clips centred on their labels, and a scan with it may miss most hotspots. Use --sites, or train it with no clean labels.';

/** The paper's 1,200 nm clip at the 90 nm pitch of its layouts. It is used where the labels' boxes are smaller. */
const CLIP_PITCHES = 1200 / 90;
const FOLDS = 4;
/** These bound the memory: a tensor takes 18 kB. */
const MOST = { ofEachLabel: 10_000, unlabelled: 4000, shifts: 32 };

interface Clip {
  /** Several, if it is seen at several shifts. */
  readonly tensors: readonly Float32Array[];
  readonly group: number;
}

function tensorAt({ view }: GroundTruth, clip: Box): Float32Array {
  const left = Math.floor(clip.left) - 1;
  const bottom = Math.floor(clip.bottom) - 1;
  const outlines = view.outlinesIn({ left, bottom, right: Math.ceil(clip.right) + 1, top: Math.ceil(clip.top) + 1 });
  return featureTensor(outlines, moveBox(clip, -left, -bottom));
}

/** Clips at random places that count as clean. */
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
      clips.push({ tensors: [tensorAt(truth, clip)], group: -1 - number * truths.length - source });
    }
    return clips;
  });
}

/** With `isOffCentre`, each label lies anywhere in the middle half of its clips, as in a scan. */
function labelledClips(
  set: TrainingSet,
  truths: readonly GroundTruth[],
  { clipNm, isHotspot, isOffCentre }: { clipNm: number; isHotspot: boolean; isOffCentre: boolean },
  random: Random,
): Clip[] {
  const chosen = random
    .shuffled(set.sources.flatMap(({ examples }, i) => examples.map((example) => ({ ...example, truth: truths[i] }))))
    .filter((example) => example.isHotspot === isHotspot)
    .slice(0, MOST.ofEachLabel);
  const length = isOffCentre ? Math.min(MOST.shifts, Math.floor(MOST.ofEachLabel / chosen.length)) : 1;
  return chosen.map(({ box, group, truth }) => {
    const half = clipNm / 2 / truth.dbuNm;
    const shift = (): number => (isOffCentre ? (random.next() - 0.5) * half : 0);
    const centred = boxAround(boxMiddle(box), half);
    return { group, tensors: Array.from({ length }, () => tensorAt(truth, moveBox(centred, shift(), shift()))) };
  });
}

function split(clips: readonly Clip[], random: Random): { shown: Float32Array[]; heldOut: Float32Array[] } {
  const groups = clips.map(({ group }) => group);
  const folds = dealFolds(groups, FOLDS, random);
  const heldOut = clips.filter((_, i) => folds[i] === 0);
  // With a single pattern there is nothing to hold out.
  const shown = heldOut.length < clips.length ? clips.filter((_, i) => folds[i] !== 0) : clips;
  return { shown: shown.flatMap(({ tensors }) => tensors), heldOut: heldOut.map(({ tensors }) => tensors[0]) };
}

async function fitClips(set: TrainingSet, tools: StepTools): Promise<Fitted> {
  const { seed, effort } = set;
  const random = new Random(seed);
  const clipNm = set.coreNm >= 0.75 * CLIP_PITCHES * set.pitchNm ? set.coreNm : Math.round(CLIP_PITCHES * set.pitchNm);
  const truths = set.sources.map((source) => new GroundTruth(source, set));
  // As in the paper, clean labels are all that it learns from if there are any. If not, clean clips lie at random, and
  // hotspots must too: else it learns that whatever is centred is a hotspot.
  const isOffCentre = set.sources.every(({ examples }) => examples.every(({ isHotspot }) => isHotspot));
  const [hotspots, clean] = [true, false].map((isHotspot) =>
    split(labelledClips(set, truths, { clipNm, isHotspot, isOffCentre }, random), random),
  );
  const rest = split(set.isRestClean ? unlabelledClips(set, truths, clipNm, random) : [], random);
  const negatives = isOffCentre ? rest : clean;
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
  const unseen = isOffCentre ? rest.heldOut : [...rest.shown, ...rest.heldOut];
  const heldOut = {
    hotspots: [...network(hotspots.heldOut)],
    clean: [...network(clean.heldOut)],
    alarms: [...network(unseen)],
    areaUm2: unseen.length * (clipNm / 2000) ** 2,
  };
  network.dispose();
  const settings = { clip_nm: clipNm, method, off_centre: isOffCentre };
  return { settings, weights, heldOut, threshold: 0.5, notes: isOffCentre ? [] : [CENTRED_ONLY] };
}

export const DCT_STEPS = [fitClips];

export async function fitDctCnn(set: TrainingSet, workshop: Workshop): Promise<Fitted> {
  const [fitted] = await workshop.run('Fitting the network', fitClips, [set]);
  return fitted;
}
