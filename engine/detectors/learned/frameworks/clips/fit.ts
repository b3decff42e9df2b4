// From labels to the model of a classifier of clips: a clip around each label, and a quarter of them held out.
import { mergeWithin } from '../../../../base/geometry/booleans.js';
import { boxAround, boxMiddle, growBox, moveBox, type Box } from '../../../../base/geometry/box.js';
import { InputError } from '../../../../base/io/input-error.js';
import { Random } from '../../../../base/random.js';
import { tileBox } from '../../../../layout/index.js';
import { CLIP_PITCHES, cutOut, assignFolds } from '../../../../ml/index.js';
import { GroundTruth, UNLABELLED } from '../../ground-truth.js';
import type { Fitted, StepTools, TrainingSet } from '../../learner.js';
import { openNetwork, type ClipClassifier } from './classifier.js';
import { fitNetwork, thresholdFixedBy, type ClipsByClass, type TrainingClip } from './learning.js';
import { edited, legalEdits } from './legal-edits.js';
import { heldOutOf } from '../../held-out.js';

export const centredOnlyWarning = (name: string): string =>
  `This ${name} model knows only clips centred on their labels, and a scan with it may miss most hotspots. Use --sites, or train it with no clean labels.`;
const FOLDS = 4;
/** Limits on the number of clips, to bound the memory: a clip takes up to 18 kB. */
const LIMITS = { ofEachLabel: 10_000, unlabelled: 4000, shifts: 32 };

interface GroupedClip {
  /** One sample for each shift at which the place is cut out. */
  readonly samples: readonly TrainingClip[];
  readonly group: number;
}

interface ClipSource {
  readonly set: TrainingSet;
  readonly truths: readonly GroundTruth[];
  readonly clipNm: number;
  readonly random: Random;
  sampleAt(truth: GroundTruth, clip: Box): TrainingClip;
}

function sampler({ encode }: ClipClassifier, { curvature, pitchNm }: TrainingSet): ClipSource['sampleAt'] {
  return ({ view, dbuNm }, box) => {
    const [outlines, clip] = cutOut(view, box);
    const image = encode(outlines, clip);
    if (!curvature) return { image };
    const inside = mergeWithin(outlines, clip);
    return { image, edited: encode(edited(inside, clip, legalEdits(inside, clip, pitchNm / dbuNm)), clip) };
  };
}

/** Clips at random places that count as clean. */
function unlabelledClips({ set, truths, clipNm, random, sampleAt }: ClipSource): GroupedClip[] {
  const count = Math.ceil((LIMITS.unlabelled * Math.min(1, set.effort)) / truths.length);
  return truths.flatMap((truth, source) => {
    const side = Math.ceil(clipNm / truth.dbuNm);
    const tiles = truth.tiles(side);
    const clips: GroupedClip[] = [];
    for (let tries = 0; tries < 20 * count && clips.length < count && tiles.length > 0; tries++) {
      const number = random.below(tiles.length);
      const clip = moveBox(tileBox(tiles[number], side), (random.next() - 0.5) * side, (random.next() - 0.5) * side);
      // A scan steps by half a clip, so only a clip's middle half must be clean.
      if (truth.cleanAt(growBox(clip, -side / 4)) !== UNLABELLED) continue;
      clips.push({ samples: [sampleAt(truth, clip)], group: -1 - number * truths.length - source });
    }
    return clips;
  });
}

/** With `isOffCentre`, each label lies anywhere in the middle half of its clips, as in a scan. */
function labelledClips(
  { set, truths, clipNm, random, sampleAt }: ClipSource,
  isHotspot: boolean,
  isOffCentre: boolean,
): GroupedClip[] {
  const chosen = random
    .shuffled(set.sources.flatMap(({ examples }, i) => examples.map((example) => ({ ...example, truth: truths[i] }))))
    .filter((example) => example.isHotspot === isHotspot)
    .slice(0, LIMITS.ofEachLabel);
  const length = isOffCentre ? Math.min(LIMITS.shifts, Math.floor(LIMITS.ofEachLabel / chosen.length)) : 1;
  return chosen.map(({ box, group, truth }) => {
    const half = clipNm / 2 / truth.dbuNm;
    const shift = (): number => (isOffCentre ? (random.next() - 0.5) * half : 0);
    const centred = boxAround(boxMiddle(box), half);
    return { group, samples: Array.from({ length }, () => sampleAt(truth, moveBox(centred, shift(), shift()))) };
  });
}

