// Collects views of what counts as clean: a random sample, or those that the scouts like best.
import { boxAround } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { tileBox, type Tile } from '../../../../layout/index.js';
import { Fisheye, framesOf, surveyWindow, viewAt, viewKey, type Widths } from '../../../../ml/index.js';
import { GroundTruth, UNLABELLED } from '../../ground-truth.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import { gridOf, lensOf, type Eye } from './design.js';
import { Networks, upTo } from './networks.js';

interface SurveyTask {
  readonly set: TrainingSet;
  readonly eye: Eye;
  readonly source: number;
  readonly tiles: readonly Tile[];
  /** How many different views to keep, and to look at before giving up on the other tiles. */
  readonly kept: number;
  readonly mostSeen: number;
  readonly scouts?: { readonly widths: Widths; readonly weights: readonly Float32Array[] };
}

/** One place where a view occurs, in nanometres. */
export interface Sighting {
  readonly x: number;
  readonly y: number;
  readonly view: number;
  /** The clean example that it lies in, or UNLABELLED. */
  readonly example: number;
}

export interface Survey {
  readonly source: number;
  readonly bytes: Uint8Array;
  readonly keys: readonly number[];
  readonly sightings: readonly Sighting[];
  readonly areaUm2: number;
  /** Whether it looked at all of its tiles. */
  readonly isWhole: boolean;
}

/** A labelled clean view is this many times as likely to be drawn as an unlabelled one. */
const LABELLED_ODDS = 4;

export async function surveyClean(task: SurveyTask, tools: StepTools): Promise<Survey> {
  const { set, source, tiles, scouts } = task;
  const truth = new GroundTruth(set.sources[source], set);
  const { dbuNm } = truth;
  const grid = gridOf(task.eye, set.pitchNm, dbuNm);
  const eye = new Fisheye(lensOf(task.eye, dbuNm));
  const { viewLength } = eye;
  const views = { bytes: new Uint8Array((task.mostSeen + 2) * viewLength), viewLength };
  const numbers = new Map<number, number>();
  const sightings: Sighting[] = [];
  const hasRoom = (): boolean => sightings.length < task.mostSeen;
  let visited = 0;

  for (; visited < tiles.length && hasRoom(); visited++) {
    const { window, outlines, anchors } = surveyWindow(truth.view, tiles[visited], grid);
    eye.show(outlines);
    for (const anchor of anchors) {
      const place = { x: anchor.x + window.left, y: anchor.y + window.bottom };
      const example = truth.cleanAt(boxAround(place, 0));
      if (example === undefined || !hasRoom()) continue;
      for (const frame of framesOf(anchor)) {
        eye.draw(frame, views.bytes, numbers.size * viewLength);
        const key = viewKey(viewAt(views, numbers.size));
        const view = numbers.get(key) ?? numbers.size;
        numbers.set(key, view);
        sightings.push({ x: place.x * dbuNm, y: place.y * dbuNm, view, example });
      }
    }
    tools.progress((0.7 * visited) / tiles.length);
  }

  const all = upTo(numbers.size);
  let merit: Float32Array;
  if (scouts) {
    const networks = new Networks(await tools.tensorFlow(), scouts.widths, scouts.weights);
    merit = networks.meanLogits(views, all);
    networks.dispose();
  } else {
    const random = new Random(set.seed, source, tiles[0].column, tiles[0].row);
    const labelled = new Set(sightings.filter(({ example }) => example !== UNLABELLED).map(({ view }) => view));
    merit = Float32Array.from(all, (view) => -random.next() / (labelled.has(view) ? LABELLED_ODDS : 1));
  }
  const best = [...all].sort((a, b) => merit[b] - merit[a]).slice(0, task.kept);
  const renumbered = new Map(best.map((view, i) => [view, i]));
  const bytes = new Uint8Array(best.length * viewLength);
  best.forEach((view, i) => bytes.set(viewAt(views, view), i * viewLength));
  const keys = [...numbers.keys()];
  return {
    source,
    bytes,
    keys: best.map((view) => keys[view]),
    sightings: sightings.flatMap((sighting) => {
      const view = renumbered.get(sighting.view);
      return view === undefined ? [] : [{ ...sighting, view }];
    }),
    areaUm2: truth.areaUm2Of(tiles.slice(0, visited).map((tile) => tileBox(tile, grid.coreDbu))),
    isWhole: visited === tiles.length && hasRoom(),
  };
}

const TASKS = 32;
/** In all the tasks together. Past this, a random part of the tiles stands for the layouts. */
const MAX_SEEN = 4_000_000;

/** Deals the tiles out at random, so that every task sees a fair sample. Tiles with clean labels come first. */
export function planSurvey(set: TrainingSet, eye: Eye, kept: number): SurveyTask[] {
  const random = new Random(set.seed);
  const tilesOf = set.sources.map((source) => {
    const truth = new GroundTruth(source, set);
    const { coreDbu } = gridOf(eye, set.pitchNm, truth.dbuNm);
    const shuffled = random.shuffled(truth.tiles(coreDbu));
    const isLabelled = shuffled.map((tile) => truth.holdsCleanLabel(tileBox(tile, coreDbu)));
    return [...shuffled.filter((_, i) => isLabelled[i]), ...shuffled.filter((_, i) => !isLabelled[i])];
  });
  const tileCount = tilesOf.reduce((sum, tiles) => sum + tiles.length, 0);
  const hands = tilesOf.flatMap((tiles, source) => {
    const count = Math.min(Math.ceil(tiles.length / 8), Math.ceil((TASKS * tiles.length) / tileCount));
    return Array.from({ length: count }, (_, hand) => ({ source, tiles: tiles.filter((_, i) => i % count === hand) }));
  });
  const mostSeen = Math.ceil((MAX_SEEN * Math.min(1, set.effort)) / Math.max(TASKS, hands.length));
  return hands.map((hand) => ({ ...hand, set, eye, kept: Math.ceil(kept / hands.length), mostSeen }));
}
