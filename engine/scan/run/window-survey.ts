// What the simulator adds to a window's answer: its weak places, and the costly measures of chosen ones.
import type { Point } from '../../base/geometry/box.js';
import type { WindowSurvey } from '../../detectors/index.js';
import type { Spot } from '../../report/index.js';
import { reportedScore } from '../markers/markers.js';
import { bandOf, entriesFor, TwinGrouping } from '../markers/twins.js';

/** The weak places of one family. */
export interface WeakFamily {
  readonly kind: string;
  readonly family: string;
  /** x, y and the score of each. */
  readonly places: Float64Array;
}

/** A place of an earlier answer, to be found again. */
export interface WantedPlace extends Point {
  readonly kind: string;
  readonly isFailing: boolean;
  readonly family?: string;
}

/** The window's first entries with their twins. Those of the whole layer are among them. */
export function weakFamiliesOf(survey: WindowSurvey, count: number): WeakFamily[] {
  if (count === 0) return [];
  const grouping = new TwinGrouping(entriesFor(count));
  const families = new Map<string, { kind: string; places: number[] }>();
  for (const place of survey.weakest()) {
    const score = reportedScore(place.score);
    if (grouping.isPast(bandOf(score))) break;
    const family = place.family();
    grouping.entryOf(family, bandOf(score));
    if (!families.has(family)) families.set(family, { kind: place.kind, places: [] });
    families.get(family)?.places.push(place.x, place.y, score);
  }
  return [...families].map(([family, { kind, places }]) => ({ kind, family, places: Float64Array.from(places) }));
}

function nearestTo<Place extends Point & { score: number }>(to: Point, places: readonly Place[]): Place | undefined {
  const distance = ({ x, y }: Point): number => Math.round(Math.hypot(x - to.x, y - to.y));
  return places.reduce<Place | undefined>(
    (a, b) => (a && (distance(a) - distance(b) || b.score - a.score) <= 0 ? a : b),
    undefined,
  );
}

/**
 * The spots at the wanted places, with all their measures. The place may have been seen by a window with another
 * phase of the pixel grid, so the nearest like it serves.
 */
export function describePlaces(
  survey: WindowSurvey,
  wanted: readonly WantedPlace[],
  linkDbu: number,
): (Spot | undefined)[] {
  const weak = wanted.some(({ isFailing }) => !isFailing) ? [...survey.weakest()] : [];
  const spots = wanted.map((place) => {
    const isAlike = (other: Point & { kind: string }): boolean =>
      other.kind === place.kind && Math.hypot(other.x - place.x, other.y - place.y) <= linkDbu;
    if (place.isFailing) return nearestTo(place, survey.spots.filter(isAlike));
    const isTwin = (other: (typeof weak)[number]): boolean =>
      other.kind === place.kind && other.family() === place.family;
    return (nearestTo(place, weak.filter(isAlike)) ?? nearestTo(place, weak.filter(isTwin)))?.spot();
  });
  const measured = survey.withCostlyMeasures(spots.filter((spot) => spot !== undefined)).reverse();
  return spots.map((spot) => spot && measured.pop());
}
