// Chooses the dual graph's limits from labels: of a grid of candidates, the one that ranks the hotspots highest.
import { batchesOf } from '../../../../base/collections.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround, type Box } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { tileBox, tileKey, windowOf, type Tile } from '../../../../layout/index.js';
import { assignFolds } from '../../../../ml/index.js';
import { GroundTruth, hotspotZone, UNLABELLED } from '../../ground-truth.js';
import { falseAlarmScores, heldOutOf } from '../../held-out.js';
import type { Fitted, StepTools, TrainingSet, TrainingWorkers } from '../../learner.js';
import { DEFAULTS, graphWindowSize, SPACING, WindowGraph, type DualGraphSettings } from './window-graph.js';

const SCALES = [0.25, 0.5, 1, 2];
const CANDIDATES: readonly DualGraphSettings[] = SCALES.flatMap((edge) =>
  SCALES.flatMap((face) =>
    [1, 2].flatMap((merged) =>
      [DEFAULTS.least_density, 0.35].map((least_density) => ({
        edge: edge * DEFAULTS.edge,
        face: face * DEFAULTS.face,
        merged: merged * face * DEFAULTS.merged,
        least_density,
      })),
    ),
  ),
);
const [FOLDS, CLEAN_TILES, MAX_HOTSPOTS, TILES_IN_TASK] = [5, 300, 1000, 40];

interface Task {
  readonly set: TrainingSet;
  readonly source: number;
  /** Where each hotspot may be, by its number among the examples. */
  readonly zones: readonly (readonly [number, Box])[];
  /** False alarms are counted only in the random sample of tiles, since the tiles around hotspots are not typical. */
  readonly tiles: readonly (Tile & { readonly isSample: boolean })[];
}

/** The scores under one candidate's limits. */
interface Scores {
  /** The highest score in each example, by the example's index. */
  readonly examples: Map<number, number>;
  readonly alarms: number[];
}

export function tryCandidates({ set, source, zones, tiles }: Task, tools: StepTools): Scores[] {
  const truth = new GroundTruth(set.sources[source], set);
  const pitchDbu = set.pitchNm / truth.dbuNm;
  const size = graphWindowSize(pitchDbu);
  const index = new BoxIndex(zones.map(([, zone]) => zone));
  const results = CANDIDATES.map((): Scores => ({ examples: new Map(), alarms: [] }));
  tiles.forEach((tile, done) => {
    tools.progress(done / tiles.length);
    const window = windowOf(tile, size);
    const graph = new WindowGraph(truth.view.outlinesIn(window), pitchDbu);
    CANDIDATES.forEach((settings, i) => {
      const { examples, alarms } = results[i];
      const spots = graph
        .spots(settings)
        .filter((spot) => graph.isDenseAt(spot, settings))
        .map(({ x, y, score }) => {
          const place = boxAround({ x: x + window.left, y: y + window.bottom }, 0);
          const clean = tile.isSample ? truth.cleanAt(place) : undefined;
          const inside = [...index.touching(place).map((zone) => zones[zone][0]), clean ?? UNLABELLED];
          for (const one of inside) if (one !== UNLABELLED) examples.set(one, Math.max(score, examples.get(one) ?? 0));
          return { x, y, score, isClean: clean !== undefined };
        });
      alarms.push(...falseAlarmScores(spots, SPACING * pitchDbu, ({ isClean }) => isClean));
    });
  });
  return results;
}

