// The training steps that read the layouts: label features, hard-negative mining and the held-out scan.
import type { Point } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { groupOfArea } from '../../ground-truth.js';
import { falseAlarmScores, joinScans, markerSpacingNm, type CleanScan } from '../../held-out.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import { nearestFirst } from './extractors.js';
import type { Method } from './method.js';
import { highestScore, scorer, thinned } from './scoring.js';
import {
  hitZone,
  openWindows,
  searchZone,
  type LabelRef,
  type OpenWindow,
  type WindowBatch,
} from './training-windows.js';

export interface LabelRows extends LabelRef {
  /** The rows that would be scored for a site at the label. */
  readonly site: readonly Float32Array[];
  /** A hotspot's training rows. If the labels are inexact, any one of them may be the hotspot itself. */
  readonly positives: readonly Float32Array[];
}

export interface CleanRow {
  readonly row: Float32Array;
  readonly group: number;
  readonly score: number;
}

const MAX_INSTANCES = 60;

/** A label that is off by at most a quarter of a pitch lies in the width or space that fails. */
export const isCentred = ({ errorNm, pitchNm }: TrainingSet): boolean => errorNm <= pitchNm / 4;

function trainingRowsAt(
  method: Method,
  set: TrainingSet,
  { features }: OpenWindow,
  places: readonly Point[],
): Float32Array[] {
  return places.map((place) => {
    const row = new Float32Array(method.width(set.method));
    features.describe(place, row, true);
    return row;
  });
}

export function describeLabels(method: Method, batch: WindowBatch, tools: StepTools): LabelRows[] {
  const { set } = batch;
  const found: LabelRows[] = [];
  for (const window of openWindows(method, batch, tools)) {
    const { source, features } = window;
    const rowsAt = (places: readonly Point[]): Float32Array[] => trainingRowsAt(method, set, window, places);
    for (const example of window.examples) {
      const middle = window.middleOf(example);
      if (isCentred(set)) {
        const positives = set.sources[source].examples[example].isHotspot ? features.positivesAt(middle) : [];
        found.push({ source, example, site: rowsAt(features.at(middle)), positives: rowsAt(positives) });
        continue;
      }
      const part = window.partOf(searchZone(set, { source, example }));
      const instances = nearestFirst(part ? features.candidates(part) : [], middle).slice(0, MAX_INSTANCES);
      found.push({ source, example, site: [], positives: rowsAt(instances) });
    }
  }
  return found;
}

export interface MiningTask extends WindowBatch {
  /** The number of rows to take from each window. */
  readonly count: number;
  /** With a classifier's parameters, the rows are its worst false alarms. Without, they are random. */
  readonly params?: unknown;
}

export function mineNegatives(method: Method, task: MiningTask, tools: StepTools): CleanRow[] {
  const { set, count, params } = task;
  const score = scorer(method, params, set.method);
  const found: CleanRow[] = [];
  for (const window of openWindows(method, task, tools)) {
    const { features, core, dbuNm } = window;
    const group = groupOfArea(window.source, window.tile);
    const random = new Random(set.seed, group);
    const ranked =
      params === undefined
        ? random.shuffled(features.candidates(core)).map((place) => ({ place, score: random.next() }))
        : thinned(score(features, features.candidates(core)), markerSpacingNm(set) / dbuNm);
    const chosen = ranked.filter(({ place }) => window.isClean(place)).slice(0, count);
    const places = chosen.map(({ place }) => place);
    trainingRowsAt(method, set, window, places).forEach((row, i) => found.push({ row, group, score: chosen[i].score }));
  }
  return found;
}

export interface HeldOutScan extends CleanScan {
  /** The highest score at each label. A label that spans several windows has an entry for each. */
  readonly labels: readonly (LabelRef & { readonly score: number })[];
}

/** Scans with parameters that were fitted without the batch's labels and windows. */
export function scanHeldOut(
  method: Method,
  batch: WindowBatch & { readonly params: unknown },
  tools: StepTools,
): HeldOutScan {
  const { set, params } = batch;
  const score = scorer(method, params, set.method);
  const labels: HeldOutScan['labels'][number][] = [];
  const scans: CleanScan[] = [];
  for (const window of openWindows(method, batch, tools)) {
    const { source, features } = window;
    for (const example of window.examples) {
      const part = window.partOf(hitZone(set, { source, example }));
      labels.push({ source, example, score: highestScore(score(features, part ? features.candidates(part) : [])) });
    }
    if (window.examples.length > 0) continue;
    const spacing = markerSpacingNm(set) / window.dbuNm;
    const spots = thinned(score(features, features.candidates(window.core)), spacing);
    scans.push({ alarms: falseAlarmScores(spots, spacing, window.isClean), areaUm2: window.areaUm2 });
  }
  return { labels, ...joinScans(scans) };
}