function split(clips: readonly GroupedClip[], random: Random): { training: TrainingClip[]; heldOut: TrainingClip[] } {
  const groups = clips.map(({ group }) => group);
  const folds = assignFolds(groups, FOLDS, random);
  const heldOut = clips.filter((_, i) => folds[i] === 0);
  // With a single pattern there is nothing to hold out.
  const training = heldOut.length < clips.length ? clips.filter((_, i) => folds[i] !== 0) : clips;
  return { training: training.flatMap(({ samples }) => samples), heldOut: heldOut.map(({ samples }) => samples[0]) };
}

export async function fitClips(classifier: ClipClassifier, set: TrainingSet, tools: StepTools): Promise<Fitted> {
  const random = new Random(set.seed);
  const clipNm = set.coreNm >= 0.75 * CLIP_PITCHES * set.pitchNm ? set.coreNm : Math.round(CLIP_PITCHES * set.pitchNm);
  const truths = set.sources.map((source) => new GroundTruth(source, set));
  const clipSource = { set, truths, clipNm, random, sampleAt: sampler(classifier, set) };
  // As in the papers, clean labels are the only negatives if there are any. If not, clean clips lie at random, so
  // hotspots must be shifted at random too, or the network learns that whatever is centred is a hotspot.
  const isOffCentre = set.sources.every(({ examples }) => examples.every(({ isHotspot }) => isHotspot));
  const [hotspots, clean] = [true, false].map((isHotspot) =>
    split(labelledClips(clipSource, isHotspot, isOffCentre), random),
  );
  const rest = split(set.isRestClean ? unlabelledClips(clipSource) : [], random);
  const negatives = isOffCentre ? rest : clean;
  if (negatives.training.length === 0) {
    throw new InputError('No clean clip is left to learn from. Add clean labels, or layout that prints well.');
  }

  const tf = await tools.tensorFlow();
  const { method = Object.keys(classifier.methods)[0], loss, curvature } = set;
  const train: ClipsByClass = { hotspots: hotspots.training, clean: negatives.training };
  const validation: ClipsByClass = { hotspots: hotspots.heldOut, clean: negatives.heldOut };
  const onProgress = (done: number, total: number): void => tools.progress(done / total);
  const weights = fitNetwork(tf, classifier, { train, validation }, { ...set, onProgress });
  const network = openNetwork(tf, classifier, weights);
  const scoresOf = (samples: readonly TrainingClip[]): number[] => [...network(samples.map(({ image }) => image))];
  const heldOutRest = isOffCentre ? rest.heldOut : [...rest.training, ...rest.heldOut];
  const atLabels = heldOutOf(set, { hotspots: scoresOf(hotspots.heldOut), clean: scoresOf(clean.heldOut) });
  // A scan steps by half a clip, so each random clip stands for one marker in a quarter of its area.
  const heldOut = heldOutOf(set, atLabels, [
    { alarms: scoresOf(heldOutRest), areaUm2: heldOutRest.length * (clipNm / 2000) ** 2 },
  ]);
  network.dispose();
  const threshold = thresholdFixedBy(classifier, loss);
  return {
    settings: {
      clip_nm: clipNm,
      method,
      off_centre: isOffCentre,
      ...(loss && { loss }),
      ...(curvature && { curvature }),
    },
    weights,
    heldOut,
    atSites: threshold === undefined && !isOffCentre ? atLabels : undefined,
    threshold,
    notes: isOffCentre ? [] : [centredOnlyWarning(classifier.name)],
  };
}
