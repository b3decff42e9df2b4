// From labels to a dense model.
import { batchesOf } from '../../../../base/collections.js';
import { InputError } from '../../../../base/io/input-error.js';
import { Random } from '../../../../base/random.js';
import { pixelDistances } from '../../../../ml/index.js';
import { distinctFirst, nothingClean } from '../../ground-truth.js';
import { markerSpacingNm } from '../../held-out.js';
import type { Fitted, TrainingSet, Workshop } from '../../learner.js';
import { gatherBags, type BagTask } from './bags.js';
import { scoreOfEvidence } from './committee.js';
import { examinedMeans, heldOutScores, splitsOf } from './cross-validation.js';
import { eyeFor, lensOf, type Eye, type Settings } from './design.js';
import { fitMember, fitScout } from './fit-member.js';
import { poolOf } from './pool.js';
import { scout, SCOUT_UNITS } from './scouting.js';
import { planSurvey, surveyClean } from './survey.js';

export const DENSE_STEPS = [gatherBags, surveyClean, fitScout, fitMember];

const MEMBER_UNITS = [64, 32];
const STEPS = 700;
const FOLDS = 6;
/** Each round of cross-validation pastes this share of the hotspots' views into other surroundings. */
const PASTED_SHARES = [0.7, 0];
const CLEAN_VIEWS = { random: 30_000, hard: 50_000 };
/** These bound the memory. */
const MOST = { hotspots: 4000, anchors: 100_000, anchorsInBag: 200, bagsInTask: 200 };

function planBags(set: TrainingSet, eye: Eye): BagTask[] {
  const all = set.sources.flatMap(({ examples }, source) => examples.map((example) => ({ ...example, source })));
  const chosen = distinctFirst(all, new Random(set.seed), true).slice(0, MOST.hotspots);
  const mostAnchors = Math.min(MOST.anchorsInBag, Math.floor(MOST.anchors / chosen.length));
  return set.sources.flatMap((_, source) => {
    const own = chosen.filter((hotspot) => hotspot.source === source);
    return batchesOf(own, MOST.bagsInTask).map((hotspots) => ({ set, eye, source, mostAnchors, hotspots }));
  });
}

export async function fitDense(set: TrainingSet, workshop: Workshop): Promise<Fitted> {
  const { pitchNm, seed, effort } = set;
  const eye = eyeFor(pitchNm);
  const viewLength = eye.pixels ** 2;
  const distances = pixelDistances(lensOf(eye, pitchNm));

  const gathered = (await workshop.run('Looking at the hotspots', gatherBags, planBags(set, eye))).flat();
  const bags = gathered.filter(({ places }) => places.length > 0);
  if (bags.length === 0)
    throw new InputError('No hotspot lies near the edge of a shape, so there is nothing to learn.');
  const sample = await workshop.run('Sampling the clean area', surveyClean, planSurvey(set, eye, CLEAN_VIEWS.random));
  if (sample.every(({ keys }) => keys.length === 0)) throw nothingClean();
  const scouts = await scout(set, poolOf(set, viewLength, bags, sample), distances, workshop);

  const gate = { widths: [viewLength, ...SCOUT_UNITS], weights: scouts.weights };
  const searches = planSurvey(set, eye, CLEAN_VIEWS.hard).map((task) => ({ ...task, scouts: gate }));
  const hard = await workshop.run('Searching for false alarms', surveyClean, searches);
  const pool = poolOf(set, viewLength, bags, [...hard, ...sample]);
  const lesson = {
    views: { bytes: pool.bytes, viewLength },
    distances,
    isPinpointed: true,
    widths: [viewLength, ...MEMBER_UNITS],
    steps: Math.ceil(STEPS * effort),
  };
  const tasks = PASTED_SHARES.flatMap((pastedShare, round) =>
    splitsOf(pool, scouts.suspects, FOLDS, seed, round).map((split) => ({ ...lesson, ...split, pastedShare })),
  );
  const fitted = await workshop.run('Fitting the networks and forests', fitMember, tasks);

  const evidence = fitted.map((one) => one.evidence);
  const spacing_nm = markerSpacingNm(set);
  const settings: Settings = {
    ...eye,
    spacing_nm,
    scout_units: SCOUT_UNITS,
    scouts: scouts.weights.length,
    gate: scouts.gate,
    member_units: MEMBER_UNITS,
    forest_floors: fitted.map(({ member }) => member.forestFloor),
  };
  const weights = Object.fromEntries([
    ...scouts.weights.map((network, i) => [`scout${i}`, network] as const),
    ...fitted.map(({ member }, i) => [`network${i}`, member.network] as const),
    ...fitted.map(({ member }, i) => [`forest${i}`, member.forest] as const),
  ]);
  const unseen = gathered.length - bags.length;
  const notes = [
    ...(unseen > 0 ? [`Hotspots left out, as no shape has an edge near them: ${unseen}.`] : []),
    ...(scouts.isOffCentre
      ? ['The hotspots do not lie in the middles of their boxes, so training searched for them.']
      : []),
    ...(hard.every(({ isWhole }) => isWhole) ? [] : ['The clean area is large, so a random part of it was used.']),
  ];
  const scores = examinedMeans(pool, tasks, evidence).map(scoreOfEvidence);
  return { settings, weights, heldOut: heldOutScores(set, pool, hard, scores, spacing_nm), notes };
}
