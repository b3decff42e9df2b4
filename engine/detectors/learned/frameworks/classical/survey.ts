// The steps of a training that look at the layouts.
import type { Point } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { groupOfArea } from '../../ground-truth.js';
import { falseAlarmScores, joinScans, markerSpacingNm, type CleanScan } from '../../held-out.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import { nearestFirst } from './eyes.js';
import type { Method } from './method.js';
import { highestScore, scorer, thinned } from './scoring.js';
import { foundZone, soughtZone, stopsOf, type LabelRef, type Stop, type Trip } from './trips.js';

export interface LabelRows extends LabelRef {
  /** What a site at the label would be judged by. */
  readonly site: readonly Float32Array[];
  /** What a hotspot teaches. If the labels are not exact, any of these may be the one. */
  readonly lessons: readonly Float32Array[];
}

export interface CleanRow {
  readonly row: Float32Array;
  readonly group: number;
  readonly score: number;
}

const MAX_SUSPECTS = 60;

/** A label that is nearer than this many pitches lies in the width or space that fails. */
export const isCentred = ({ errorNm, pitchNm }: TrainingSet): boolean => errorNm <= pitchNm / 4;

function lessonRows(method: Method, set: TrainingSet, { view }: Stop, places: readonly Point[]): Float32Array[] {
  return places.map((place) => {
    const row = new Float32Array(method.width(set.method));
    view.describe(place, row, true);
    return row;
  });
}

export function describeLabels(method: Method, trip: Trip, tools: StepTools): LabelRows[] {
  const { set } = trip;
  const found: LabelRows[] = [];
  for (const stop of stopsOf(method, trip, tools)) {
    const { source, view } = stop;
    const rowsAt = (places: readonly Point[]): Float32Array[] => lessonRows(method, set, stop, places);
    for (const example of stop.examples) {
      const middle = stop.middleOf(example);
      if (isCentred(set)) {
        const lessons = set.sources[source].examples[example].isHotspot ? view.lessonsAt(middle) : [];
        found.push({ source, example, site: rowsAt(view.at(middle)), lessons: rowsAt(lessons) });
        continue;
      }
      const part = stop.partOf(soughtZone(set, { source, example }));
      const suspects = nearestFirst(part ? view.candidates(part) : [], middle).slice(0, MAX_SUSPECTS);
      found.push({ source, example, site: [], lessons: rowsAt(suspects) });
    }
  }
  return found;
}

export interface Search extends Trip {
  /** Rows to bring from each window. */
  readonly count: number;
  /** If given, the rows are those of its worst false alarms, and not random ones. */
  readonly learnt?: unknown;
}

export function searchClean(method: Method, search: Search, tools: StepTools): CleanRow[] {
  const { set, count, learnt } = search;
  const score = scorer(method, learnt, set.method);
  const found: CleanRow[] = [];
  for (const stop of stopsOf(method, search, tools)) {
    const { view, core, dbuNm } = stop;
    const group = groupOfArea(stop.source, stop.tile);
    const random = new Random(set.seed, group);
    const ranked =
      learnt === undefined
        ? random.shuffled(view.candidates(core)).map((place) => ({ place, score: random.next() }))
        : thinned(score(view, view.candidates(core)), markerSpacingNm(set) / dbuNm);
    const chosen = ranked.filter(({ place }) => stop.isClean(place)).slice(0, count);
    const places = chosen.map(({ place }) => place);
    lessonRows(method, set, stop, places).forEach((row, i) => found.push({ row, group, score: chosen[i].score }));
  }
  return found;
}

export interface Examination extends CleanScan {
  /** The highest score at each label. One that lies in several windows comes several times. */
  readonly labels: readonly (LabelRef & { readonly score: number })[];
}

/** Scans with weights that were fitted without the trip's places. */
export function examine(method: Method, trip: Trip & { readonly learnt: unknown }, tools: StepTools): Examination {
  const { set, learnt } = trip;
  const score = scorer(method, learnt, set.method);
  const labels: Examination['labels'][number][] = [];
  const scans: CleanScan[] = [];
  for (const stop of stopsOf(method, trip, tools)) {
    const { source, view } = stop;
    for (const example of stop.examples) {
      const part = stop.partOf(foundZone(set, { source, example }));
      labels.push({ source, example, score: highestScore(score(view, part ? view.candidates(part) : [])) });
    }
    if (stop.examples.length > 0) continue;
    const spacing = markerSpacingNm(set) / stop.dbuNm;
    const spots = thinned(score(view, view.candidates(stop.core)), spacing);
    scans.push({ alarms: falseAlarmScores(spots, spacing, stop.isClean), areaUm2: stop.areaUm2 });
  }
  return { labels, ...joinScans(scans) };
}