function planTasks(set: TrainingSet): { tasks: Task[]; areaUm2: number } {
  const random = new Random(set.seed);
  let areaUm2 = 0;
  const tasks = set.sources.flatMap((one, source) => {
    const truth = new GroundTruth(one, set);
    const pitchDbu = set.pitchNm / truth.dbuNm;
    const { coreDbu } = graphWindowSize(pitchDbu);
    const zones = random
      .shuffled([...one.examples.entries()].filter(([, { isHotspot }]) => isHotspot))
      .slice(0, Math.ceil(MAX_HOTSPOTS / set.sources.length))
      .map(([i, { box }]) => [i, hotspotZone(box, 2 * pitchDbu, set.errorNm / truth.dbuNm)] as const);
    const sample = random
      .shuffled(truth.tiles(coreDbu))
      .slice(0, Math.ceil((CLEAN_TILES * set.effort) / set.sources.length));
    areaUm2 += truth.areaUm2Of(sample.map((tile) => tileBox(tile, coreDbu)));
    const all = [
      ...zones
        .flatMap(([, zone]) => truth.view.occupiedTiles(coreDbu, zone))
        .map((tile) => ({ ...tile, isSample: false })),
      ...sample.map((tile) => ({ ...tile, isSample: true })),
    ];
    const tiles = [...new Map(all.map((tile) => [tileKey(tile), tile])).values()];
    return batchesOf(tiles, TILES_IN_TASK).map((batch) => ({ set, source, zones, tiles: batch }));
  });
  return { tasks, areaUm2 };
}

export async function fitDualGraph(set: TrainingSet, workers: TrainingWorkers): Promise<Fitted> {
  const { tasks, areaUm2 } = planTasks(set);
  const results = await workers.run('Trying limits for the graph', tryCandidates, tasks);
  const tried = set.sources.flatMap(({ examples }, source) => {
    const own = results.filter((_, i) => tasks[i].source === source);
    const zoned = new Set(tasks.find((task) => task.source === source)?.zones.map(([number]) => number));
    return examples.flatMap(({ isHotspot, group }, number) => {
      const isTried = isHotspot ? zoned.has(number) : own.some(([{ examples: found }]) => found.has(number));
      if (!isTried) return [];
      const scores = CANDIDATES.map((_, i) =>
        own.reduce((max, one) => Math.max(max, one[i].examples.get(number) ?? 0), 0),
      );
      return [{ isHotspot, group, scores }];
    });
  });
  const hotspots = tried.filter(({ isHotspot }) => isHotspot);
  const alarms = CANDIDATES.map((_, i) => results.flatMap((one) => one[i].alarms));
  const maxAlarms = Math.max(...alarms.map(({ length }) => length));
  // A hotspot's cost is the logarithm of how many false alarms outrank it. One that is not found at all comes last.
  const costs = hotspots.map(({ scores }) =>
    scores.map((score, i) =>
      Math.log1p(score > 0 ? alarms[i].filter((alarm) => alarm >= score).length : 2 * maxAlarms + 1),
    ),
  );
  const bestFor = (training: readonly number[][]): number => {
    const totals = CANDIDATES.map((_, i) => training.reduce((sum, cost) => sum + cost[i], 0));
    return totals.indexOf(Math.min(...totals));
  };
  const best = bestFor(costs);

  // A held-out hotspot is ranked under the limits that the other folds chose, and gets the score that this rank has
  // under the best limits.
  const folds = assignFolds(
    hotspots.map(({ group }) => group),
    FOLDS,
    new Random(set.seed),
  );
  const chosen = Array.from({ length: FOLDS }, (_, fold) => bestFor(costs.filter((_, i) => folds[i] !== fold)));
  const ranked = alarms[best].toSorted((a, b) => b - a);
  const heldOut = hotspots.map(({ scores }, i) => {
    const candidate = chosen[folds[i]];
    if (candidate === best || scores[candidate] === 0) return scores[candidate];
    const rank = Math.round(Math.expm1(costs[i][candidate]));
    return rank === 0 ? Math.max(scores[best], ranked[0] ?? 0) : (ranked[rank - 1] ?? 0);
  });
  const clean = tried.filter(({ isHotspot }) => !isHotspot).map(({ scores }) => scores[best]);
  return {
    settings: CANDIDATES[best],
    weights: {},
    heldOut: heldOutOf(set, { hotspots: heldOut, clean }, areaUm2 > 0 ? [{ alarms: ranked, areaUm2 }] : []),
  };
}
