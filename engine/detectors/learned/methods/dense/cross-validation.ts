// Cross-validation over a pool: who is shown what, and what the held-out scores say about a scan.
import { Random } from '../../../../base/random.js';
import { dealFolds } from '../../../../ml/index.js';
import { UNLABELLED } from '../../ground-truth.js';
import { falseAlarmScores, heldOutOf, totalAreaUm2 } from '../../held-out.js';
import type { HeldOut, TrainingSet } from '../../learner.js';
import type { Suspects } from './bags.js';
import type { Assignment } from './fit-member.js';
import { upTo } from './networks.js';
import type { Pool } from './pool.js';
import type { Survey } from './survey.js';

type Split = Pick<Assignment, 'hotspots' | 'clean' | 'examined' | 'seeds'>;

/** Every view of the pool is examined in exactly one of the splits. `round` gives other folds. */
export function splitsOf(
  pool: Pool,
  suspects: readonly Suspects[],
  folds: number,
  seed: number,
  round: number,
): Split[] {
  const { bags, firstClean, lots } = pool;
  const groups = bags.map(({ group }) => group);
  const bagFolds = dealFolds(groups, folds, new Random(seed, round));
  const groupFolds = new Map(groups.map((group, i) => [group, bagFolds[i]]));
  const viewFolds = new Uint8Array(firstClean + lots.length);
  bags.forEach(({ first, places }, i) => viewFolds.fill(bagFolds[i], first, first + places.length));
  lots.forEach(
    (lot, i) => (viewFolds[firstClean + i] = groupFolds.get(lot) ?? new Random(seed, round, lot).below(folds)),
  );

  // A pattern with many copies counts for more, but not in proportion.
  const copies = new Map<number, number>();
  for (const group of groups) copies.set(group, (copies.get(group) ?? 0) + 1);
  const hotspots = suspects.map((one, i) => ({ ...one, weight: (copies.get(groups[i]) ?? 1) ** -0.5 }));
  const all = upTo(viewFolds.length);
  return Array.from({ length: folds }, (_, fold) => {
    const shown = hotspots.filter((_, i) => bagFolds[i] !== fold);
    const clean = all.filter((view) => view >= firstClean && viewFolds[view] !== fold);
    // With a single pattern there is nothing to hold out.
    return {
      hotspots: shown.length > 0 ? shown : hotspots,
      clean: clean.length > 0 ? clean : all.slice(firstClean),
      examined: all.filter((view) => viewFolds[view] === fold),
      seeds: [seed, round, fold],
    };
  });
}

/** For each view of the pool, the mean of the values that it got where it was examined. */
export function examinedMeans(pool: Pool, splits: readonly Split[], values: readonly Float32Array[]): Float32Array {
  const means = new Float32Array(pool.firstClean + pool.lots.length);
  const rounds = splits.reduce((sum, { examined }) => sum + examined.length, 0) / means.length;
  splits.forEach(({ examined }, split) => examined.forEach((view, i) => (means[view] += values[split][i] / rounds)));
  return means;
}

export function bagScores({ bags }: Pool, scores: Float32Array): number[] {
  return bags.map(({ first, places }) => Math.max(...scores.subarray(first, first + places.length)));
}

/** The mean logarithm of how many clean views outscore a hotspot. Lower is better. */
export function confusion(pool: Pool, scores: Float32Array): number {
  const clean = scores.subarray(pool.firstClean);
  const hotspots = bagScores(pool, scores);
  const ranks = hotspots.map((score) => clean.reduce((count, other) => count + (other >= score ? 1 : 0), 0));
  return ranks.reduce((sum, rank) => sum + Math.log10(1 + rank), 0) / ranks.length;
}

/** The surveys are the pool's first. What they did not keep scored too low to matter. */
export function heldOutScores(
  set: TrainingSet,
  pool: Pool,
  surveys: readonly Survey[],
  scores: Float32Array,
  spacingNm: number,
): HeldOut {
  const alarms: number[][] = [];
  const clean = set.sources.flatMap(({ examples }, source) => {
    const worst = examples.map(() => 0);
    const spots = surveys
      .flatMap((survey, i) => (survey.source === source ? pool.sightings[i] : []))
      .map(({ x, y, view, example }) => {
        if (example !== UNLABELLED) worst[example] = Math.max(worst[example], scores[view]);
        return { x, y, score: scores[view], isClean: true };
      });
    const hotspots = pool.bags
      .filter((bag) => bag.source === source)
      .flatMap(({ first, places }) =>
        places.map((place, i) => ({ ...place, score: scores[first + i], isClean: false })),
      );
    alarms.push(falseAlarmScores([...spots, ...hotspots], spacingNm, ({ isClean }) => isClean));
    return worst.filter((_, i) => !examples[i].isHotspot);
  });
  const scan = { alarms: alarms.flat(), areaUm2: totalAreaUm2(surveys) };
  return heldOutOf(set, { hotspots: bagScores(pool, scores), clean }, [scan]);
}
